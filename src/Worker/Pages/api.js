// The worker's routes.

const TIMEOUT_MS = 5000;

let workerTime = Date.now();

// The worker's clock as of its last answer. Ages go by it, since the browser's may be off.
export const now = () => workerTime;

async function get(route) {
  const answer = await fetch(route, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!answer.ok) throw new Error(`${route}: ${answer.status}`);
  workerTime = Date.parse(answer.headers.get("date")) || Date.now();
  return answer.json();
}

export const getStatus = () => get("v1/status");

export async function getDetails(name) {
  const route = `v1/models/${encodeURIComponent(name)}`;
  const [update, history] = await Promise.all([get(route), get(`${route}/history`)]);
  return { update, history };
}
