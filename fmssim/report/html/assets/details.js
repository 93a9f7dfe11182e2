// The tooltip of one bar of the Gantt chart.

import {
  element,
  formatDate,
  formatNumber,
  formatTime,
  hasDates,
  isolated,
  items,
  loadName,
  namesOf,
  operationName,
  operations,
  run,
} from "./run.js";

const CLOCK = / [\d:]+$/;
const pointInTime = hasDates ? formatDate : formatNumber;

/** The day is not repeated. */
function period(start, end) {
  const [from, to] = [start, end].map(pointInTime);
  const sameDay = hasDates && from.replace(CLOCK, "") === to.replace(CLOCK, "");
  return `${from} to ${sameDay ? to.split(" ").at(-1) : to} (${formatTime(end - start)})`;
}

/** Due at midnight is due at the end of the day before. */
function dueText(due) {
  if (due === null || !hasDates) return undefined;
  const dayBefore = formatDate(due - 1000 / run.unit_ms).replace(CLOCK, "");
  return formatDate(due).endsWith(" 00:00") ? `${dayBefore}, end of the day` : formatDate(due);
}

function lotFacts(part) {
  const { order, product, pieces } = run.lots;
  return {
    Order: order && isolated(order[part]),
    Product: product && isolated(product[part]),
    Pieces: pieces && formatNumber(pieces[part]),
    Due: dueText(run.due[part]),
  };
}

function moveText({ change, machine, start }) {
  const before =
    machine === undefined ? "" : `; was on ${isolated(machine)} at ${pointInTime(start)}`;
  return run.changes[change].label.toLowerCase() + before;
}

function operationFacts(operation) {
  const { machine, kit, tools, changes, setup_start: setupStart, start, end, cause } = operation;
  const { changeover } = operation;
  return {
    ...lotFacts(operation.part),
    Machine: run.stations[machine],
    Change: operation.move && moveText(operation.move),
    Kit: kit,
    [kit ? "Tools" : "Tool"]: namesOf(tools),
    Fixture: items[operation.part].fixture,
    Changeover: changeover && period(changeover.start, changeover.end),
    Operator: operation.operator,
    Setup: setupStart < start && period(setupStart, start),
    Unloaded: namesOf(changes.out),
    Loaded: namesOf(changes.in),
    Renewed: namesOf(changes.renewed),
    Processing: period(start, end),
    "Waited for": cause,
    "Critical path": operation.critical && (operation.only_setup ? "setup only" : "yes"),
  };
}

function changeoverFacts({ machine }, { start, end, operator, critical }) {
  return {
    Machine: run.stations[machine],
    Operator: operator,
    Time: period(start, end),
    "Critical path": critical && "yes",
  };
}

function tripFacts(trip) {
  return {
    Vehicle: trip.vehicle,
    For: trip.serves !== null && operationName(operations[trip.serves]),
    "On board": trip.kit && namesOf(trip.load),
    From: run.stations[trip.from],
    To: run.stations[trip.to],
    Time: period(trip.start, trip.end),
    "Critical path": trip.critical && "yes",
  };
}

function stayFacts({ machine, start, end, uses, renewed }) {
  const count = (list) => (list.length === 1 ? "once" : `${formatNumber(list.length)} times`);
  return {
    Machine: run.stations[machine],
    "In the magazine": period(start, end),
    Used: uses.length ? `${count(uses)}, first by ${operationName(uses[0])}` : "never",
    Renewed: renewed.length && count(renewed),
  };
}

function describe({ operation, changeover, trip, stay, part, style, start, end }) {
  if (changeover) {
    return [`Changeover for ${operationName(operation)}`, changeoverFacts(operation, changeover)];
  }
  if (part !== undefined) {
    return [`Holding ${isolated(items[part].name)}`, { Time: period(start, end) }];
  }
  if (operation) return [operationName(operation), operationFacts(operation)];
  if (stay) return [`Tool ${isolated(items[stay.item].name)}`, stayFacts(stay)];
  if (style.name === "changeover") {
    return ["Unused changeover (the operation was re-planned)", { Time: period(start, end) }];
  }
  if (!trip) return [style.label, { Time: period(start, end) }];
  if (style.name === "empty" || !(trip.kit || trip.load.length))
    return [style.label, tripFacts(trip)];
  return [
    `${trip.kit ? "Tool round for kit" : "Trip of"} ${isolated(loadName(trip))}`,
    tripFacts(trip),
  ];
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
  box.style.top = `${below ? y + gap : Math.max(y - gap - box.offsetHeight, 0)}px`;
}
