// Round dates for the Gantt chart's axis. The pictures have the same, in charts/date_axis.py.

import { dateOf, run, WEEKDAYS } from "./run.js";

const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
const MONTH = 30 * DAY;
const A_MONDAY = Date.UTC(2001, 0, 1);
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const yearText = (date) => String(date.getUTCFullYear());
const monthText = (date) => MONTHS[date.getUTCMonth()];
const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`;
const monthAndYear = (date) => `${monthText(date)} ${yearText(date)}`;
const wholeDay = (date) => `${dayText(date)} ${monthAndYear(date)}`;
const clockText = (length) => (date) => date.toISOString().split("T")[1].slice(0, length);

// The lengths between two ticks, with the first and the second line of a label.
const DATE_STEPS = [
  [SECOND, [1, 2, 5, 10, 15, 30], clockText(8), wholeDay],
  [MINUTE, [1, 2, 5, 10, 15, 30], clockText(5), wholeDay],
  [HOUR, [1, 2, 3, 6, 12], clockText(5), wholeDay],
  [DAY, [1, 2, 7, 14], dayText, monthAndYear],
  [MONTH, [1, 2, 3, 6], monthText, yearText],
  [12 * MONTH, [1, 2, 5, 10, 20, 50, 100, 500, 5000], yearText, () => ""],
].flatMap(([unit, counts, first, second]) =>
  counts.map((count) => ({ length: count * unit, first, second })),
);

/** The multiples of `step` from `low` to `high`. */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function roundDates(from, to, length) {
  if (length < MONTH) {
    return multiples(from - A_MONDAY, to - A_MONDAY, length).map((at) => new Date(A_MONDAY + at));
  }
  const [low, high] = [from, to].map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  return multiples(low, high, length / MONTH)
    .map((month) => new Date(new Date(0).setUTCFullYear(0, month, 1)))
    .filter((date) => date >= from);
}

/** At most about `count` ticks. A label has a second line where that differs from the one before. */
export function dateTicks(start, end, count) {
  const [from, to] = [dateOf(start), dateOf(end)];
  const step = DATE_STEPS.find(({ length }) => (to - from) / length <= count) ?? DATE_STEPS.at(-1);
  const dates = roundDates(from, to, step.length);
  const seconds = dates.map(step.second);
  return dates.map((date, i) => ({
    time: (date - run.start) / run.unit_ms,
    first: step.first(date),
    second: seconds[i] === seconds[i - 1] ? "" : seconds[i],
  }));
}
