/* exported addChart */

const [WIDTH, HEIGHT, LEFT, BOTTOM] = [520, 240, 56, 40];
const DAY = 24;

/** @typedef {d3.Selection<SVGSVGElement, unknown, null, undefined>} Svg */

/**
 * Draws both axes, and returns their scales.
 * @param {Svg} svg
 * @param {string} name
 * @param {number[][]} domains
 */
function addAxes(svg, name, [across, up]) {
  const x = d3.scaleLinear(across, [LEFT, WIDTH - 14]);
  const y = d3.scaleLinear(up, [HEIGHT - BOTTOM, 8]);
  /** @param {d3.ScaleLinear<number, number>} scale */
  const ticks = (scale) => scale.ticks(5).filter((tick) => !scale.domain().every(Number.isInteger) || Number.isInteger(tick));
  /** @param {d3.NumberValue} tick */
  const label = (tick) => (Math.abs(+tick) >= 1e5 ? d3.format("~s")(tick) : figure(+tick));
  svg.append("g").attr("transform", `translate(0,${HEIGHT - BOTTOM})`).call(d3.axisBottom(x).tickValues(ticks(x)).tickFormat(label));
  svg.append("g").attr("transform", `translate(${LEFT},0)`).call(d3.axisLeft(y).tickValues(ticks(y)).tickFormat(label));
  svg.append("text").attr("x", (WIDTH + LEFT) / 2).attr("y", HEIGHT - 6).attr("text-anchor", "middle").text(name);
  return [x, y];
}

/** @type {Record<Chart["kind"], (svg: Svg, chart: Chart, parent: HTMLElement) => void>} */
const CHARTS = {
  lines(svg, { series, axis, first }, parent) {
    const last = first + Math.max(1, series[0].values.length - 1);
    const [x, y] = addAxes(svg, axis, [[first, last], [0, d3.max(series, (own) => d3.max(own.values)) || 1]]);
    const legend = element(parent, "ul", "", "legend");
    series.forEach(({ name, values }, index) => {
      const colour = PALETTE[index % PALETTE.length];
      const line = d3.line()(values.map((value, at) => [x(first + at), y(value)]));
      svg.append("path").attr("d", line).attr("fill", "none").attr("stroke", colour).attr("stroke-width", 1.6).append("title").text(name);
      // A line through one point draws nothing.
      if (values.length === 1) svg.append("circle").attr("cx", x(first)).attr("cy", y(values[0])).attr("r", 4).attr("fill", colour);
      if (name) element(legend, "li", name, "flow").style.setProperty("--flow", colour);
    });
  },

  histogram(svg, { series, axis }) {
    const [least = 0, most = 0] = d3.extent(series[0].values);
    const [from, to] = d3.nice(least, most > least ? most : least + 1, 20);
    const bins = d3.bin().domain([from, to]).thresholds(d3.ticks(from, to, 20).filter((tick) => tick < to))(series[0].values);
    const [x, y] = addAxes(svg, axis, [[from, to], [0, d3.max(bins, (bin) => bin.length) ?? 1]]);
    for (const { x0 = 0, x1 = 0, length } of bins.filter((bin) => bin.length)) {
      // A rare outcome must not vanish.
      const height = Math.max(2, y(0) - y(length));
      const bar = svg.append("rect").attr("x", x(x0)).attr("width", Math.max(1, x(x1) - x(x0) - 1));
      bar.attr("y", y(0) - height).attr("height", height).attr("fill", FLOW);
      bar.append("title").text(`${figure(x0)} to ${figure(x1)}: ${figure(length)}`);
    }
  },

  heat(svg, { series, axis, days }, parent) {
    if (!days) return;
    const [{ values }] = series;
    const [x, y] = addAxes(svg, axis, [[0, days.count], [0, DAY]]);
    const most = d3.max(values) || 1;
    [...values.entries()].filter(([, value]) => value).forEach(([period, value], place) => {
      const [day, hour] = days.places[place];
      const end = Math.min(DAY, hour + days.hours);
      const cell = svg.append("rect").attr("x", x(day)).attr("width", Math.max(1, x(1) - x(0)));
      cell.attr("y", y(end)).attr("height", y(hour) - y(end)).attr("fill", severity(value / most));
      cell.append("title").text(`period ${period + 1}: ${figure(value)}`);
    });
    element(element(parent, "ul", "", "legend"), "li", `darker is more, up to ${figure(most)}`, "short");
  },
};

/**
 * @param {HTMLElement} parent
 * @param {Chart} chart
 */
function addChart(parent, chart) {
  const own = element(parent, "figure");
  element(own, "figcaption", chart.title);
  const svg = d3.select(own).append("svg").attr("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  CHARTS[chart.kind](svg.attr("role", "img").attr("aria-label", chart.title), chart, own);
}
