// A Gantt chart's lanes, and what their bars stand for.

import { items, loadName, operations, rowsOf, run, stays, trips } from "./run.js";

function withRecord(bar) {
  const style = run.states[bar.state];
  const operation = style.record === "operation" ? operations[bar.record] : undefined;
  const trip = style.record === "trip" ? trips[bar.record] : undefined;
  const stay = style.record === "stay" ? stays[bar.record] : undefined;
  const part = style.record === "part" ? bar.record : undefined;
  const changeover = style.name === "changeover" ? operation?.changeover : undefined;
  const past = bar.end <= (run.now ?? -1) && style.name !== "closed";
  const { start, end } = bar;
  const look = run.bar_styles[bar.state];
  return { start, end, style, look, operation, changeover, trip, stay, part, past };
}

/** Gives each bar its colour, and lists each lane's bars in an order that is quick to paint. */
export function colourBars(lanes, { colours: partColours, short }) {
  for (const lane of lanes) {
    for (const bar of lane.bars) {
      const load = bar.trip?.fleet === "part" ? bar.trip.load[0] : undefined;
      const part = bar.look.by_part ? (bar.part ?? bar.operation?.part ?? load) : undefined;
      bar.colour = partColours[part] ?? bar.look.colour;
      bar.named = part !== undefined && short && lane.kind !== "operator";
    }
    const colours = [...new Set(lane.bars.map(({ colour }) => colour))];
    lane.byColour = colours.flatMap((colour) => lane.bars.filter((bar) => bar.colour === colour));
  }
}

/** The lanes under `root`, with their bars and marks. A tool's lane has that tool as its `item`. */
export function lanesIn(root, data) {
  return [...root.querySelectorAll(".lane")].map((row, i) => {
    const { kind, marks } = data[i];
    const bars = rowsOf(data[i].bars).map(withRecord);
    const isOwn = (item) => items[item].kind === "tool" && items[item].name === data[i].name;
    const item = kind === "tool" && bars.length ? itemsOf(bars[0]).find(isOwn) : undefined;
    const renewed = bars.flatMap(({ stay }) => stay?.renewed ?? []);
    return { row, kind, item, bars, marks: kind === "slot" ? { renewed } : marks };
  });
}

/** The part and the tools that a bar holds or carries, as indices of `items`. */
export function itemsOf({ operation, changeover, trip, stay, part }) {
  if (part !== undefined) return [part];
  if (changeover) return [operation.part];
  if (operation) return [operation.part, ...operation.tools];
  return stay ? [stay.item] : (trip?.load ?? []);
}

/** What a bar may be labelled, the longest first. */
export function labelsOf({ operation, trip, stay, part: holder, style }, lane) {
  if (stay || holder !== undefined) return [items[holder ?? stay.item].name];
  if (operation && lane.kind === "operator") return [run.stations[operation.machine]];
  if (trip?.load.length && lane.kind !== "tool") return [loadName(trip)];
  if (style.name === "closed") return ["closed"];
  if (style.name !== "processing") return [];
  const part = items[operation.part].name;
  const step = `${part}\u200e · ${operation.label}`;
  const tool = operation.kit ?? items[operation.tools[0]]?.name;
  const resource = lane.kind === "tool" ? run.stations[operation.machine] : tool;
  return resource === undefined ? [step, part] : [`${step}\u200e · ${resource}`, step, part];
}
