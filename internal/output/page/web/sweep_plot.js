// One plot of a sweep.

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
        const aside = (v - (lines.length - 1) / 2) * Math.min(7, 0.6 * width / points.length / lines.length), dx = scale.axis.numbers ? 0 : aside;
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

// tickLabels shortens values, which may be paths, only as far as they stay distinct.
function tickLabels(values) {
  const fileNames = values.map((value) => value.split(/[\\/]/).at(-1));
  const choices = [18, 32].flatMap((most) => [fileNames, values].map((texts) => texts.map((text) => shorten(text, most))));
  return choices.find((labels) => new Set(labels).size === values.length) ?? values.map((value, i) => `${shorten(value, 18)} (${i + 1})`);
}

function sweepAxis(width, points, { axis, log, label }) {
  const x = { label, labelAnchor: "center", labelArrow: "none" };
  if (axis.numbers) {
    const ticks = log && points.length <= 8 ? points.map((p) => p.x) : width / 70;
    return { extraHeight: 0, x: { ...x, type: log ? "log" : "linear", inset: 10, ticks, tickFormat: "~f" } };
  }
  const labels = tickLabels(axis.labels), widest = d3.max(labels, textWidth);
  const slanted = (widest + 8) * labels.length > width, every = Math.ceil(labels.length * 18 / width);
  return {
    extraHeight: slanted ? widest * 0.7 : 0,
    x: {
      ...x, type: "point", domain: d3.range(labels.length), ticks: d3.range(0, labels.length, every),
      tickFormat: (index) => labels[index], tickRotate: slanted ? -45 : 0,
    },
  };
}
