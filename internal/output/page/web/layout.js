// Where nodes are drawn. A layout is a list of {x, y} by node, at any scale, with y downwards.

// givenLayout keeps the positions that the topology has, and puts other nodes near their neighbours.
function givenLayout(network) {
  const placed = network.positions.filter(Boolean);
  if (placed.length === network.names.length) return network.positions;
  const extent = (key) => d3.max(placed, (p) => p[key]) - d3.min(placed, (p) => p[key]);
  const scale = 60 * Math.sqrt(network.names.length) / (Math.max(extent("x"), extent("y")) || 1);
  const centre = { x: d3.median(placed, (p) => p.x), y: d3.median(placed, (p) => p.y) };
  return settle(network, network.positions.map((p) => (p ? { fx: (p.x - centre.x) * scale, fy: (p.y - centre.y) * scale } : {})));
}

function forceLayout(network) {
  return settle(network, network.names.map(() => ({})));
}

// settle runs the force layout. D3 uses a fixed seed, so the result is always the same.
function settle(network, nodes) {
  const large = nodes.length > 500, ticks = large ? 100 : 400;
  const links = linkedPairs(network.links).map(({ from, to }) => ({ source: from, target: to }));
  d3.forceSimulation(nodes).stop()
    .alphaDecay(1 - 0.005 ** (1 / ticks))
    .force("links", d3.forceLink(links).distance(30))
    .force("apart", d3.forceManyBody().strength(-90).theta(large ? 1.4 : 0.9))
    .force("x", d3.forceX().strength(0.04))
    .force("y", d3.forceY().strength(0.06))
    .tick(ticks);
  return nodes;
}

// A map that places only a few nodes says less than a force layout.
function isMapped(network) {
  return network.positions.filter(Boolean).length * 2 > network.names.length;
}

function pairKey(a, b) {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

// linkedPairs joins the two directions of each link.
function linkedPairs(links) {
  const pairs = new Map();
  for (const [from, to] of links) {
    const key = pairKey(from, to);
    pairs.set(key, { key, from, to, twoWay: pairs.has(key) });
  }
  return [...pairs.values()];
}
