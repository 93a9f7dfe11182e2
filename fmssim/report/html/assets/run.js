// The recorded run, as the page's other scripts see it. Times are in the scenario's unit.

export const run = JSON.parse(document.getElementById("data").textContent);

/** Tables are stored column by column, which halves the size of the page. */
export function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, i) => {
    const row = {};
    for (const name of names) row[name] = columns[name][i];
    return row;
  });
}

export const operations = rowsOf(run.operations);
for (const [i, move] of Object.entries(run.moves)) operations[i].move = move;
export const trips = rowsOf(run.trips);
export const items = rowsOf(run.items);

/** The length of the time axis, which must not be 0. */
export const horizon = Math.max(run.makespan, run.now ?? 0) || 1;

const digits = new Intl.NumberFormat("en", {
  maximumFractionDigits: 2,
  maximumSignificantDigits: 3,
  roundingPriority: "morePrecision",
});

export const formatNumber = (value) => digits.format(value);
export const formatTime = (time) => `${formatNumber(time)} ${run.unit}`.trim();
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
export const hasDates = Number.isFinite(run.start);
const LAST_DATE = Date.UTC(9999, 11, 31);

/** Dates are read off the wall clock, so they are held as UTC, whatever the reader's zone. */
export const dateOf = (time) => new Date(Math.min(run.start + time * run.unit_ms, LAST_DATE));

/** Such as "Mon 2027-03-01 06:00", with seconds if there are any. Blank without a start. */
export function formatDate(time) {
  if (!hasDates) return "";
  const date = new Date(Math.round(dateOf(time) / 1000) * 1000);
  const [day, clock] = date.toISOString().split("T");
  return `${WEEKDAYS[date.getUTCDay()]} ${day} ${clock.slice(0, date.getUTCSeconds() ? 8 : 5)}`;
}

/** Keeps a right-to-left name from reordering the text around it. */
export const isolated = (name) => `\u2068${name}\u2069`;

export const operationName = ({ part, label }) =>
  `${isolated(items[part].name)} operation ${isolated(label)}`;

/** The last entry that has started by `time`, of a list in order of `start`. */
export function latest(list, time) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle].start <= time) low = middle + 1;
    else high = middle;
  }
  return list[low - 1];
}

/** A new element. Its text is never read as markup. */
export function element(tag, className, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/** The first names of a list of items, and how many are left out. */
export function namesOf(list = [], limit = 12) {
  const names = list.slice(0, limit).map((item) => isolated(items[item].name));
  const more = list.length > limit ? ` and ${formatNumber(list.length - limit)} more` : "";
  return names.join(", ") + more;
}

/** What a loaded trip carries: a part, a tool, or the kit whose tools it collects. */
export const loadName = (trip) => trip.kit ?? items[trip.load[0]].name;

/** Each time that a copy spends in a magazine, with its `uses` and when it is `renewed`. */
export const stays = rowsOf(run.stays).map((stay) => ({ ...stay, uses: [], renewed: [] }));
export const staysOf = items.map(() => []);
for (const stay of stays) staysOf[stay.item].push(stay);
for (const list of staysOf) list.sort((a, b) => a.start - b.start || a.end - b.end);
for (const operation of operations) {
  const stayOf = (item) => latest(staysOf[item], operation.setup_start);
  for (const item of operation.tools) stayOf(item)?.uses.push(operation);
  for (const item of operation.changes.renewed ?? []) {
    stayOf(item)?.renewed.push(operation.setup_start);
  }
}
