// Charts of a model's first level over time.
import { clock, dayAndClock, shortPercent } from "./text.js";

const HOUR_MS = 3_600_000;

export const PERIODS = [["The last day", Infinity], ["The last hour", HOUR_MS]];

const ZONE_TONES = { drifted: "idle", degraded: "bad" };

const timeOf = point => Date.parse(point.time);

const spanOf = points => timeOf(points.at(-1)) - timeOf(points[0]);

export const isLong = history => history.length > 0 && spanOf(history) > HOUR_MS;

function key(points, marks) {
  const entry = (className, text) => html("span", className, text);
  const hasStatus = status => points.some(point => point.status === status);
  return html("div", "legend key",
    entry("area s0", "estimated coverage"),
    points.some(point => Number.isFinite(point.measured)) && entry("s1", "measured coverage"),
    entry("dashes", "target"),
    marks.length > 0 && entry("flag s2", "new reservoir"),
    hasStatus("drifted") && entry("area idle", "drift"),
    hasStatus("degraded") && entry("area bad", "coverage at risk"));
}

export function historyCharts({ update, history }, period) {
  const points = history.filter(point => timeOf(point) >= timeOf(history.at(-1)) - period);
  if (points.length < 2) return null;

  const column = name => points.map(point => point[name]);
  const marks = points.filter((point, at) => at > 0 && point.reservoir !== points[at - 1].reservoir).map(timeOf);
  const shared = {
    x: points.map(timeOf),
    xText: spanOf(points) > 6 * HOUR_MS ? dayAndClock : clock,
    zones: points.map(point => ZONE_TONES[point.status]),
    marks,
  };
  const target = 1 - update.levels[0].alpha;
  const coverageLabel = `Coverage, for the target of ${shortPercent(target)}`;
  const coverage = chart({
    ...shared,
    label: coverageLabel,
    yText: shortPercent,
    most: 1,
    target,
    bands: [{ tone: "s0", lower: column("lower"), upper: column("upper") }],
    lines: [{ tone: "s1", values: column("measured") }],
  });
  const line = (label, name) => panel(label, chart({ ...shared, label, lines: [{ tone: "s3", values: column(name) }] }));
  return [
    key(points, marks),
    html("div", "grid", panel(coverageLabel, coverage), line("Labels in a set", "meanSetSize"), line("Threshold", "threshold")),
  ];
}
