// Plots over time, of a simulation's metrics or a capture's traffic.

function showSeries(root, data) {
  const events = data.events.toSorted((a, b) => a.at - b.at);
  const grid = html("div", { class: "plots" });
  if (events.length > 1) {
    root.append(html("p", { class: "note" }, `Events: ${events.map((e, i) => `(${i + 1}) ${e.text} at ${e.at}`).join("; ")}.`));
  }
  root.append(grid);
  const points = (values) => values.map((value, i) => ({ x: data.times[i], ...readEstimate(value) }));
  addFigures(grid, data.plots.map((plot) => {
    const lines = data.variants.map((variant, v) => ({ variant, runs: data.runs[v], metric: plot.key, points: points(plot.values[v]) }));
    if (plot.ideal) {
      const variant = { name: "ideal routes", colour: "#808890", dash: "none", weight: 0.8 };
      lines.push({ variant, runs: data.runs[0], metric: "best_delivery", points: points(plot.ideal) });
    }
    return {
      ...plot,
      draw: (width) => timePlot(width, plot.axis, lines, events, data),
      rows: () => [
        [data.subject, "metric", "time", "runs", "mean", "ci95_low", "ci95_high", "max", "partial"],
        ...lines.flatMap((l) => l.points.map((p) => [l.variant.name, l.metric, p.x, l.runs, p.mean, p.low, p.high, p.max, data.partial])),
      ],
    };
  }));
}

function timePlot(width, label, lines, events, { times, axis, partial }) {
  const columns = times.map((x, i) => ({
    x,
    text: [
      `time ${x}`,
      ...events.filter((e) => e.at <= x && !(e.at <= times[i - 1])).map((e) => `${shorten(e.text, 40)} at ${e.at}`),
      ...lines.map((l) => `${l.variant.name}: ${estimateText(l.points[i])}`),
    ].join("\n"),
  }));
  const legend = lines.map((l) => ({ ...l.variant, symbol: null }));
  if (events.length > 0) {
    legend.push({ name: events.length > 1 ? "events" : shorten(events[0].text, 36), colour: "currentColor", symbol: "triangle2", hollow: true });
  }
  // An event's number is left out if it would overlap the one before.
  const numbered = [];
  events.forEach((e, i) => {
    if (events.length > 1 && !((e.at - numbered.at(-1)?.at) / times.at(-1) * width < 24)) numbered.push({ ...e, number: i + 1 });
  });
  return plotWithLegend(legend, {
    width, height: plotHeight(width), marginTop: events.length > 1 ? 26 : 14, marginBottom: 38, marginRight: 16, ariaLabel: `${label} over time`,
    ...valueAxis(label, lines.flatMap((l) => l.points), { fromZero: true }),
    x: { label: axis + (partial ? ", partial result" : ""), labelAnchor: "center", labelArrow: "none", ticks: width / 70, tickFormat: "~f" },
    marks: [
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.ruleX(events, { x: "at", strokeOpacity: 0.5, className: "events" }),
      Plot.dot(events, { x: "at", frameAnchor: "top", dy: -3, symbol: "triangle2", strokeWidth: 1 }),
      Plot.text(numbered, { x: "at", text: "number", frameAnchor: "top", dy: -20, fontSize: 10 }),
      lines.map((l) => bandMark(l.points, l.variant)),
      lines.map((l) => lineMark(l.points, l.variant)),
      hoverMark(columns),
    ],
  });
}
