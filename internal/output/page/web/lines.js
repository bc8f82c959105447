// What plots over time and plots of sweeps share. A point has an x, and the fields of readEstimate.

function readEstimate([mean, max, low, high]) {
  return { mean, max, low, high };
}

function estimateText({ mean, low, high }) {
  return hoverNumber(mean) + (low === high ? "" : ` [${hoverNumber(low)}, ${hoverNumber(high)}]`);
}

function bandMark(points, variant) {
  return Plot.areaY(points, { x: "x", y1: "low", y2: "high", fill: variant.colour, fillOpacity: 0.2, ariaDescription: variant.name });
}

function lineMark(points, variant, options) {
  return Plot.line(points, {
    x: "x", y: "mean", stroke: variant.colour, strokeWidth: variant.weight ?? 2, strokeDasharray: variant.dash, strokeLinecap: "butt",
    ariaDescription: variant.name, ...options,
  });
}

// hoverMark picks the column, {x, text}, that is nearest to the pointer.
function hoverMark(columns) {
  return Plot.ruleX(columns, Plot.pointerX({ x: "x", maxRadius: Infinity, strokeDasharray: "2 2", className: "pointer" }));
}

function plotHeight(width) {
  return Math.max(240, Math.round(width * 0.4));
}

// valueAxis gives the options for a vertical axis, with a margin that fits its numbers.
function valueAxis(label, points, { fromZero }) {
  const ends = d3.extent(points.flatMap((p) => [p.mean, p.low, p.high]));
  const spread = ends[1] > ends[0];
  const scale = d3.scaleLinear([fromZero || !spread ? 0 : ends[0], ends[1] || 1], [0, 1]).nice(5);
  const ticks = scale.ticks(5), tickFormat = scale.tickFormat(5, ticks.at(-1) >= 1e5 && scale.domain()[0] === 0 ? "~s" : "f");
  const labels = (value) => (value === 0 ? "0" : tickFormat(value));
  return {
    marginLeft: 32 + d3.max(ticks, (tick) => textWidth(labels(tick))),
    y: { domain: scale.domain(), ticks, tickFormat: labels, grid: true, label, labelAnchor: "center", labelArrow: "none" },
  };
}
