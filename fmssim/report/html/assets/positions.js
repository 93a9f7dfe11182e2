// Where every part, tool, vehicle and operator is at a given time, read from the records alone.

import { items, latest, operations, rowsOf, run, stays, trips } from "./run.js";

const byStart = (a, b) => a.start - b.start || a.end - b.end;

// An item's position follows from its trips. Where moving takes no time there are none, and it is at each
// machine from the start of its setup there.
const positions = items.map(() => []);
for (const trip of trips) {
  for (const item of trip.load) positions[item].push(trip);
}
for (const { part, tools, machine, setup_start: start } of operations) {
  for (const item of [part, ...tools]) positions[item].push({ start, end: start, to: machine });
}
for (const [part, start] of run.stored) positions[part].push({ start, end: start, to: run.store });
for (const list of positions) list.sort(byStart);

const vehicles = rowsOf(run.vehicles).map((vehicle) => ({ ...vehicle, trips: [] }));
const vehicleNamed = new Map(vehicles.map((vehicle) => [vehicle.name, vehicle]));
for (const trip of trips) vehicleNamed.get(trip.vehicle)?.trips.push(trip);
for (const vehicle of vehicles) vehicle.trips.sort(byStart);

const machines = run.machines.map((spans) => ({ spans: rowsOf(spans), work: [] }));
for (const operation of operations) {
  machines[operation.machine].work.push({
    start: operation.setup_start,
    end: operation.end,
    operation,
  });
}
for (const { work } of machines) work.sort(byStart);

const operators = run.lanes
  .filter(({ kind }) => kind === "operator")
  .map(({ name, bars }) => ({ name, bars: rowsOf(bars) }));

/** Each operator's machine, or else whether they are off shift. */
function operatorsAt(time) {
  return operators.map(({ name, bars }) => {
    const bar = latest(bars, time);
    const goesOn = bar && (bar.end > time || (bar.record === null && bar.end >= run.makespan));
    if (!goesOn) return { name };
    if (bar.record === null) return { name, away: true };
    return { name, machine: operations[bar.record].machine };
  });
}

/** The trips in progress, and for each station its state, work, magazine and what is there. */
export function stateAt(time) {
  const stations = run.stations.map((_, i) => {
    const work = machines[i] && latest(machines[i].work, time);
    const span = machines[i] && latest(machines[i].spans, time);
    return {
      style: machines[i] && run.states[span?.end > time ? span.state : run.idle],
      operation: work?.end > time ? work.operation : undefined,
      magazine: [],
      inProgress: [], // the parts there that are started and not complete
      present: { part: [], tool: [], "part-agv": [], "tool-agv": [], operator: [] },
    };
  });
  for (const { machine, item, start, end } of stays) {
    if (start <= time && (time < end || end >= run.makespan)) stations[machine].magazine.push(item);
  }
  const moving = new Set();
  const locate = ({ name, kind, home }, last) => {
    if (last?.end > time) moving.add(last);
    else stations[last?.to ?? home]?.present[kind].push(name);
  };
  const isComplete = ({ completion }) => completion !== null && completion <= time;
  const isInProgress = (item) => item.start !== null && item.start <= time && !isComplete(item);
  items.forEach((item, i) => {
    const last = latest(positions[i], time);
    // A part that is complete takes no place.
    if (item.release > time || (isComplete(item) && last?.to in run.places)) return;
    locate(item, last);
    if (last?.end <= time && isInProgress(item)) stations[last.to].inProgress.push(i);
  });
  for (const vehicle of vehicles) locate(vehicle, latest(vehicle.trips, time));
  const people = operatorsAt(time);
  for (const { name, machine } of people) stations[machine]?.present.operator.push(name);
  return {
    stations,
    moving: [...moving],
    finished: items.filter(isComplete).length,
    operators: people,
    fixturesHeld: items.filter(isInProgress).map(({ fixture }) => fixture),
  };
}
