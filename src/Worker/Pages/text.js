// Numbers and times in words.

const UNITS = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];

export const count = (number, one, several = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : several}`;

export const shortPercent = share => `${+(100 * share).toFixed(4)}%`;

export const interval = ({ lower, upper }) => `${percent(lower)} to ${percent(upper)}`;

export const clock = time => new Date(time).toLocaleTimeString([], { hourCycle: "h23" });

export const dayAndClock = time =>
  new Date(time).toLocaleString([], { weekday: "short", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

export function age(time, now) {
  const seconds = (now - Date.parse(time)) / 1000;
  if (seconds < 5) return "just now";
  const [unit, length] = UNITS.find(([, length]) => seconds >= 2 * length);
  return `${count(Math.floor(seconds / length), unit)} ago`;
}
