const result = JSON.parse(document.getElementById("result").textContent);
const methods = [...new Set(result.results.map(each => each.method))];
const toneOf = method => `s${methods.indexOf(method) % 7}`;
const target = alpha => percent(1 - alpha, Number.isInteger(+(100 * alpha).toFixed(6)) ? 0 : 2);
const wholePercent = share => `${+(100 * share).toFixed(1)}%`;
const section = (title, ...content) => html("section", "card", html("h2", "", title), ...content);

const LEGEND = "frozen is split conformal on the reservoir, never updated. naive takes the model at its word. "
  + "supervised sees the window's true labels, and so marks the limit.";

// Marks a coverage that falls short of its target by more than chance explains.
function judged(coverage, alpha, events) {
  if (coverage === null) return html("td", "", "–");
  const shortfall = (1 - alpha - coverage) / Math.sqrt(alpha * (1 - alpha) / events);
  return html("td", shortfall > 2 ? (1 - alpha - coverage > 0.05 ? "bad" : "warn") : "", percent(coverage));
}

function replayLevel(alpha, results) {
  const [first] = results, of = (each, name) => each.timeline.map(point => point[name]), x = of(first, "events");
  const lines = name => results.map(each => ({ name: each.method, tone: toneOf(each.method), values: of(each, name) }));
  const shared = { x, xTicks: eventTicks(x), height: 230 };
  const classes = Object.entries(result.classEvents).sort(([a], [b]) => (first.classCoverage[a] ?? 2) - (first.classCoverage[b] ?? 2));
  const seen = classes.filter(([, events]) => events > 0).map(([name]) => name);
  return section(`Target coverage ${target(alpha)}`,
    table("numbers", ["Method", "Coverage", "Mean set size", "Empty sets"],
      results.map(each => [each.method, judged(each.coverage, alpha, result.judged), each.meanSetSize.toFixed(2), percent(each.emptyShare)])),
    html("p", "quiet", `${LEGEND} Colour marks a shortfall beyond two standard errors.`),
    html("div", "grid",
      panel(`Coverage by event, with the target and the interval of ${first.method}`, chart({
        ...shared, label: "Coverage over time", lines: lines("coverage"), target: 1 - alpha, yText: wholePercent, most: 1,
        bands: [{ tone: toneOf(first.method), lower: of(first, "lower"), upper: of(first, "upper") }],
      })),
      panel("Mean set size by event", chart({ ...shared, label: "Set size over time", lines: lines("meanSetSize") }))),
    html("p", "quiet", `Each point is the mean over about the ${result.window} events before it.`),
    html("div", "grid", panel(`Coverage by class, the worst for ${first.method} first`,
      chart({
        label: "Coverage by class", x: seen.map((_, at) => at), categories: true,
        xText: at => seen[at].slice(0, 16), target: 1 - alpha, yText: wholePercent, most: 1, height: 200,
        lines: results.map(each => ({ name: each.method, tone: toneOf(each.method), values: seen.map(name => each.classCoverage[name]) })),
      }),
      table("numbers", ["Class", "Events", ...results.map(each => each.method)],
        classes.map(([name, events]) => [name, String(events), ...results.map(each => judged(each.classCoverage[name], alpha, events))])))));
}

function eventTicks(x) {
  return x.length > 1 ? roundTicks(x[0], x.at(-1), 4).filter(tick => tick >= x[0] && tick <= x.at(-1)) : x;
}

function driftSection() {
  const x = result.drift.map(point => point.events), shared = { x, xTicks: eventTicks(x), zones: result.drift.map(point => point.detected) };
  const line = read => [{ tone: "s6", values: result.drift.map(read) }];
  return section("Drift",
    html("p", "", `Drift was detected in ${percent(shared.zones.filter(Boolean).length / x.length, 0)} of the windows, which are shaded.`),
    html("div", "grid",
      panel("Evidence by event: −log₁₀ p, up to 20; the dashes mark the alarm",
        chart({ ...shared, label: "Evidence of drift", target: 5, lines: line(point => Math.min(20, -Math.log10(point.pValue))) })),
      panel("Share of novel events", chart({ ...shared, label: "Novel events", yText: wholePercent, most: 1, lines: line(point => point.novelShare) }))),
    result.warnings.length > 0 && html("ul", "", result.warnings.map(warning => html("li", "", `Last window: ${warning}`))));
}

function splitsLevel(alpha, results) {
  const spread = ({ mean, lowerQuartile, upperQuartile }, text) => `${text(mean)} (${text(lowerQuartile)} to ${text(upperQuartile)})`;
  const sizes = [...new Set(results.map(each => each.window))], x = sizes.map(Math.log);
  const series = (method, read) => results.filter(each => each.method === method).map(read);
  const plot = (label, name, extra) => panel(`${label} by window size, with the quartiles of ${methods[0]}`, chart({
    label, x, xTicks: x, xText: size => String(Math.round(Math.exp(size))), height: 230, yText: wholePercent, most: 1, ...extra,
    lines: methods.map(method => ({ name: method, tone: toneOf(method), values: series(method, each => each[name].mean) })),
    bands: [{ tone: "s0", lower: series(methods[0], each => each[name].lowerQuartile), upper: series(methods[0], each => each[name].upperQuartile) }],
  }));
  return section(`Target coverage ${target(alpha)}`,
    html("div", "grid", plot("Gap from the target", "gap"), plot("Coverage", "coverage", { target: 1 - alpha })),
    table("numbers", ["Method", "Window", "Coverage", "Mean set size", "Gap"], results.map(each =>
      [each.method, String(each.window), spread(each.coverage, percent), spread(each.meanSetSize, size => size.toFixed(2)), percent(each.gap.mean)])),
    html("p", "quiet", `Means, with interquartile ranges. ${LEGEND}`));
}

const levels = draw => [...new Set(result.results.map(each => each.alpha))].map(alpha => draw(alpha, result.results.filter(each => each.alpha === alpha)));

document.querySelector("main").append(...result.mode === "replay"
  ? [html("p", "", `${result.judged} of ${result.events} events were judged, each by the threshold in force before it came. `
      + `Window ${result.window}, solved every ${result.every} events, score ${result.score}.`), ...levels(replayLevel), driftSection()]
  : [html("p", "", `${result.splits} random splits of ${result.events} events (seed ${result.seed}), each tested on ${result.tested} events `
      + `that its window does not hold. Score ${result.score}.`), ...levels(splitsLevel)]);
drawCharts();
