// Plots of a sweep's metrics against one setting, with the others held at a value.

function showSweep(root, data) {
  const state = { axis: Math.max(0, data.axes.findIndex((a) => a.labels.length > 1)), held: data.axes.map(() => 0), log: null };
  const controls = html("div", { class: "controls" }), content = html("div", {});
  root.append(controls, content);

  const held = data.axes.map((axis, a) => chooser(axis.name, axis.labels, 0, (index) => change(() => (state.held[a] = index))));
  const logBox = html("input", { type: "checkbox", name: "log", onchange: () => change(() => (state.log = logBox.checked)) });
  const logChoice = html("label", {}, logBox, "logarithmic axis");
  replaceContent(controls,
    data.axes.length > 1 && chooser("Plot against", data.axes.map((a) => a.name), state.axis,
      (index) => change(() => Object.assign(state, { axis: index, log: null }))),
    held, logChoice);

  function change(update) {
    update();
    const axis = data.axes[state.axis];
    const [least, most] = d3.extent(axis.numbers ?? [0]);
    logChoice.hidden = !(least > 0);
    logBox.checked = least > 0 && (state.log ?? most / least >= 100);
    held.forEach((control, a) => (control.hidden = a === state.axis));
    showSlice(content, data, state, logBox.checked);
  }
  change(() => {});
}

function showSlice(content, data, state, log) {
  const axis = data.axes[state.axis];
  const place = (point) => axis.numbers?.[point.at[state.axis]] ?? point.at[state.axis];
  const slice = d3.sort(data.points.filter((p) => p.at.every((index, a) => a === state.axis || index === state.held[a])), place);
  const others = data.axes.flatMap((other, a) => (a === state.axis ? [] : `${other.name} ${shorten(other.labels[state.held[a]], 20)}`));
  const scale = { axis, log, label: axis.name + (others.length > 0 ? ` (${others.join(", ")})` : "") };

  const plots = data.plots.map((plot, i) => {
    const lines = data.variants.map((variant, v) => ({
      variant,
      points: slice.map((p) => ({
        x: place(p), at: p.at, label: axis.labels[p.at[state.axis]], runs: p.runs[v], never: p.never[i][v], ...readEstimate(p.values[i][v]),
      })),
    }));
    return {
      ...plot,
      zero: lines.every((l) => l.points.every((p) => p.max === 0 && p.never === 0)),
      draw: (width) => sweepPlot(width, plot.axis, lines, scale),
      rows: () => [
        [...data.axes.map((a) => (a.name === "runs" ? "swept_runs" : a.name)), "variant", "metric", "runs", "mean", "ci95_low", "ci95_high", "max", "never"],
        ...lines.flatMap((l) => l.points.map((p) =>
          [...p.at.map((index, a) => data.axes[a].cells[index]), l.variant.name, plot.key, p.runs, p.mean, p.low, p.high, p.max, p.never])),
      ],
    };
  });
  const zeros = plots.filter((p) => p.zero), grid = html("div", { class: "plots" });
  replaceContent(content, grid,
    zeros.length > 0 && html("p", { class: "note zeros" }, `Not plotted, as they are 0 in every run: ${zeros.map((p) => p.label).join(", ")}.`),
    data.variants.length > 1 && html("details", {}, html("summary", {}, "The conclusion at each point"),
      slice.map((p) => html("p", {}, html("b", {}, `${axis.name} `, nameText(axis.labels[p.at[state.axis]]), ": "), p.conclusions.join(" ")))));
  addFigures(grid, plots.filter((p) => !p.zero));
}

function sweepPlot(width, label, lines, scale) {
  const all = lines.flatMap((l) => l.points), first = lines[0].points;
  const someNever = (p) => p.never > 0 && p.mean !== undefined, allNever = (p) => p.never > 0 && p.mean === undefined;
  const legend = lines.map((l) => l.variant);
  if (all.some(someNever)) legend.push({ name: "leaves out runs that never did", colour: "currentColor", symbol: "circle", hollow: true });
  if (all.some(allNever)) legend.push({ name: "never, in any run", colour: "currentColor", symbol: "times", hollow: true });
  const columns = first.map((p, i) => ({
    x: p.x,
    text: [`${scale.axis.name} ${shorten(p.label, 50)}`, ...lines.map((l) => `${l.variant.name}: ${sweepValueText(l.points[i])}`)].join("\n"),
  }));
  const vertical = valueAxis(label, all, { fromZero: !/delivery/.test(label) });
  const { extraHeight, ...horizontal } = sweepAxis(width - vertical.marginLeft, first, scale);
  return plotWithLegend(legend, {
    width, height: plotHeight(width) + extraHeight, marginTop: all.some(allNever) ? 24 : 12, marginBottom: 38 + extraHeight, marginRight: 16,
    ariaLabel: `${label} against ${scale.axis.name}`, ...vertical, ...horizontal,
    marks: [
      lines.map(({ variant, points }, v) => {
        // Categories have no values between them, so their marks can stand side by side.
        const aside = (v - (lines.length - 1) / 2) * 7, dx = scale.axis.numbers ? 0 : aside;
        const dot = { x: "x", y: "mean", dx, r: 3.2, symbol: variant.symbol, stroke: variant.colour, ariaDescription: variant.name };
        return [
          scale.axis.numbers ? bandMark(points, variant) : Plot.ruleX(points, { x: "x", y1: "low", y2: "high", dx, stroke: variant.colour, strokeWidth: 1.5 }),
          lineMark(points, variant, scale.axis.numbers ? {} : { dx, strokeWidth: 1, strokeOpacity: 0.6 }),
          Plot.dot(points.filter((p) => p.never === 0), { ...dot, fill: variant.colour }),
          Plot.dot(points.filter(someNever), { ...dot, r: 4, fill: "var(--paper)", className: "some-never" }),
          Plot.dot(points.filter(allNever), { x: "x", frameAnchor: "top", dx: aside, dy: -11, symbol: "times", stroke: variant.colour, className: "all-never" }),
        ];
      }),
      hoverMark(columns),
    ],
  });
}

function sweepValueText(point) {
  const parts = [point.mean !== undefined && estimateText(point), point.never > 0 && `never in ${point.never} of ${counted(point.runs, "run")}`];
  return parts.filter(Boolean).join(", ") || "not measured";
}

function sweepAxis(width, points, { axis, log, label }) {
  const x = { label, labelAnchor: "center", labelArrow: "none" };
  if (axis.numbers) {
    const ticks = log && points.length <= 8 ? points.map((p) => p.x) : width / 70;
    return { extraHeight: 0, x: { ...x, type: log ? "log" : "linear", inset: 10, ticks, tickFormat: "~f" } };
  }
  const labels = axis.labels.map((text) => shorten(text, 18)), widest = d3.max(labels, textWidth);
  const slanted = (widest + 8) * labels.length > width, every = Math.ceil(labels.length * 18 / width);
  return {
    extraHeight: slanted ? widest * 0.7 : 0,
    x: {
      ...x, type: "point", domain: d3.range(labels.length), ticks: d3.range(0, labels.length, every),
      tickFormat: (index) => labels[index], tickRotate: slanted ? -45 : 0,
    },
  };
}
