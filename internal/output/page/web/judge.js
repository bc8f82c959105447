// Judges the next hops to one destination, by the definitions of the simulator's metrics.

function twoWayNeighbours(links, nodes) {
  const neighbours = Array.from({ length: nodes }, () => []);
  for (const { from, to } of linkedPairs(links).filter((pair) => pair.twoWay)) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  return neighbours;
}

// judgeRoutes takes each node's two-way neighbours and its best next hops. It returns an arrow for
// each hop, and the distance of each node that is not cut off.
function judgeRoutes(neighbours, hops, destination) {
  const distances = distancesFrom(destination, neighbours);
  const arrows = hops.flatMap((own, from) => own.map((to, rank) => {
    const broken = !neighbours[from].includes(to);
    return { from, to, tied: rank > 0, broken, suboptimal: broken || distances.get(to) + 1 !== distances.get(from) };
  }));
  markLoops(arrows, hops);
  return { arrows, distances };
}

function distancesFrom(start, successors) {
  const distances = new Map([[start, 0]]);
  for (const [node, distance] of distances) {
    for (const next of successors[node]) {
      if (!distances.has(next)) distances.set(next, distance + 1);
    }
  }
  return distances;
}

// Hops on shortest paths all lead nearer, so every loop has a suboptimal one.
function markLoops(arrows, hops) {
  const predecessors = hops.map(() => []), loopOf = new Map();
  for (const { from, to } of arrows) predecessors[to].push(from);
  for (const { from, to, suboptimal } of arrows) {
    if (!suboptimal || loopOf.has(from)) continue;
    const ahead = distancesFrom(to, hops);
    if (!ahead.has(from)) continue;
    for (const node of distancesFrom(from, predecessors).keys()) {
      if (ahead.has(node)) loopOf.set(node, from);
    }
  }
  for (const arrow of arrows) arrow.loop = loopOf.has(arrow.from) && loopOf.get(arrow.from) === loopOf.get(arrow.to);
}

function arrowKinds(arrow) {
  return ["hop", ...["tied", "suboptimal", "broken", "loop"].filter((kind) => arrow[kind])];
}
