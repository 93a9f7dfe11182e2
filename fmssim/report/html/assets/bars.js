// Paints the Gantt chart's bars on a canvas, and finds the bar at a point.

import { items, latest, operations, rowsOf, run, trips } from "./run.js";

const LABEL_PADDING = 4;
const MAX_PREFIX = 8; // letters before the dots of a shortened name
const MIN_LABEL_WIDTH = 18;
const MIN_SEPARATED = 7; // pixels of width from which a bar gets a gap to its neighbour
const HIT_TOLERANCE = 4; // pixels by which a pointer may miss a bar
const DIMMED = 0.17;

function withRecord(bar) {
  const style = run.states[bar.state];
  const operation = style.record === "operation" ? operations[bar.record] : undefined;
  const trip = style.record === "trip" ? trips[bar.record] : undefined;
  return { start: bar.start, end: bar.end, style, operation, trip };
}

export const lanes = [...document.querySelectorAll(".gantt .lane")].map((row, i) => {
  const bars = rowsOf(run.lanes[i].bars).map(withRecord);
  const byState = run.states.flatMap((style) => bars.filter((bar) => bar.style === style));
  return { row, kind: run.lanes[i].kind, bars, byState };
});

/** The part and the tool that a bar holds or carries, as indices of `items`. */
export function itemsOf({ operation, trip }) {
  return (operation ? [operation.part, operation.tool] : [trip?.item]).filter(Number.isInteger);
}

/** What a bar may be labelled, the longest first. */
function labelsOf({ operation, trip, style }, lane) {
  if (trip && trip.item !== null && lane.kind !== "tool") return [items[trip.item].name];
  if (style.name !== "processing") return [];
  const part = items[operation.part].name;
  const step = `${part}\u200e · ${operation.label}`;
  if (lane.kind === "tool")
    return [`${step}\u200e · ${run.stations[operation.machine]}`, step, part];
  if (operation.tool === null) return [step, part];
  return [`${step}\u200e · ${items[operation.tool].name}`, step, part];
}

function fillOf(context, { colour, hatch }) {
  if (!hatch) return colour;
  const size = 6;
  const tile = new OffscreenCanvas(size, size).getContext("2d");
  tile.fillStyle = colour;
  tile.fillRect(0, 0, size, size);
  tile.strokeStyle = "white";
  if (hatch !== "/") tile.stroke(new Path2D(`M0 0L${size} ${size}`));
  if (hatch !== "\\") tile.stroke(new Path2D(`M0 ${size}L${size} 0`));
  return context.createPattern(tile.canvas, "repeat");
}

export class Painter {
  /** Tests whether a bar is highlighted. While it is null, none is dimmed. */
  highlighted = null;

  constructor(canvas, timeWindow) {
    this.canvas = canvas;
    this.timeWindow = timeWindow;
    this.context = canvas.getContext("2d");
    this.fills = new Map(run.states.map((style) => [style, fillOf(this.context, style)]));
  }

  /** Takes the sizes from the page, which has laid out the lanes' names. */
  measure() {
    this.ratio = Math.min(Math.max(devicePixelRatio, 1), 2);
    this.width = this.canvas.clientWidth;
    this.canvas.width = this.width * this.ratio;
    this.canvas.height = this.canvas.clientHeight * this.ratio;
    for (const lane of lanes) {
      const margin = Math.round(lane.row.offsetHeight / 8);
      lane.top = lane.row.offsetTop + margin;
      lane.height = lane.row.offsetHeight - 2 * margin;
    }
  }

  x(time) {
    return ((time - this.timeWindow.start) / this.timeWindow.span) * this.width;
  }

  /** With `visibleOnly`, lanes that are scrolled out of the window are left blank. */
  paint(visibleOnly) {
    const { context, ratio } = this;
    context.reset();
    context.scale(ratio, ratio);
    context.font = `11px ${getComputedStyle(this.canvas).fontFamily}`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    const { start, end } = this.timeWindow;
    const top = -this.canvas.getBoundingClientRect().top;
    this.fill = undefined;
    for (const lane of lanes) {
      if (visibleOnly && (lane.top + lane.height < top || lane.top > top + innerHeight)) continue;
      for (const bar of lane.byState) {
        if (bar.end >= start && bar.start <= end) this.paintBar(bar, lane);
      }
    }
  }

  /** Setting a canvas's fill costs more than filling a bar. */
  use(fill) {
    if (fill !== this.fill) this.context.fillStyle = fill;
    this.fill = fill;
  }

  paintBar(bar, lane) {
    const { context, ratio } = this;
    const highlighted = this.highlighted?.(bar);
    const left = Math.round(Math.max(this.x(bar.start), 0) * ratio) / ratio;
    let width = Math.round(Math.min(this.x(bar.end), this.width) * ratio) / ratio - left;
    // A bar that covers no pixel is left out: the cost of a frame then depends on the size of
    // the chart, and in a crowded lane each colour keeps its true share.
    if (width === 0 && !highlighted && bar.end > bar.start) return;
    width = width >= MIN_SEPARATED ? width - 1 : Math.max(width, highlighted ? 2 : 1 / ratio);
    if (this.highlighted) context.globalAlpha = highlighted ? 1 : DIMMED;
    this.use(width >= MIN_SEPARATED ? this.fills.get(bar.style) : bar.style.colour);
    context.fillRect(Math.min(left, this.width - width), lane.top, width, lane.height);
    if (width < MIN_LABEL_WIDTH || lane.height < 12 || highlighted === false) return;
    this.use("white");
    const text = this.labelThatFits(labelsOf(bar, lane), width - LABEL_PADDING);
    context.fillText(text, left + width / 2, lane.top + lane.height / 2 + 0.5);
  }

  /** The first text that fits, or else the last one with its middle left out. */
  labelThatFits(texts, room) {
    const fits = (text) => this.context.measureText(text).width <= room;
    const whole = texts.find(fits);
    if (whole || !texts.length) return whole ?? "";
    const letters = [...texts.at(-1)];
    for (let head = Math.min(letters.length - 3, MAX_PREFIX); head >= 2; head--) {
      const short = `${letters.slice(0, head).join("")}…${letters.at(-1)}`;
      if (fits(short)) return short;
    }
    return "";
  }

  /** The lane and bar at a point of the canvas, if there is one. */
  at(x, y) {
    const lane = lanes.find(({ top, height }) => y >= top - 1 && y <= top + height + 1);
    if (!lane) return undefined;
    const time = (offset) =>
      this.timeWindow.start + ((x + offset) / this.width) * this.timeWindow.span;
    const under = latest(lane.bars, time(0));
    const bar = under?.end > time(0) ? under : latest(lane.bars, time(HIT_TOLERANCE));
    return bar?.end >= time(-HIT_TOLERANCE) ? { lane, bar } : undefined;
  }
}
