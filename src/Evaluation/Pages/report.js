const result = JSON.parse(document.getElementById("result").textContent);
const methods = [...new Set(result.results.map(each => each.method))];
const toneOf = method => `s${methods.indexOf(method) % 7}`;
const target = alpha => `${+(100 * (1 - alpha)).toFixed(4)}%`;
const wholePercent = share => `${+(100 * share).toFixed(1)}%`;
const points = gap => `${(100 * gap).toFixed(1)} points`;
const section = (title, ...content) => html("section", "card", html("h2", "", title), ...content);

const YARDSTICKS = "Three yardsticks: frozen is a threshold from the reservoir that is never updated, naive trusts the model's "
  + "probabilities, and supervised is given the true labels of its window.";
const DECISION_TONES = { "use": "good", "not-enough": "warn", "do-not-use": "bad" };
const STATUS_TONES = { drifted: "warn", degraded: "bad" };

// Each cell carries its heading, which the phone's layout shows in place of the top row.
function figures(headings, rows) {
  const holder = table("numbers", headings, rows);
  for (const cell of holder.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
  return holder;
}

// Marks a coverage that falls short of its target by more than chance explains.
function judged(coverage, alpha, events) {
  if (coverage === null) return html("td", "", "–");
  const shortfall = 1 - alpha - coverage;
  const isBeyondChance = shortfall > 2 * Math.sqrt(alpha * (1 - alpha) / events);
  const tone = shortfall > 0.05 ? "bad" : "warn";
  return html("td", isBeyondChance ? tone : "", percent(coverage));
}

function verdictSection() {
  const { decision, headline, reasons, settings } = result.verdict;
  const members = Object.entries(settings).map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  return html("section", `card verdict ${DECISION_TONES[decision] ?? ""}`,
    html("h2", "", headline),
    html("ul", "", reasons.map(reason => html("li", "", reason))),
    html("h3", "", "The settings behind this verdict, for model.json. Add any others that this run had."),
    html("pre", "", `{${members.join(", ")}}`));
}

function findingsSection() {
  const item = ({ code, message, status, share }) => html("li", STATUS_TONES[status] ?? "",
    html("code", "", code), html("span", "quiet", ` in ${wholePercent(share)} of the updates`), html("p", "", message));
  return section(`Findings of ${result.verdict.method}`, result.findings.length === 0
    ? html("p", "", "None, in any update.")
    : html("ul", "findings", result.findings.map(item)));
}

// The coverage of each class or segment, the worst first.
function groupTable(title, heading, counts, field, alpha, results) {
  const best = results.find(each => each.method === result.verdict.method);
  const coverageOf = name => best[field][name] ?? Infinity;
  const names = Object.keys(counts).sort((a, b) => coverageOf(a) - coverageOf(b));
  const row = name => [name, String(counts[name]), ...results.map(each => judged(each[field][name], alpha, counts[name]))];
  return names.length === 0 ? [] : [
    html("h3", "", `${title}, the worst for ${best.method} first`),
    figures([heading, "Events", ...results.map(each => each.method)], names.map(row)),
  ];
}

function eventTicks(x) {
  return x.length > 1 ? roundTicks(x[0], x.at(-1), 4).filter(tick => tick >= x[0] && tick <= x.at(-1)) : x;
}

function timelineCharts(alpha, results) {
  const [first] = results;
  const series = (each, name) => each.timeline.map(point => point[name]);
  const lines = name => results.map(each => ({ name: each.method, tone: toneOf(each.method), values: series(each, name) }));
  const x = series(first, "events");
  const shared = { x, xTicks: eventTicks(x), height: 230 };
  return html("div", "grid",
    panel(`Coverage by event, and the estimate of ${first.method} as a band`, chart({
      ...shared, label: "Coverage over time", lines: lines("coverage"), target: 1 - alpha, yText: wholePercent, most: 1,
      bands: [{ tone: toneOf(first.method), lower: series(first, "lower"), upper: series(first, "upper") }],
    })),
    panel("Mean set size by event", chart({ ...shared, label: "Set size over time", lines: lines("meanSetSize") })));
}

function replayLevel(alpha, results) {
  const row = each =>
    [each.method, judged(each.coverage, alpha, result.judged), points(each.gap), each.meanSetSize.toFixed(2), percent(each.emptyShare)];
  return section(`Target coverage ${target(alpha)}`,
    figures(["Method", "Coverage", "Gap", "Set size", "Empty sets"], results.map(row)),
    html("p", "quiet", "Coverage is the share of sets that held the true label. The gap is how far from the target it typically was, "
      + `over the stream. Colour marks a shortfall beyond chance. ${YARDSTICKS}`),
    timelineCharts(alpha, results),
    html("p", "quiet", `Each point is the mean over about the ${result.window} events before it, or more where labels are few.`),
    groupTable("Coverage by class", "Class", result.classEvents, "classCoverage", alpha, results),
    groupTable(`Coverage by ${result.segmentBy}`, "Segment", result.segmentEvents, "segmentCoverage", alpha, results));
}

function driftSection() {
  const x = result.drift.map(point => point.events);
  const zones = result.drift.map(point => point.detected);
  const shared = { x, xTicks: eventTicks(x), zones };
  const line = read => [{ tone: "s6", values: result.drift.map(read) }];
  const evidence = point => Math.min(20, -Math.log10(point.pValue));
  return section("Drift",
    html("p", "",
      `${percent(zones.filter(Boolean).length / x.length, 0)} of the windows differed from the reservoir. The charts shade any that did.`),
    html("div", "grid",
      panel("Evidence of drift by event (−log₁₀ p); alarm at the dashes",
        chart({ ...shared, label: "Evidence of drift", target: 5, lines: line(evidence) })),
      panel("Share of events that are unlike any in the reservoir",
        chart({ ...shared, label: "Unfamiliar events", yText: wholePercent, most: 1, lines: line(point => point.novelShare) }))));
}

function splitsLevel(alpha, results) {
  const spread = ({ mean, lowerQuartile, upperQuartile }, text) => `${text(mean)} (${text(lowerQuartile)} to ${text(upperQuartile)})`;
  const x = [...new Set(results.map(each => each.window))].map(Math.log);
  const series = (method, name, part) => results.filter(each => each.method === method).map(each => each[name][part]);
  const plot = (label, name, extra) => panel(`${label} by window size, with the quartiles of ${methods[0]}`, chart({
    label, x, xTicks: x, xText: size => String(Math.round(Math.exp(size))), height: 230, yText: wholePercent, most: 1, ...extra,
    lines: methods.map(method => ({ name: method, tone: toneOf(method), values: series(method, name, "mean") })),
    bands: [{ tone: "s0", lower: series(methods[0], name, "lowerQuartile"), upper: series(methods[0], name, "upperQuartile") }],
  }));
  const row = each =>
    [each.method, String(each.window), spread(each.coverage, percent),
      spread(each.meanSetSize, size => size.toFixed(2)), points(each.gap.mean)];
  return section(`Target coverage ${target(alpha)}`,
    html("div", "grid", plot("Gap from the target", "gap"), plot("Coverage", "coverage", { target: 1 - alpha })),
    figures(["Method", "Window", "Coverage", "Set size", "Gap"], results.map(row)),
    html("p", "quiet", `Means, with interquartile ranges. The gap is a split's distance from the target. ${YARDSTICKS}`));
}

function levels(draw) {
  const alphas = [...new Set(result.results.map(each => each.alpha))];
  return alphas.map(alpha => draw(alpha, result.results.filter(each => each.alpha === alpha)));
}

const isReplay = result.mode === "replay";
const protocol = isReplay
  ? `${result.judged} of ${result.events} events were judged by their labels, each under the threshold in force before it came. `
    + `The window held ${result.window} events, and was solved after every ${result.every}.`
  : `${result.splits} random splits of ${result.events} events (seed ${result.seed}), each tested on ${result.tested} events `
    + "that its window does not hold.";

document.querySelector("main").append(
  verdictSection(), html("p", "quiet", protocol), findingsSection(),
  ...isReplay ? [...levels(replayLevel), driftSection()] : levels(splitsLevel));
drawCharts();
