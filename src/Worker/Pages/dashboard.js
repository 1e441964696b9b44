"use strict";

const MOST_CARDS = 20, MOST_CLASSES = 8;

// Gravest first, which is also the order of the cards.
const STATUSES = {
  failing: ["bad", "failing"],
  degraded: ["bad", "degraded"],
  stale: ["bad", "stale"],
  drifted: ["warn", "drifted"],
  waiting: ["warn", "waiting for events"],
  warned: ["warn", "ok, with warnings"],
  ok: ["good", "ok"],
};

// A warning, such as that the reservoir looks in-sample, must not hide behind a green banner.
const shownStatus = model => model.status === "ok" && model.warnings.length > 0 ? "warned" : model.status;

const byId = id => document.getElementById(id);
const clock = time => new Date(time).toLocaleTimeString([], { hourCycle: "h23" });
const details = new Map(), drawn = new Map();

async function get(route) {
  const answer = await fetch(route, { signal: AbortSignal.timeout(5000) });
  if (!answer.ok) throw new Error(`${route}: ${answer.status}`);
  return answer.json();
}

// Leaves an unchanged part alone, so that a selection in it survives.
function redraw(id, facts, draw) {
  const key = JSON.stringify(facts);
  if (drawn.get(id) !== key) byId(id).replaceChildren(...draw());
  drawn.set(id, key);
}

function announce(tone, text) {
  byId("verdict").className = `banner ${tone}`;
  redraw("verdict", text, () => [text]);
}

function verdict({ ready, reason, models }) {
  if (!ready) return ["bad", `Unknown: this worker is not ready, so what follows may be out of date. ${reason}`];
  if (models.length === 0) return ["warn", "There are no models yet."];
  const present = Object.entries(STATUSES).filter(([status]) => models.some(model => model.status === status));
  const [worst, [tone]] = present[0];
  const counts = present.map(([status, [, words]]) => {
    const some = models.filter(model => model.status === status), [one, several] = status === "drifted" ? ["has", "have"] : ["is", "are"];
    return some.length === 1 ? `${some[0].name} ${one} ${words}` : `${some.length} models ${several} ${words}`;
  });
  const care = "Trust the sets with care";
  const answer = { ok: "The sets can be trusted, as far as can be seen", drifted: care, warned: care, waiting: "Not yet" };
  return [tone, `${answer[worst] ?? "Do not rely on every set"}: ${counts.join("; ")}.`];
}

function figures(level) {
  const figure = (name, value) => html("div", "", html("dt", "", name), html("dd", "", value));
  return html("dl", "figures",
    figure("Target", percent(1 - level.alpha)),
    figure(`Coverage (${level.coverage.basis})`, `${percent(level.coverage.lower)} to ${percent(level.coverage.upper)}`),
    figure("Threshold", level.classThresholds ? "per class" : level.threshold?.toFixed(4) ?? "all labels"),
    figure("Mean set size", level.meanSetSize.toFixed(2)));
}

function trends(update, history) {
  const of = name => history.map(point => point[name]);
  const shared = { x: history.map(point => Date.parse(point.time)), xText: clock, zones: history.map(point => point.status !== "ok") };
  const line = (label, name) => panel(label, chart({ ...shared, label, lines: [{ tone: "s0", values: of(name) }] }));
  return html("div", "grid",
    panel("Coverage interval and target", chart({
      ...shared, label: "Coverage interval", yText: share => percent(share, 0), most: 1,
      target: 1 - update.levels[0].alpha, bands: [{ tone: "s0", lower: of("lower"), upper: of("upper") }],
    })),
    line("Threshold", "threshold"),
    line("Mean set size", "meanSetSize"));
}

function driftPanel({ detected, pValue, novelShare, features }) {
  const scale = Math.max(1, ...features.map(feature => Math.abs(feature.shift)));
  return panel(detected ? "Drift: features that moved most" : "No drift: largest moves, all within chance",
    bars(features.map(({ name, shift }) => [name, Math.abs(shift) / scale, `${shift < 0 ? "−" : "+"}${Math.abs(shift).toFixed(2)} σ`]),
      detected ? "warn" : "s6"),
    html("p", "quiet", `p ${pValue < 1e-9 ? "< 1e-9" : `= ${pValue.toPrecision(2)}`}; ${percent(novelShare)} of events are novel.`));
}

