// Plots of the paper's figures against what is measured.

function showClaims(root, plots) {
  const grid = html("div", { class: "plots" });
  root.append(grid);
  addFigures(grid, plots.map((plot) => ({
    ...plot,
    draw: (width) => figurePlot(width, plot),
    rows: () => [
      ["claim", "variant", "published", "measured", "ci95_low", "ci95_high", "range95_low", "range95_high"],
      ...plot.figures.map((f) => [plot.key, f.variant.name, f.published, f.mean, ...f.ci95, ...f.range95]),
    ],
  })));
}

function figurePlot(width, { label, figures }) {
  const y = (f) => f.variant.name, colour = (f) => f.variant.colour;
  const readouts = figures.map((f) => ({
    ...f, text: `${y(f)}: published ${f.published}, measured ${hoverNumber(f.mean)}\nrange ${f.range95.map(hoverNumber).join(" to ")}`,
  }));
  const legend = [
    { name: "published", colour: "currentColor", symbol: "diamond2", hollow: true },
    { name: "measured", colour: "currentColor", symbol: "circle" },
  ];
  return plotWithLegend(legend, {
    width, height: 50 + 34 * figures.length, marginBottom: 38, marginRight: 16, marginLeft: 14 + d3.max(figures, (f) => textWidth(y(f))), ariaLabel: label,
    x: { label, labelAnchor: "center", labelArrow: "none", zero: true, nice: true, grid: true, ticks: 5 },
    y: { label: null, domain: figures.map(y), tickSize: 0 },
    color: { type: "identity" },
    marks: [
      Plot.ruleY(figures, { y, x1: (f) => f.range95[0], x2: (f) => f.range95[1], stroke: colour, strokeWidth: 14, strokeOpacity: 0.35 }),
      Plot.dot(figures, { y, x: "mean", fill: colour, r: 3.5 }),
      Plot.dot(figures, { y, x: "published", symbol: "diamond2", r: 6, className: "published" }),
      Plot.dot(readouts, Plot.pointerY({ y, x: "mean", r: 9, className: "pointer" })),
    ],
  });
}
