// What to say of a model, and of all of them. It goes by statuses and by findings' codes, never by their text.
import { count } from "./text.js";

const DO_NOT_RELY = "Do not rely on every set.";
const WITH_CARE = "Trust the sets with care.";
const TRUSTED = "The sets can be trusted, as far as can be seen.";

// Gravest first. `one` and `several` follow a model's name or a count in the banner, and the gravest model's `advice` opens it.
const VERDICTS = {
  failing: { tone: "bad", badge: "Cannot calibrate", one: "cannot be calibrated", several: "cannot be calibrated", advice: DO_NOT_RELY },
  atRisk: { tone: "bad", badge: "Coverage at risk", one: "has coverage at risk", several: "have coverage at risk", advice: DO_NOT_RELY },
  stale: { tone: "bad", badge: "No recent events", one: "has no recent events", several: "have no recent events", advice: DO_NOT_RELY },
  flagged: { tone: "warn", badge: "Needs a look", one: "needs a look", several: "need a look", advice: WITH_CARE },
  waiting: { tone: "warn", badge: "No threshold yet", one: "has no threshold yet", several: "have no threshold yet", advice: "Not yet." },
  starting: {
    tone: "info", badge: "Starting threshold", one: "is on its starting threshold", several: "are on their starting thresholds",
    advice: "Some sets are not checked against traffic yet.",
  },
  following: { tone: "info", badge: "Following drift", one: "is following drift", several: "are following drift", advice: TRUSTED },
  healthy: { tone: "good", badge: "No problem seen", one: "shows no problem", several: "show no problem", advice: TRUSTED },
  standingBy: { tone: "idle", badge: "Standing by", one: "is standing by", several: "are standing by", advice: TRUSTED },
};

const GRAVEST_FIRST = Object.values(VERDICTS);

export const gravity = model => GRAVEST_FIRST.indexOf(model.verdict);

export const baseName = model => model.name.split("@")[0];

export const hasFinding = (model, code) => model.findings.some(finding => finding.code === code);

export const hasThreshold = model => Boolean(model.levels);

export const isStarting = model => model.status === "waiting" && hasThreshold(model);

export function findingTone({ code, status }) {
  if (status === "degraded" || code === "coverage-at-risk") return "bad";
  return code === "drift" ? "info" : "warn";
}

export const isEstimateInDoubt = model => model.findings.some(finding => findingTone(finding) === "bad");

// The worker orders findings by their status. Drift has one, but is only information, so advice goes before it.
export function gravestFirst(findings) {
  const rank = finding => ["bad", "warn", "info"].indexOf(findingTone(finding));
  return findings.toSorted((a, b) => rank(a) - rank(b));
}

// `isInUse` says whether some version of the same model has recent events.
function verdictOf(model, isInUse) {
  const tones = model.findings.map(findingTone);
  const needsLook = tones.includes("warn");
  if (model.status === "failing") return VERDICTS.failing;
  if (model.status === "degraded" || tones.includes("bad")) return VERDICTS.atRisk;
  if (model.status === "stale" && !isInUse) return VERDICTS.stale;
  if (model.status === "waiting" && !isStarting(model)) return VERDICTS.waiting;
  if (needsLook) return VERDICTS.flagged;
  if (model.status === "stale") return VERDICTS.standingBy;
  if (model.status === "waiting") return VERDICTS.starting;
  return model.status === "ok" && tones.length === 0 ? VERDICTS.healthy : VERDICTS.following;
}

export function withVerdicts(models) {
  const inUse = new Set(models.filter(model => ["ok", "drifted", "degraded"].includes(model.status)).map(baseName));
  return models.map(model => ({ ...model, verdict: verdictOf(model, inUse.has(baseName(model))) }));
}

export function overallVerdict({ ready, reason }, models) {
  if (!ready) return { tone: "bad", advice: "Unknown: this worker is not ready, so what follows may be out of date.", detail: reason };
  if (models.length === 0) return { tone: "warn", advice: "There are no models yet." };

  const present = GRAVEST_FIRST.filter(verdict => models.some(model => model.verdict === verdict));
  const counts = present.map(verdict => {
    const some = models.filter(model => model.verdict === verdict);
    return some.length === 1 ? `${some[0].name} ${verdict.one}` : `${count(some.length, "model")} ${verdict.several}`;
  });
  return { tone: present[0].tone, advice: present[0].advice, detail: `${counts.join("; ")}.` };
}
