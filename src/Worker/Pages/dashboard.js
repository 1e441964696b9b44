// Asks the worker for its status, again and again, and keeps the page in step.
import { getStatus } from "./api.js";
import { redraw } from "./dom.js";
import { ModelList } from "./model-list.js";
import { clock, count } from "./text.js";
import { hasFinding, overallVerdict, withVerdicts } from "./verdicts.js";

const MIN_PAUSE_MS = 1000;
const MAX_PAUSE_MS = 15_000;
const PAUSE_PER_MODEL_MS = 10;
const MIN_MODELS_TO_FILTER = 4;
const MAX_REJECTIONS = 10;

const byId = id => document.getElementById(id);
const filter = byId("filter");
const list = new ModelList(byId("models"));

let status = null;
let isReachable = true;

function announce({ tone, advice, detail }) {
  byId("verdict").className = `banner ${tone}`;
  redraw(byId("verdict"), [advice, detail], () => [advice, detail && html("span", "counts", detail)]);
}

function firstModelHint() {
  return html("section", "card",
    html("h2", "", "Add a model"),
    html("p", "", "Put a folder into the one given as --models. It is picked up within seconds, with no restart."),
    html("pre", "", "my-model/reservoir.csv   features, a label column, and p_<class> for each class\n"
      + 'my-model/model.json      optional, such as {"alpha": 0.05}'));
}

function listNote(total, found, leftOut) {
  if (total === 0) return firstModelHint();
  if (found === 0) return html("p", "quiet", "No model has such a name or finding.");
  return leftOut > 0 && html("p", "quiet", `Not shown: ${count(leftOut, "more model")}, in no worse a state. Search to find one.`);
}

function rejectionsList(rejections) {
  const isFirstOfKind = (rejection, at) => rejections.findIndex(other => other.reason === rejection.reason) === at;
  return [
    html("h2", "", "Recent rejections on this worker, without repeats"),
    rejections.filter(isFirstOfKind).slice(0, MAX_REJECTIONS).map(({ reason, time, model, origin }) =>
      html("p", "", reason, html("br"), html("span", "quiet", `${clock(time)} · ${model ?? "no model"} · ${origin}`))),
  ];
}

function drawModels(models) {
  const sought = filter.value.trim().toLowerCase();
  const found = models.filter(model => model.name.toLowerCase().includes(sought) || hasFinding(model, sought));
  const leftOut = list.show(found, status.brokers, model => model.name.toLowerCase() === sought);
  const counts = [models.length, found.length, leftOut];
  filter.hidden = models.length < MIN_MODELS_TO_FILTER && filter.value === "" && document.activeElement !== filter;
  redraw(byId("note"), counts, () => listNote(...counts));
}

function draw() {
  const models = withVerdicts(status?.models ?? []);
  const unreachable = { tone: "bad", advice: "Unknown: the worker does not answer, so what follows is out of date." };
  announce(isReachable ? overallVerdict(status, models) : unreachable);
  document.body.classList.toggle("offline", !isReachable || !status.ready);
  if (status === null) return;

  drawModels(models);
  byId("rejections").hidden = status.rejections.length === 0;
  redraw(byId("brokers"), status.brokers, () => `brokers ${status.brokers}`);
  redraw(byId("problems"), status.reloadErrors, () => status.reloadErrors.map(error => html("p", "banner warn", `Not loaded: ${error}`)));
  redraw(byId("rejections"), status.rejections, () => rejectionsList(status.rejections));
}

async function refresh() {
  try {
    const answer = await getStatus().catch(() => null);
    isReachable = answer !== null;
    status = answer ?? status;
    draw();
    if (isReachable) await list.loadDetails();
  } catch (error) {
    // An old verdict must not stand as if it were current.
    announce({ tone: "bad", advice: "Unknown: this page cannot show the worker's answer. Reload it." });
    throw error;
  } finally {
    const pause = PAUSE_PER_MODEL_MS * (status?.models?.length ?? 0);
    setTimeout(refresh, Math.min(MAX_PAUSE_MS, Math.max(MIN_PAUSE_MS, pause)));
  }
}

filter.value = new URLSearchParams(location.search).get("model") ?? "";
filter.oninput = () => {
  draw();
  list.loadDetails();
};
refresh();
