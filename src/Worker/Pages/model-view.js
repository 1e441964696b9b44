// One model or version: its verdict and findings, and when it is open, all the rest.
import { getDetails, now } from "./api.js";
import { redraw } from "./dom.js";
import { PERIODS, historyCharts, isLong } from "./history.js";
import { figures, tables } from "./panels.js";
import { age, count, interval, shortPercent } from "./text.js";
import { findingTone, gravestFirst, hasThreshold, isEstimateInDoubt, isStarting } from "./verdicts.js";

// The statuses that the worker gives, which no finding need explain.
const WORKER_STATUSES = ["waiting", "stale", "failing"];

function coverageAtGlance(model) {
  const [{ alpha, coverage, measured }] = model.levels;
  const estimate = isEstimateInDoubt(model) ? "estimate in doubt" : `estimated ${interval(coverage)}`;
  return [`target ${shortPercent(1 - alpha)}`, estimate, measured && `measured ${percent(measured.coverage)}`];
}

function findingsList({ status, reason, findings }) {
  const needsReason = WORKER_STATUSES.includes(status) || (status !== "ok" && findings.length === 0);
  const isRepeated = findings.some(finding => reason.includes(finding.message));
  return [
    needsReason && !isRepeated && html("p", "", reason),
    findings.length > 0 && html("ul", "findings",
      gravestFirst(findings).map(finding => html("li", findingTone(finding), html("code", "", finding.code), " ", finding.message))),
  ];
}

function source(model, { size }) {
  if (isStarting(model)) return "The threshold rests on the reservoir alone, until enough events have come.";
  if (size === 0) return "The threshold rests on no events.";
  const room = size < model.window.capacity ? `, of up to ${model.window.capacity.toLocaleString("en")}` : "";
  return `The threshold rests on the last ${count(size, "event")}${room}.`;
}

function provenance(model, { window, method, score }) {
  return `${source(model, window)} Method ${method}, score ${score}, status ${model.status}.`;
}

function sendHint(model, brokers) {
  return [
    html("p", "quiet", "To send it a file of events:"),
    html("pre", "", `streamcal send --brokers ${brokers} --model ${model.name} --events events.csv`),
  ];
}

export class ModelView {
  #toggle = html("button");
  #badge = html("span");
  #glance = html("span", "glance quiet");
  #findings = html("div");
  #update = html("div");
  #period = html("select", "", PERIODS.map(([name, length]) => new Option(name, length)));
  #history = html("div");
  #foot = html("div");
  #body = html("div", "", this.#update, this.#history, this.#period, this.#foot);

  #model;
  #brokers;
  #details = null;
  #failedToLoad = false;
  #opensByDefault = false;
  #chosenOpen = null;

  element = html("article", "model",
    html("div", "title", html("h2", "", this.#toggle), this.#badge, this.#glance), this.#findings, this.#body);

  constructor(name) {
    this.element.dataset.name = name;
    this.#toggle.textContent = name;
    this.#period.ariaLabel = "Period of the charts";
    this.#period.onchange = () => this.#draw();
    this.#toggle.onclick = () => {
      this.#chosenOpen = !this.#isOpen;
      this.#draw();
      this.loadDetails();
    };
  }

  get #isOpen() {
    return this.#chosenOpen ?? this.#opensByDefault;
  }

  show(model, brokers, opensByDefault) {
    this.#model = model;
    this.#brokers = brokers;
    this.#opensByDefault = opensByDefault;
    this.#draw();
  }

  // Only an open view asks for its update and history, so a long list costs one request.
  async loadDetails() {
    // A rebuilt deployment counts its sequence afresh, so any difference is a change.
    const stamp = `${this.#model.sequence} ${this.#model.updated}`;
    if (!this.#isOpen || !hasThreshold(this.#model) || this.#details?.stamp === stamp) return;

    const details = await getDetails(this.#model.name).catch(() => null);
    this.#failedToLoad = details === null;
    if (details) this.#details = { ...details, stamp };
    this.#draw();
  }

  #draw() {
    const model = this.#model;
    const glance = [
      !this.#isOpen && hasThreshold(model) && coverageAtGlance(model),
      model.newestEvent && `newest event ${age(model.newestEvent, now())}`,
    ].flat().filter(Boolean).join(" · ");

    this.element.classList.toggle("open", this.#isOpen);
    this.#toggle.ariaExpanded = String(this.#isOpen);
    this.#badge.className = `badge ${model.verdict.tone}`;
    this.#body.hidden = !this.#isOpen;
    redraw(this.#badge, model.verdict.badge, () => model.verdict.badge);
    redraw(this.#glance, glance, () => glance);
    redraw(this.#findings, [model.status, model.reason, model.findings], () => findingsList(model));
    if (this.#isOpen) this.#drawBody();
    else this.#forgetBody();
  }

  #drawBody() {
    const model = this.#model;
    const details = hasThreshold(model) ? this.#details : null;
    const facts = [details?.stamp, model.status, model.findings.map(finding => finding.code)];
    const awaitsFirstEvent = model.status === "waiting" && !model.window.events;

    this.#period.hidden = !(details && isLong(details.history));
    redraw(this.#update, facts, () =>
      details && [details.update.levels.map(level => figures(model, level)), tables(model, details.update)]);
    redraw(this.#history, [details?.stamp, this.#period.value], () => details && historyCharts(details, Number(this.#period.value)));
    redraw(this.#foot, [facts, awaitsFirstEvent, this.#failedToLoad], () => [
      this.#failedToLoad && html("p", "banner warn", "The latest figures of this model could not be fetched. Trying again."),
      details && html("p", "quiet", provenance(model, details.update)),
      awaitsFirstEvent && sendHint(model, this.#brokers),
    ]);
  }

  // Old figures must not flash when the view is opened again.
  #forgetBody() {
    this.#details = null;
    for (const part of [this.#update, this.#history, this.#foot]) redraw(part, null, () => null);
  }
}
