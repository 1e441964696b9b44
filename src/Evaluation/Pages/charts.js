// Elements and charts for the dashboard and the report. Text only ever enters the page as text nodes.
"use strict";

// Children may be nested in arrays. Those that are null, undefined or false are left out, so that a child can be conditional.
const presentNodes = children => children.flat(Infinity).filter(child => child !== null && child !== undefined && child !== false);

function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...presentNodes(children));
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...presentNodes(children));
  return element;
}

const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;

const panel = (title, ...content) => html("div", "", html("h3", "", title), ...content);

// A row's values are text, or cells that are made already.
function table(className, headings, rows) {
  const cell = value => value instanceof Node ? value : html("td", "", value);
  const head = html("tr", "", headings.map(heading => html("th", "", heading)));
  return html("div", "scroll", html("table", className, head, rows.map(row => html("tr", "", row.map(cell)))));
}

// About `count` multiples of 1, 2 or 5 times a power of ten, which reach from low to high.
function roundTicks(low, high, count) {
  const roughStep = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(roughStep));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= roughStep);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.ceil(high / step - 1e-9);
  return Array.from({ length: last - first + 1 }, (_, at) => Number(((first + at) * step).toPrecision(10)));
}

// One drawing of a chart, at a width in pixels.
class Plot {
  static MAX_DOTTED_POINTS = 12;

  constructor(options, yTicks, width) {
    this.options = options;
    this.x = options.x;
    this.yTicks = yTicks;
    this.left = 42;
    this.right = width - 6;
    this.top = 6;
    this.bottom = options.height - 20;
  }

  draw() {
    const { label, height, target, bands, lines, marks } = this.options;
    return svg("svg", { width: "100%", height, role: "img", "aria-label": label },
      this.zones(),
      this.yAxis(),
      this.xAxis(),
      bands.map(band => this.band(band)),
      target !== undefined && this.across(target, "target"),
      marks.map(mark => svg("path", { class: "mark", d: `M${this.px(mark)},${this.bottom}V${this.top}l6,3l-6,3` })),
      lines.toReversed().map(line => this.line(line)));
  }

  px(value) {
    const span = this.x.at(-1) - this.x[0];
    const share = span > 0 ? (value - this.x[0]) / span : 0.5;
    return this.left + (this.right - this.left) * share;
  }

  py(value) {
    const share = (value - this.yTicks[0]) / (this.yTicks.at(-1) - this.yTicks[0]);
    return this.bottom - (this.bottom - this.top) * share;
  }

  points(values, run) {
    return run.map(at => `${this.px(this.x[at]).toFixed(1)},${this.py(values[at]).toFixed(1)}`);
  }

  // The stretches of neighbouring indexes that pass a test.
  runs(passes) {
    const runs = [];
    for (const at of this.x.keys()) {
      if (!passes(at)) continue;
      if (runs.at(-1)?.at(-1) !== at - 1) runs.push([]);
      runs.at(-1).push(at);
    }
    return runs;
  }

  across(value, className) {
    return svg("line", { class: className, x1: this.left, x2: this.right, y1: this.py(value), y2: this.py(value) });
  }

  yAxis() {
    return this.yTicks.map(tick => [
      this.across(tick, "rule"),
      svg("text", { x: this.left - 6, y: this.py(tick) + 4, "text-anchor": "end" }, this.options.yText(tick)),
    ]);
  }

  xAxis() {
    const ticks = this.options.xTicks ?? [...new Set([this.x[0], this.x.at(-1)])];
    const anchor = x => x < this.left + 20 ? "start" : x > this.right - 20 ? "end" : "middle";
    return ticks.map(tick =>
      svg("text", { x: this.px(tick), y: this.options.height - 4, "text-anchor": anchor(this.px(tick)) }, this.options.xText(tick)));
  }

  zones() {
    const tones = this.options.zones.map(zone => zone === true ? "warn" : zone);
    const rectangle = (run, tone) => {
      const start = this.px(this.x[run[0]]);
      const next = this.x[run.at(-1) + 1];
      const end = next === undefined ? this.px(this.x.at(-1)) + 6 : this.px(next);
      return svg("rect", { class: `zone ${tone}`, x: start, y: this.top, width: Math.max(1, end - start), height: this.bottom - this.top });
    };
    return [...new Set(tones)].filter(Boolean).map(tone => this.runs(at => tones[at] === tone).map(run => rectangle(run, tone)));
  }

  band({ tone, lower, upper }) {
    return this.runs(at => Number.isFinite(lower[at]) && Number.isFinite(upper[at])).map(run => {
      const outline = [...this.points(upper, run), ...this.points(lower, run).reverse()];
      return svg("polygon", { class: `band ${tone} ${run.length === 1 ? "lone" : ""}`, points: outline.join(" ") });
    });
  }

  line({ tone, values }) {
    return this.runs(at => Number.isFinite(values[at])).map(run => {
      const dotsAll = this.x.length <= Plot.MAX_DOTTED_POINTS || run.length === 1;
      const dotted = run.filter(at => dotsAll || at === this.x.length - 1);
      return [
        svg("polyline", { class: `line ${tone}`, points: this.points(values, run).join(" ") }),
        dotted.map(at => svg("circle", { class: `dot ${tone}`, cx: this.px(this.x[at]), cy: this.py(values[at]), r: 3 })),
      ];
    });
  }
}

// lines: [{name, tone, values}] and bands: [{tone, lower, upper}] have a value for each x, and null leaves a gap.
// zones: for each x, the tone that shades it, or true, or false. marks: values of x to flag. most: where the y axis must end.
function chart(given) {
  const options = { xText: String, yText: String, lines: [], bands: [], zones: [], marks: [], most: Infinity, height: 150, ...given };
  const { lines, bands, target, most, height } = options;
  const series = [...lines.map(line => line.values), ...bands.flatMap(band => [band.lower, band.upper])];
  const values = [...series.flat(), target].filter(Number.isFinite);
  if (values.length === 0) return html("p", "quiet", "Every label is in the set.");

  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = high - low < 0.02 ? 0.01 : 0;
  const floor = low < 0 ? -Infinity : 0;
  const yTicks = roundTicks(Math.max(floor, low - margin), Math.min(most, high + margin), height / 45);

  const holder = html("div", "chart");
  holder.style.height = `${height}px`;
  holder.draw = () => holder.replaceChildren(new Plot(options, yTicks, holder.clientWidth).draw());
  const named = lines.filter(line => line.name);
  return html("div", "", holder, named.length > 0 && html("div", "legend", named.map(line => html("span", line.tone, line.name))));
}

// Charts are drawn at their real width, so that their text keeps its size on a narrow screen.
const drawCharts = (parent = document) => parent.querySelectorAll(".chart").forEach(holder => holder.draw());
addEventListener("resize", () => drawCharts());
