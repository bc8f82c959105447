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
