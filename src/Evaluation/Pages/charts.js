// Elements and charts for the dashboard and the report. Text only ever enters the page as text nodes.
"use strict";

function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.flat().filter(child => child !== null && child !== undefined && child !== false));
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;

const panel = (title, ...content) => html("div", "", html("h3", "", title), ...content);

// rows: [name, share of the track, text]
function bars(rows, tone = "") {
  return html("div", `bars ${tone}`, rows.flatMap(([name, share, text]) => {
    const fill = html("div");
    fill.style.width = percent(Math.min(1, share));
    return [Object.assign(html("span", "", name), { title: name }), html("div", "track", fill), html("span", "", text)];
  }));
}

function table(className, headings, rows) {
  const cell = value => value instanceof Node ? value : html("td", "", value);
  return html("div", "scroll", html("table", className,
    html("tr", "", headings.map(heading => html("th", "", heading))), rows.map(row => html("tr", "", row.map(cell)))));
}

function roundTicks(low, high, count) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough), first = Math.floor(low / step + 1e-9);
  return Array.from({ length: Math.ceil(high / step - 1e-9) - first + 1 }, (_, at) => Number(((first + at) * step).toPrecision(10)));
}

// lines: [{name, tone, values}], bands: [{tone, lower, upper}], zones: one truth value for each x. A null value leaves a gap.
// With categories, x is 0, 1, 2 and so on, and each line is a dot in every category.
function chart({ label, x, xTicks, xText = String, yText = String, lines = [], bands = [], zones = [], target, most = Infinity, height = 150, categories }) {
  const all = [...lines.flatMap(line => line.values), ...bands.flatMap(band => [...band.lower, ...band.upper]), target].filter(Number.isFinite);
  if (all.length === 0) return html("p", "quiet", "Every label is in the set.");
  const [least, greatest] = [Math.min(...all), Math.max(...all)], margin = greatest - least < 0.02 ? 0.01 : 0;
  const ticks = roundTicks(Math.max(0, least - margin), Math.min(most, greatest + margin), height / 45);
  const holder = html("div", "chart");
  holder.style.height = `${height}px`;
  holder.draw = () => {
    const [left, right, top, bottom] = [42, holder.clientWidth - 6, 6, height - 20], span = x.at(-1) - x[0], pad = categories ? 0.5 : 0;
    const slot = (right - left) / x.length, dodge = line => categories ? (lines.indexOf(line) - (lines.length - 1) / 2) * Math.min(14, slot / 8) : 0;
    const px = value => span > 0 ? left + (right - left) * (value - x[0] + pad) / (span + 2 * pad) : (left + right) / 2;
    const py = value => bottom - (bottom - top) * (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
    const points = values => values.map((value, at) => `${px(x[at]).toFixed(1)},${py(value).toFixed(1)}`);
    const across = (value, className) => svg("line", { class: className, x1: left, x2: right, y1: py(value), y2: py(value) });
    const path = values => points(values).map((point, at) => values[at] === null ? "" : (at > 0 && values[at - 1] !== null ? "L" : "M") + point);
    const zone = at => `M${px(x[at])},${top}H${at + 1 < x.length ? px(x[at + 1]) : px(x[at]) + 6}V${bottom}H${px(x[at])}Z`;
    const stride = categories && Math.ceil(8 * (1 + Math.max(...x.map(at => xText(at).length))) / slot);
    const marks = categories ? x.filter(at => at % stride === 0) : xTicks ?? (span > 0 ? [x[0], x.at(-1)] : x.slice(0, 1));
    const anchor = value => categories ? "middle" : px(value) < left + 20 ? "start" : px(value) > right - 20 ? "end" : "middle";
    holder.replaceChildren(svg("svg", { width: "100%", height, role: "img", "aria-label": label },
      svg("path", { class: "zone", d: zones.map((on, at) => on ? zone(at) : "").join("") }),
      ...ticks.flatMap(tick => [across(tick, "rule"), svg("text", { x: left - 6, y: py(tick) + 4, "text-anchor": "end" }, yText(tick))]),
      ...marks.map(mark => svg("text", { x: px(mark), y: height - 4, "text-anchor": anchor(mark) }, xText(mark))),
      ...bands.map(band => span > 0
        ? svg("polygon", { class: `band ${band.tone}`, points: [...points(band.upper), ...points(band.lower).reverse()].join(" ") })
        : svg("rect", { class: `band ${band.tone}`, x: px(x[0]) - 8, width: 16, y: py(band.upper[0]), height: py(band.lower[0]) - py(band.upper[0]) })),
      ...(target === undefined ? [] : [across(target, "target")]),
      ...lines.toReversed().flatMap(line => [
        svg("path", { class: `line ${line.tone}`, d: categories ? "" : path(line.values).join("") }),
        ...line.values.flatMap((value, at) => value === null || (!categories && x.length > 12 && at < x.length - 1) ? []
          : [svg("circle", { class: `dot ${line.tone}`, cx: px(x[at]) + dodge(line), cy: py(value), r: 3 })]),
      ])));
  };
  const named = lines.filter(line => line.name);
  return html("div", "", holder, named.length > 0 && html("div", "legend", named.map(line => html("span", line.tone, line.name))));
}

// Charts are drawn at their real width, so that their text keeps its size on a narrow screen.
const drawCharts = () => document.querySelectorAll(".chart").forEach(holder => holder.draw());
addEventListener("resize", drawCharts);
