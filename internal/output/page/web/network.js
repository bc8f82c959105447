// The network view: one run of a simulation, for one variant, destination and time.

async function showNetwork(root, data) {
  const { network, times, tracks, destinations } = data, names = network.names;
  const state = { track: 0, destination: data.first, node: -1 };
  const set = (key) => (value) => {
    state[key] = value;
    render();
  };
  const graph = new Graph(network, { tallest: names.length > 100 ? 680 : 500, onSelect: set("node") });
  const time = stepper({ label: "Time", last: times.length - 1, start: times.length - 1, describe: (i) => `time ${times[i]}`, onChange: render });
  const nodeChooser = chooser("Node", ["none", ...names], 0, (index) => set("node")(index - 1));
  const destinationChooser = chooser("Destination", destinations.map((id) => names[id]), data.first, set("destination"));
  const panel = html("div", { class: "panel" });
  const layouts = [], place = (index) => graph.place(layouts[index] ??= [givenLayout, forceLayout][index](network));
  const mapped = !data.area && isMapped(network);

  root.append(
    html("div", { class: "controls" },
      chooser("Variant", tracks.map((t) => t.variant.name), 0, set("track")),
      destinationChooser,
      nodeChooser,
      mapped && chooser("Layout", ["positions", "forces"], 0, place)),
    html("div", { class: "controls" }, time.element),
    html("div", { class: "view" }, html("div", {}, graph.element, networkKey()), panel));

  if (data.area) graph.place((await unpackFrame(tracks[0].frames[0])).positions, data.area);
  else place(mapped ? 0 : 1);

  let latest = {};
  async function render() {
    const track = tracks[state.track], packed = track.frames[time.at()];
    // Controls can move on while a frame is unpacked, so only the latest request is drawn.
    const request = (latest = { packed, views: packed === latest.packed ? latest.views : unpackFrame(packed).then((f) => judgeFrame(f, destinations)) });
    root.ariaBusy = true;
    const views = await request.views;
    if (request !== latest) return;
    const view = views[state.destination], { frame } = view;
    graph.show({
      links: frame.links, positions: frame.positions,
      arrows: view.arrows.map((arrow) => ({ ...arrow, kinds: arrowKinds(arrow) })),
      nodes: view.nodes.map((kinds, id) => (id === state.node ? [...kinds, "selected"] : kinds)),
    });
    nodeChooser.lastChild.selectedIndex = state.node + 1;
    destinationChooser.lastChild.selectedIndex = state.destination;
    replaceContent(panel,
      html("div", {}, routeSummary(view, data, times[time.at()]), faultFinder(views, names, set("destination"))),
      html("div", {}, state.node < 0 ? html("p", { class: "note" }, "Click a node to see its windows.") : nodeWindows(state.node, view, track, data)));
    root.ariaBusy = false;
  }
  await render();
}

function unpackFrame(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// judgeFrame returns a view for each destination.
function judgeFrame(frame, destinations) {
  const neighbours = twoWayNeighbours(frame.links, frame.running.length);
  return destinations.map((destination, index) => {
    const routes = frame.routes[index];
    // A stopped node keeps its tables, but forwards nothing.
    const hops = routes.map((route, id) => (frame.running[id] && route?.hops) || []);
    const { arrows, distances } = judgeRoutes(neighbours, hops, destination);
    const nodes = hops.map((own, id) => [
      id === destination && "destination",
      !frame.running[id] && "stopped",
      id !== destination && frame.running[id] && !distances.has(id) && "cut-off",
      id !== destination && distances.has(id) && own.length === 0 && "missing",
    ].filter(Boolean));
    return { frame, destination, routes, arrows, distances, nodes };
  });
}

// faultFinder saves the reader from trying each destination in turn.
function faultFinder(views, names, choose) {
  const most = 6;
  return [
    ["loops", (view) => d3.sum(view.arrows, (arrow) => arrow.loop)],
    ["hops on no shortest path", (view) => d3.sum(view.arrows, (arrow) => arrow.suboptimal)],
    ["missing routes", (view) => d3.sum(view.nodes, (kinds) => kinds.includes("missing"))],
  ].map(([fault, count]) => {
    const counts = views.map(count), worst = d3.sort(d3.range(views.length).filter((i) => counts[i] > 0), (i) => -counts[i]);
    return worst.length > 0 && html("p", { class: "note faults" }, `Destinations with ${fault}: `,
      worst.slice(0, most).map((i) => [html("button", { onclick: () => choose(i) }, shorten(names[views[i].destination], 16)), " "]),
      worst.length > most && `and ${worst.length - most} more`);
  });
}

function networkKey() {
  return graphKey([
    ["destination", "node", "destination"], ["next hop", "arrow", "hop"], ["tied with it", "arrow", "tied"],
    ["on no shortest path", "arrow", "suboptimal"], ["in a loop", "arrow", "loop"], ["over no two-way link", "arrow", "broken"],
    ["route missing", "node", "missing"], ["cut off", "node", "cut-off"], ["stopped", "node", "stopped"],
    ["one-way link", "link", "one-way"], ["link down", "link", "down"],
  ]);
}

function routeSummary({ arrows, nodes, destination }, { network, events }, now) {
  const hops = (kind) => arrows.filter((arrow) => arrow[kind]).length, having = (kind) => nodes.filter((kinds) => kinds.includes(kind)).length;
  const counts = [
    ["next hops", arrows.length], ["on no shortest path", hops("suboptimal")], ["in a loop", hops("loop")],
    ["routes missing", having("missing")], ["nodes cut off or stopped", having("cut-off") + having("stopped")],
  ];
  const event = d3.greatest(events.filter((e) => e.at <= now), (e) => e.at);
  return [
    html("h3", {}, "Routes to ", nameText(network.names[destination]), ` at time ${now}`),
    html("table", { class: "counts" }, html("tbody", {}, counts.map(([label, count]) => html("tr", {}, html("th", {}, label), html("td", {}, count))))),
    event && html("p", { class: "note" }, `Latest event: ${event.text} at ${event.at}.`),
  ];
}
