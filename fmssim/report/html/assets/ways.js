// Where a vehicle is on its trip: on the shortest path of the layout, or on a straight line.

import { latest, rowsOf, run } from "./run.js";

const hallNodes = run.hall ? rowsOf(run.hall.nodes) : [];
const pathsFrom = hallNodes.map(() => []);
for (const path of run.hall ? rowsOf(run.hall.paths) : []) pathsFrom[path.from].push(path);
const knownWays = new Map();

/** The distance from these nodes to every other, and the node before it on its shortest way. */
function searchFrom(sources) {
  const distance = new Float64Array(hallNodes.length).fill(Infinity);
  const before = new Int32Array(hallNodes.length).fill(-1);
  for (const node of sources) distance[node] = 0;
  const pending = new Set(sources); // a loop over a set also visits what is added meanwhile
  for (const node of pending) {
    pending.delete(node);
    for (const { to, length } of pathsFrom[node]) {
      if (distance[node] + length >= distance[to]) continue;
      distance[to] = distance[node] + length;
      before[to] = node;
      pending.add(to);
    }
  }
  return { distance, before };
}

/** The points of a trip's way, each with the distance from the `start`. */
function findWay({ fleet, from, to }) {
  const [sources, targets] = [from, to].map((station) => run.hall?.stations[station]);
  if (sources && targets && run.hall.fleets.includes(fleet)) {
    const { distance, before } = searchFrom(sources);
    const way = [];
    let node = targets.reduce((a, b) => (distance[b] < distance[a] ? b : a));
    for (; node >= 0; node = before[node]) way.push({ ...hallNodes[node], start: distance[node] });
    if (Number.isFinite(way[0].start)) return way.reverse();
  }
  const ends = [
    hallNodes[sources?.[0]] ?? run.positions[from],
    hallNodes[targets?.[0]] ?? run.positions[to],
  ];
  return ends.map(({ x, y }, start) => ({ x, y, start }));
}

/** The point at which this fraction of the trip is done. */
export function pointOnTrip(trip, done) {
  const key = `${trip.fleet} ${trip.from} ${trip.to}`;
  if (!knownWays.has(key)) knownWays.set(key, findWay(trip));
  const way = knownWays.get(key);
  const driven = done * way.at(-1).start;
  const passed = latest(way, driven);
  const next = way[way.indexOf(passed) + 1];
  if (!next) return passed;
  const share = (driven - passed.start) / (next.start - passed.start);
  return { x: passed.x + (next.x - passed.x) * share, y: passed.y + (next.y - passed.y) * share };
}
