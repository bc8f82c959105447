// Steps through a trace that violates a property. Position 0 is the state before the first step.

function showPlayer(root, data) {
  const { network, steps } = data, names = network.names;
  let destination = data.destination;
  const graph = new Graph(network, { tallest: 420 });
  const position = stepper({ label: "Step", last: steps.length, start: 0, describe: (i) => `step ${i} of ${steps.length}`, onChange: render });
  const panel = html("div", { class: "panel" });
  const destinationChooser = chooser("Next hops to", names, destination, (index) => {
    destination = index;
    render();
  });
  function showViolation() {
    destinationChooser.lastChild.selectedIndex = destination = data.destination;
    position.go(steps.length);
  }
  root.append(
    html("div", { class: "controls" }, position.element, html("button", { name: "end", onclick: showViolation }, "To the violation"), destinationChooser),
    html("div", { class: "view" }, html("div", {}, graph.element, playerKey(data)), panel));
  graph.place(isMapped(network) ? givenLayout(network) : forceLayout(network));

  function render() {
    graph.show(playerScene(data, position.at(), destination));
    replaceContent(panel, stepPanel(data, position.at()));
  }
  render();
  steerByKeys(root, position, steps.length);
}

// The keys go to the player that has the focus, or else to the one nearest the middle of the window.
function steerByKeys(root, position, last) {
  addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("select, input, .scroll")) return;
    const box = (player) => player.getBoundingClientRect();
    const players = [...document.querySelectorAll("[data-widget=player]")].filter((p) => box(p).bottom > 0 && box(p).top < innerHeight);
    const focused = players.find((p) => p.contains(event.target));
    if (root !== (focused ?? d3.least(players, (p) => Math.abs(box(p).top + box(p).bottom - innerHeight)))) return;
    const target = { ArrowLeft: position.at() - 1, ArrowRight: position.at() + 1, ...(focused && { Home: 0, End: last }) }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    position.go(target);
  });
}

function playerScene({ network, steps, violation, culprits, destination: violated }, at, destination) {
  const step = steps[at - 1], ended = at === steps.length;
  const failed = new Set(steps.slice(0, at).filter((s) => s.peer !== undefined).map((s) => pairKey(s.node, s.peer)));
  const links = network.links.filter(([from, to]) => !failed.has(pairKey(from, to)));
  const hops = network.names.map((_, id) => step?.hops[destination]?.[id] ?? []);
  const arrows = judgeRoutes(twoWayNeighbours(links, hops.length), hops, destination).arrows.map((arrow) => ({ ...arrow, kinds: arrowKinds(arrow) }));
  const sender = step && step.peer === undefined && !step.silent ? step.node : -1;
  for (const [from, to] of links.filter(([from]) => from === sender)) {
    arrows.push({ from, to, kinds: [step.lost.includes(to) ? "lost" : "broadcast"] });
  }
  const blamed = (id) => ended && culprits.includes(id);
  const nodes = network.names.map((_, id) => [
    id === destination && "destination", id === sender && "sender", blamed(id) && "culprit",
    blamed(id) && violation === "missing-route" && destination === violated && "missing",
  ].filter(Boolean));
  return { links, arrows, nodes, counts: step?.queues.map((queue) => queue.length) };
}

function playerKey({ network, steps }) {
  const fails = steps.some((s) => s.peer !== undefined), oneWay = linkedPairs(network.links).some((pair) => !pair.twoWay);
  return graphKey([
    ["sender", "node", "sender"], ["broadcast", "arrow", "broadcast"], steps.some((s) => s.lost.length > 0) && ["lost", "arrow", "lost"],
    ["OGMs queued", "count"], ["destination", "node", "destination"], ["next hop", "arrow", "hop"], ["tied with it", "arrow", "tied"],
    ["on no shortest path", "arrow", "suboptimal"], ["in a loop", "arrow", "loop"], ["part of the violation", "node", "culprit"],
    fails && ["over no two-way link", "arrow", "broken"], fails && ["link down", "link", "down"], oneWay && ["one-way link", "link", "one-way"],
  ]);
}

function stepPanel({ network, steps, start, ending }, at) {
  const step = steps[at - 1], names = network.names;
  const queued = (ogm) => html("span", { class: "ogm" }, nameText(ogm.text), " ", html("span", { class: "detail" }, ogm.detail));
  return [
    html("h3", {}, step?.text ?? start),
    at === steps.length && html("p", { class: "alert" }, ending),
    step
      ? html("ul", { class: "events" }, step.events.map((text) => html("li", {}, text)))
      : html("p", { class: "note" }, "Step with the buttons, the slider or the keys ← and →. A#n is the OGM of originator A with sequence number n."),
    html("table", { class: "queues" },
      html("thead", {}, html("tr", {}, ["node", "queue, head first", "confirmed links"].map((head) => html("th", {}, head)))),
      html("tbody", {}, names.map((name, id) => html("tr", {},
        html("th", {}, nameText(name)),
        html("td", {}, step?.queues[id].length > 0 ? step.queues[id].map(queued) : html("span", { class: "detail" }, "empty")),
        html("td", {}, (step?.confirmed[id] ?? []).map((other, i) => [i > 0 && ", ", nameText(shorten(names[other], 20))])))))),
  ];
}
