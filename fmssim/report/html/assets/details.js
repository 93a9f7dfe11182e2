// The tooltip of one bar of the Gantt chart.

import { element, formatNumber, formatTime, isolated, items, operationName, run } from "./run.js";

const period = (start, end) =>
  `${formatNumber(start)} to ${formatNumber(end)} (${formatTime(end - start)})`;

function operationFacts(operation) {
  const { machine, tool, setup_start: setupStart, start, end, cause } = operation;
  return {
    Machine: run.stations[machine],
    Tool: items[tool]?.name,
    Setup: setupStart < start && period(setupStart, start),
    Processing: period(start, end),
    "Waited for": cause,
    "Critical path": operation.critical && "yes",
  };
}

function tripFacts(trip) {
  return {
    Vehicle: trip.vehicle,
    From: run.stations[trip.from],
    To: run.stations[trip.to],
    Time: period(trip.start, trip.end),
    "Critical path": trip.critical && "yes",
  };
}

function describe({ operation, trip, style, start, end }) {
  if (operation) return [operationName(operation), operationFacts(operation)];
  if (!trip) return [style.label, { Time: period(start, end) }];
  const title = trip.item === null ? style.label : `Trip of ${isolated(items[trip.item].name)}`;
  return [title, tripFacts(trip)];
}

/** Fills the box with a bar's facts and puts it beside a point of the window. */
export function showDetails(box, bar, x, y) {
  const [title, facts] = describe(bar);
  const list = element("dl", "");
  for (const [name, value] of Object.entries(facts)) {
    if (value) list.append(element("dt", "", name), element("dd", "", value));
  }
  box.replaceChildren(element("strong", "", title), list);
  box.hidden = false;
  const gap = 14;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = y + gap + box.offsetHeight < clientHeight;
  box.style.left = `${Math.max(Math.min(x + gap, clientWidth - box.offsetWidth - gap), 0)}px`;
  box.style.top = `${below ? y + gap : y - gap - box.offsetHeight}px`;
}