function sharesPanel(shares) {
  const sorted = Object.entries(shares).sort((a, b) => b[1] - a[1]), rest = sorted.slice(MOST_CLASSES);
  const rows = sorted.slice(0, MOST_CLASSES).map(([name, share]) => [name, share / sorted[0][1], percent(share)]);
  return panel("Estimated class shares", bars(rows),
    rest.length > 0 && html("p", "quiet", `${rest.length} more make up ${percent(rest.reduce((sum, [, share]) => sum + share, 0))}.`));
}

function windowPanel({ window: { events, capacity }, owned }, update) {
  return panel("Window", bars([["events", (events ?? 0) / capacity, `${events ?? "?"} of ${capacity}`]]),
    update && html("p", "quiet", `Update ${update.sequence} at ${new Date(update.time).toLocaleString([], { hourCycle: "h23" })}, `
      + `solved in ${Math.ceil(1000 * update.solver.seconds)}\u00a0ms. Shading marks updates that were not ok.`),
    !owned && html("p", "quiet", "Another worker owns this model."));
}

function card(model, brokers) {
  const [tone, words] = STATUSES[model.status], { update, history } = model.status === "waiting" ? {} : details.get(model.name) ?? {};
  const warnings = model.warnings.filter(warning => warning !== model.reason);
  const content = update
    ? [...update.levels.map(figures), trends(update, history),
      html("div", "grid", driftPanel(update.drift), sharesPanel(update.drift.classShares), windowPanel(model, update))]
    : [html("div", "grid", windowPanel(model)), html("p", "quiet", "To send it a file of events:"),
      html("pre", "", `streamcal send --brokers ${brokers} --model ${model.name} --events events.csv`)];
  return html("section", "card model",
    html("div", "title", html("h2", "", model.name), html("span", `badge ${tone}`, words),
      html("span", "quiet", `method ${model.method}${update ? `, score ${update.score}` : ""}`)),
    html("p", "reason", model.reason), warnings.length > 0 && html("ul", "", warnings.map(warning => html("li", "", warning))), content);
}

const emptyCard = () => html("section", "card", html("h2", "", "Add a model"),
  html("p", "", "Put a folder into the one given as --models. It is picked up within seconds, with no restart."),
  html("pre", "", "my-model/reservoir.csv   features, a label column, and p_<class> for each class\nmy-model/model.json      optional, such as {\"alpha\": 0.05}"));

async function fetchDetails(model) {
  if (model.sequence !== null && !(details.get(model.name)?.update.sequence >= model.sequence)) {
    const route = `v1/models/${encodeURIComponent(model.name)}`;
    const [update, history] = await Promise.all([get(route), get(`${route}/history`)]);
    details.set(model.name, { update, history });
  }
}

async function refresh() {
  const status = await get("v1/status"), order = Object.keys(STATUSES);
  status.models.forEach(model => model.status = shownStatus(model));
  const found = status.models.filter(model => model.name.toLowerCase().includes(byId("filter").value.toLowerCase()));
  const shown = found.toSorted((a, b) => order.indexOf(a.status) - order.indexOf(b.status)).slice(0, MOST_CARDS);
  await Promise.allSettled(shown.map(fetchDetails));
  announce(...verdict(status));
  document.body.classList.toggle("offline", !status.ready);
  byId("filter").hidden = status.models.length < 4 && byId("filter").value === "";
  byId("more").textContent = found.length > shown.length ? `${found.length - shown.length} more, in no worse a state, are not shown.` : "";
  byId("rejections").hidden = status.rejections.length === 0;
  redraw("brokers", status.brokers, () => [`brokers ${status.brokers}`]);
  redraw("problems", status.reloadErrors, () => status.reloadErrors.map(error => html("p", "banner warn", `Not loaded: ${error}`)));
  redraw("models", [shown, status.models.length, shown.map(model => details.get(model.name)?.update.sequence)],
    () => status.models.length === 0 ? [emptyCard()] : shown.map(model => card(model, status.brokers)));
  redraw("rejections", status.rejections, () => [html("h2", "", "Recent rejections on this worker, without repeats"),
    ...status.rejections.filter((each, at, all) => at === 0 || each.reason !== all[at - 1].reason).slice(0, 10).map(each => html("p", "", each.reason, html("br"),
      html("span", "quiet", `${clock(each.time)} · ${each.model ?? "no model"} · ${each.origin}`)))]);
  drawCharts();
}

async function keepFresh() {
  try {
    await refresh();
  } catch {
    announce("bad", "Unknown: the worker does not answer, so what follows is out of date.");
    document.body.classList.add("offline");
  }
  setTimeout(keepFresh, 1000);
}

keepFresh();
