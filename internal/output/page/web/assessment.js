// The map of an assessment: a node's way to its gateway, and who would be cut off without it.

function showAssessment(root, data) {
  const { network, nodes } = data, names = network.names;
  const tunnels = new Set(data.tunnels.map(([a, b]) => pairKey(a, b)));
  const isLocal = ([a, b]) => !tunnels.has(pairKey(a, b));
  const mapped = isMapped(network);
  const state = { node: -1, tunnels: !mapped || names.length <= 50 };
  const graph = new Graph({ ...network, links: [] }, { tallest: names.length > 100 ? 680 : 500, onSelect: select });
  const panel = html("div", { class: "panel", "aria-live": "polite" }), matches = html("div", { class: "matches faults" });
  const search = html("input", {
    type: "search", name: "Search", placeholder: "name or id", oninput: showMatches,
    onkeydown: (event) => event.key === "Enter" && matches.querySelector("button")?.click(),
  });
  const toggle = html("input", { type: "checkbox", name: "Tunnels", checked: state.tunnels, onchange: () => {
    state.tunnels = toggle.checked;
    render();
  } });

  root.append(
    html("div", { class: "controls" }, html("label", {}, "Find a node", search), tunnels.size > 0 && html("label", {}, toggle, "VPN links")),
    matches,
    html("div", { class: "view" }, html("div", {}, graph.element, assessmentKey(data), layoutNote(network, mapped)), panel));
  const layout = mapped ? givenLayout(network) : forceLayout(network);
  graph.place(layout);
  render();
  if (mapped) graph.frame(coreOf(layout));
  linkTableNames(root, names, (id) => {
    root.scrollIntoView();
    visit(id);
  });

  function select(id) {
    state.node = id;
    render();
  }

  // visit also moves the view to a node, and to those that depend on it.
  function visit(id) {
    select(id);
    const near = network.links.filter((link) => link[0] === id && isLocal(link)).map((link) => link[1]);
    if (names.length > 30) graph.frame([id, ...near, ...nodes[id].cutOff, ...nodes[id].path.filter((hop) => !nodes[hop].isGateway)].map((n) => layout[n]));
  }

  function nodeButton(id) {
    return [html("button", { "data-id": id, title: names[id], onclick: () => visit(id) }, nameText(shorten(names[id], 28))), " "];
  }

  function showMatches() {
    const most = 12, wanted = search.value.trim().toLowerCase();
    const found = d3.range(names.length).filter((id) => wanted && `${names[id]} ${nodes[id].id}`.toLowerCase().includes(wanted));
    replaceContent(matches, d3.sort(found, (id) => names[id].length).slice(0, most).map(nodeButton),
      found.length > most && `and ${found.length - most} more`, wanted !== "" && found.length === 0 && "No node has that name.");
  }

  function render() {
    const chosen = nodes[state.node], lost = new Set(chosen?.cutOff), way = chosen ? [state.node, ...chosen.path] : [];
    graph.show({
      links: state.tunnels ? network.links : network.links.filter(isLocal),
      arrows: d3.pairs(way).map(([from, to]) => ({ from, to, kinds: ["hop", "way"] })),
      nodes: nodes.map((node, id) => [
        node.isGateway && "destination", !node.isGateway && node.working === 0 && "cut-off", node.poor && "poor",
        lost.has(id) && "missing", id === state.node && "selected",
      ].filter(Boolean)),
    });
    replaceContent(panel, chosen ? nodeAssessment(state.node, data, nodeButton)
      : html("p", { class: "note" }, "Click a node, or find one by name, to see its way and who would be cut off without it."));
  }
}

// coreOf leaves out the few far nodes that would shrink a city to a dot.
function coreOf(layout) {
  if (layout.length < 50) return layout;
  const centre = { x: d3.median(layout, (p) => p.x), y: d3.median(layout, (p) => p.y) };
  const distance = (p) => Math.hypot(p.x - centre.x, p.y - centre.y), limit = 3 * d3.quantile(layout, 0.8, distance);
  return layout.filter((p) => distance(p) <= limit);
}

// linkTableNames makes a node's name in a table lead to the map.
function linkTableNames(root, names, visit) {
  const ids = new Map(names.map((name, id) => [name, id]));
  for (const cell of root.closest("main").querySelectorAll("tbody .value")) {
    const text = cell.textContent;
    const id = ids.get(text) ?? ids.get(text.replace(/^the (uplink of|\w* ?link) (.*?)( to .*)?$|^(.*) or its uplink$/, "$2$4"));
    if (id !== undefined && cell.parentElement.matches("th") && !cell.closest("#traffic")) {
      replaceContent(cell, html("a", { href: "#map", onclick: () => visit(id) }, nameText(text)));
    }
  }
}

function layoutNote(network, mapped) {
  const unplaced = network.positions.filter((p) => !p).length;
  if (!mapped) return html("p", { class: "note" }, "The map gives too few positions, so the places of nodes say only who is linked.");
  return unplaced > 0 && html("p", { class: "note" }, `A node with no position is drawn near its neighbours. The map has ${unplaced} of them.`);
}

function assessmentKey({ allPairs }) {
  return graphKey([
    !allPairs && ["gateway", "node", "destination"], !allPairs && ["way to the gateway", "arrow", "hop"],
    ["most packets need a retry", "node", "poor"], ["no route", "node", "cut-off"], ["cut off without the chosen node", "node", "missing"],
  ]);
}

function nodeAssessment(id, { network, nodes, scoreUnit, allPairs, lossless }, nodeButton) {
  const node = nodes[id], percent = d3.format(".1~%"), most = 40;
  const figures = [
    ["clients", node.clients],
    node.working > 0 && [scoreUnit === "TQ" ? "TQ, of 255" : scoreUnit, Math.round(node.score)],
    node.working > 0 && !lossless && ["packets that need no retry", percent(node.first_try)],
    node.working > 0 && !lossless && ["packets that arrive", percent(node.delivery)],
    node.working > 0 && ["changes of next hop an hour", Math.round(node.changes_per_hour)],
    node.uplinkGB > 0 && ["routing messages on its VPN", `${d3.format(".2~r")(node.uplinkGB)} GB a month`],
  ].filter(Boolean);
  let way = ["Its way to the gateway: ", node.path.map(nodeButton)];
  if (node.isGateway) way = "This is a gateway.";
  else if (node.working === 0) way = "It has no working route.";
  else if (allPairs) way = "These figures are means over its destinations.";
  const clients = d3.sum(node.cutOff, (lost) => nodes[lost].clients);
  return [
    html("h3", {}, nameText(network.names[id])),
    html("p", { class: "way faults" }, way),
    node.reported >= 0 && html("p", { class: "reported faults" }, "The real router reports another next hop: ", nodeButton(node.reported)),
    html("table", { class: "counts" }, html("tbody", {}, figures.map(([label, value]) => html("tr", {}, html("th", {}, label), html("td", {}, value))))),
    html("p", { class: "lost faults" }, node.cutOff.length === 0 ? "Nobody would be cut off for good without it." : [
      `Without it, ${counted(node.cutOff.length, "node")} with ${counted(clients, "client")} would be cut off: `,
      node.cutOff.slice(0, most).map(nodeButton), node.cutOff.length > most && `and ${node.cutOff.length - most} more`,
    ]),
  ];
}
