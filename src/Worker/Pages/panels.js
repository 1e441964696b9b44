// The figures and tables of one update.
import { count, interval, shortPercent } from "./text.js";
import { hasFinding, isEstimateInDoubt, isStarting } from "./verdicts.js";

const MAX_ROWS = 8;

// How far under the target a row is coloured, once its finding is raised. They are the findings' own margins.
// A starting update has no such finding, so its classes go by the margin alone.
const CLASS_MARGIN = 0.15;
const SEGMENT_MARGIN = 0.05;

const ESTIMATE_NOTES = {
  "held-out": "without labels, from the reservoir",
  "loss-budget": "a wide bound, without labels",
  "theorem": "a loose bound that assumes no drift",
  "supervised": "from the events' own labels",
};

const targetOf = level => 1 - level.alpha;

const thresholdText = threshold => threshold?.toFixed(4) ?? "every label";

function figure(name, value, note, tone) {
  return html("div", "", html("dt", "", name), html("dd", tone, value), note && html("dd", "quiet", note));
}

function estimateNote(model, level) {
  if (hasFinding(model, "labels-disagree")) return "the labels disagree: go by them";
  if (isEstimateInDoubt(model)) return "in doubt: see the findings";
  if (model.status === "stale") return "as of the last events";
  return isStarting(model) ? "if traffic is like the reservoir" : ESTIMATE_NOTES[level.coverage.basis];
}

function measuredFigure(model, { measured, alpha }) {
  const isRefuted = hasFinding(model, "labels-disagree") && measured.coverage < 1 - alpha;
  const fallsShort = measured.upper < 1 - alpha;
  const note = `${interval(measured)}, on ${count(measured.labels, "label")}`;
  return figure("Measured coverage", percent(measured.coverage), note, isRefuted ? "bad" : fallsShort && "warn");
}

function thresholdFigure(model, level) {
  const name = isStarting(model) ? "Starting threshold" : "Threshold";
  if (level.classThresholds) return figure(name, "per class");
  if (Object.values(level.segments ?? {}).some(segment => segment.threshold !== undefined)) return figure(name, "per segment");
  return figure(name, thresholdText(level.threshold), level.correction ? "corrected by late labels" : null);
}

export function figures(model, level) {
  const sizeNote = level.emptyShare > 0 ? `${percent(level.emptyShare)} of sets are empty` : "on average";
  return html("dl", "figures",
    figure("Target coverage", shortPercent(targetOf(level))),
    figure("Estimated coverage", interval(level.coverage), estimateNote(model, level)),
    level.measured && measuredFigure(model, level),
    figure("Labels in a set", level.meanSetSize.toFixed(2), sizeNote),
    thresholdFigure(model, level));
}

function meterCell(share, text, tone, target) {
  const fill = html("div", "fill");
  fill.style.width = percent(Math.min(1, share));
  const track = html("div", "track", fill);
  if (target !== undefined) {
    const goal = html("div", "goal");
    goal.style.left = percent(target);
    track.append(goal);
  }
  return html("td", tone, html("div", "meter", track, html("span", "", text)));
}

// groups: [{name, size, coverages}], with a coverage for each level. Those with the lowest are shown.
function coverageTable({ title, headings, plural, groups, levels, margin }) {
  const lowest = group => Math.min(...levels.map((level, at) => (group.coverages[at] ?? Infinity) - targetOf(level)));
  const shown = groups.toSorted((a, b) => lowest(a) - lowest(b)).slice(0, MAX_ROWS);
  const cell = (coverage, level) => {
    if (!Number.isFinite(coverage)) return "unknown";
    return meterCell(coverage, percent(coverage, 0), coverage < targetOf(level) - margin && "warn", targetOf(level));
  };
  const rows = shown.map(group => [group.name, group.size, ...levels.map((level, at) => cell(group.coverages[at], level))]);
  const grid = table("groups", [...headings, ...levels.map(level => `Target ${shortPercent(targetOf(level))}`)], rows);
  grid.style.setProperty("--meters", levels.length);
  return panel(title, grid,
    groups.length > shown.length && html("p", "quiet", `These are the ${shown.length} lowest of ${groups.length} ${plural}.`));
}

function classesPanel(model, { classes, levels, drift }) {
  const shares = new Map(Object.entries(drift.classShares));
  return levels[0].classCoverage && coverageTable({
    title: "Estimated coverage by class",
    headings: ["Class", "Share"],
    plural: "classes",
    groups: classes.map((name, at) =>
      ({ name, size: percent(shares.get(name) ?? 0), coverages: levels.map(level => level.classCoverage?.[at]) })),
    levels,
    margin: hasFinding(model, "class-undercovered") || isStarting(model) ? CLASS_MARGIN : Infinity,
  });
}

function segmentsPanel(model, { segmentBy, levels, window }) {
  const segments = Object.entries(levels[0].segments ?? {});
  return segments.length > 0 && coverageTable({
    title: "Estimated coverage by segment",
    headings: [segmentBy, window.size > 0 ? "Events" : "Rows"],
    plural: "segments",
    groups: segments.map(([name, { events }]) =>
      ({ name, size: events.toLocaleString("en"), coverages: levels.map(level => level.segments?.[name]?.coverage) })),
    levels,
    margin: hasFinding(model, "segment-undercovered") ? SEGMENT_MARGIN : Infinity,
  });
}

function driftPanel({ detected, novelShare, features }) {
  const scale = Math.max(1, ...features.map(feature => Math.abs(feature.shift)));
  const signed = shift => `${shift < 0 ? "−" : "+"}${Math.abs(shift).toFixed(2)}`;
  const rows = features.map(({ name, shift }) => [name, meterCell(Math.abs(shift) / scale, signed(shift), detected ? "info" : "idle")]);
  return panel(detected ? "Features that moved most" : "No drift: these moves are within chance",
    rows.length > 0 && table("groups", ["Feature", "Standard deviations"], rows),
    html("p", "quiet", `${percent(novelShare)} of events are unlike any row of the reservoir. About 1% is usual.`));
}

export function tables(model, update) {
  const hasEvents = update.window.size > 0;
  return html("div", "grid", classesPanel(model, update), segmentsPanel(model, update), hasEvents && driftPanel(update.drift));
}
