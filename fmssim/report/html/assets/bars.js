// Paints the Gantt chart's bars on a canvas, and finds the bar at a point.

import { labelsOf } from "./lanes.js";
import { clamp, latest, run } from "./run.js";

const LABEL_PADDING = 4;
const MAX_PREFIX = 8; // letters before the dots of a shortened name
const MIN_LABEL_WIDTH = 18;
const MIN_LABEL_HEIGHT = 12;
const MIN_HATCHED = 4; // pixels of width
const MIN_SEPARATED = 7; // pixels of width from which a bar gets a gap to its neighbour
const HIT_TOLERANCE = 4; // pixels by which a pointer may miss a bar
const LOADED_EDGE = "#8b94a0"; // marks the moment at which a tool enters a magazine
const DIMMED = 0.17;
const USE_HEIGHT = 2; // pixels, of the line that shows when a tool in a magazine is used
const STRIPE = 0.22; // of a bar's height, where a re-plan changed its operation
const PRESENT_LABEL = [36, 18]; // pixels
const MARK_RADIUS = [1.5, 4]; // pixels, in a crowded lane and where there is room

// Each mark's corners, in radii from a point on the top or the bottom edge of the bars.
const MARK_SHAPES = {
  in: { edge: 0, x: [-1, 1, 0], y: [-0.7, -0.7, 1] },
  renewed: { edge: 1, x: [-1, 0, 1, 0], y: [-0.3, -1.3, -0.3, 0.7] },
};

function patternOf(context, { colour, hatch }) {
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

  constructor(canvas, timeWindow, lanes) {
    this.lanes = lanes;
    this.canvas = canvas;
    this.timeWindow = timeWindow;
    this.context = canvas.getContext("2d");
    const hatched = run.bar_styles.filter(({ hatch }) => hatch);
    this.patterns = new Map(hatched.map((look) => [look, patternOf(this.context, look)]));
  }

  /** Takes the sizes from the page, which has laid out the lanes' names. */
  measure() {
    this.ratio = Math.min(Math.max(devicePixelRatio, 1), 2);
    this.width = this.canvas.clientWidth;
    this.canvas.width = this.width * this.ratio;
    this.canvas.height = this.canvas.clientHeight * this.ratio;
    this.shown = this.lanes.filter(({ row }) => !row.hidden);
    for (const lane of this.shown) {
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
    this.fill = this.opacity = undefined;
    this.paintClosedHours();
    for (const lane of this.shown) {
      if (visibleOnly && (lane.top + lane.height < top || lane.top > top + innerHeight)) continue;
      for (const bar of lane.byColour) {
        if (bar.end >= start && bar.start <= end) this.paintBar(bar, lane);
      }
      this.paintMarks(lane);
    }
    this.paintPresent();
  }

  /** A shade behind all lanes, while no machine is open. */
  paintClosedHours() {
    const { context } = this;
    this.use(run.states.find(({ name }) => name === "closed").colour);
    this.fade(run.opacity.closed);
    for (const span of run.closed) {
      const [left, right] = span.map((time) => clamp(this.x(time), 0, this.width));
      if (left < right) context.fillRect(left, 0, right - left, this.canvas.height);
    }
  }

  /** A line through all lanes, with its label beside the first heading. */
  paintPresent() {
    const { context, timeWindow } = this;
    if (!Number.isFinite(run.now) || run.now < timeWindow.start || run.now > timeWindow.end) return;
    const x = clamp(Math.round(this.x(run.now)), 1, this.width - 1);
    const [width, height] = PRESENT_LABEL;
    const left = clamp(x - width / 2, 0, this.width - width);
    this.fade(1);
    this.use(run.ink);
    context.fillRect(x - 1, 0, 2, this.canvas.height);
    context.fillRect(left, 0, width, height);
    this.use("white");
    context.fillText("Now", left + width / 2, height / 2 + 0.5);
  }

  /** Setting a canvas's fill costs more than filling a bar. */
  use(fill) {
    if (fill !== this.fill) this.context.fillStyle = fill;
    this.fill = fill;
  }

  fade(opacity) {
    if (opacity !== this.opacity) this.context.globalAlpha = opacity;
    this.opacity = opacity;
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
    const faded = bar.past && !highlighted;
    this.fade(highlighted === false ? DIMMED : faded ? run.opacity.past : 1);
    this.use((width >= MIN_HATCHED && this.patterns.get(bar.look)) || bar.colour);
    const margin = Math.round((lane.height * (1 - bar.look.height)) / 2);
    const inset = Math.min(margin, Math.floor(lane.height / 2) - 1);
    const height = lane.height - 2 * inset;
    context.fillRect(Math.min(left, this.width - width), lane.top + inset, width, height);
    const move = bar.style.name === "processing" && lane.kind === "machine" && bar.operation.move;
    const stripe = move ? Math.max(Math.round(STRIPE * lane.height), 3) : 0;
    if (move) {
      this.use("white");
      context.fillRect(left, lane.top + lane.height - stripe - 1, width, 1);
      this.use(run.changes[move.change].colour);
      context.fillRect(left, lane.top + lane.height - stripe, width, stripe);
    }
    if (bar.stay) this.paintUses(bar.stay.uses, lane);
    if (bar.stay && width >= MIN_SEPARATED && bar.start > this.timeWindow.start) {
      this.use(LOADED_EDGE);
      context.fillRect(left, lane.top, 1, lane.height);
    }
    if (width < MIN_LABEL_WIDTH || height < MIN_LABEL_HEIGHT || highlighted === false) return;
    const closed = bar.style.name === "closed";
    this.fade(1);
    this.use(faded ? run.ink : run.label_colours[bar.colour]);
    const text = this.labelThatFits(labelsOf(bar, lane), width - LABEL_PADDING, !closed, bar.named);
    const middle = lane.top + (lane.height - stripe) / 2;
    context.fillText(text, left + width / 2, middle + (bar.stay ? -0.5 : 0.5));
  }

  paintUses(uses, lane) {
    this.use(run.ink);
    for (const { start, end } of uses) {
      const [left, right] = [start, end].map((time) => clamp(this.x(time), 0, this.width));
      this.context.fillRect(left, lane.top + lane.height - USE_HEIGHT, right - left, USE_HEIGHT);
    }
  }

  /** Marks the setups that change or renew a tool. The more there are, the smaller. */
  paintMarks(lane) {
    const { context, timeWindow } = this;
    this.fade(this.highlighted ? 2 * DIMMED : 1);
    for (const [action, times] of Object.entries(lane.marks)) {
      const inView = times.filter((time) => time >= timeWindow.start && time <= timeWindow.end);
      const radius = clamp(this.width / inView.length / 6, ...MARK_RADIUS);
      const { edge, x, y } = MARK_SHAPES[action];
      const level = lane.top + edge * lane.height;
      this.use(run.marks[action]);
      for (const time of inView) {
        context.beginPath();
        for (const i of x.keys())
          context.lineTo(this.x(time) + x[i] * radius, level + y[i] * radius);
        context.fill();
      }
    }
  }

  /**
   * The first text that fits, or else the last one shortened. A number at its end stays whole,
   * and stands alone if the bar's colour already names its product or order.
   */
  labelThatFits(texts, room, mayShorten, named) {
    const fits = (text) => this.context.measureText(text).width <= room;
    const whole = texts.find(fits);
    if (whole || !texts.length || !mayShorten) return whole ?? "";
    const [, name, tail] = texts.at(-1).match(/^(.*?)(#?\d[\d.]*|)$/su);
    if (named && tail.startsWith("#")) return fits(tail) ? tail : "";
    const letters = [...name];
    for (let head = Math.min(letters.length - 2, MAX_PREFIX); head >= (tail ? 2 : 4); head--) {
      const short = `${letters.slice(0, head).join("")}…${tail}`;
      if (fits(short)) return short;
    }
    return "";
  }

  /** The lane and bar at a point of the canvas, if there is one. */
  at(x, y) {
    const lane = this.shown.find(({ top, height }) => y >= top - 1 && y <= top + height + 1);
    if (!lane) return undefined;
    const time = (offset) =>
      this.timeWindow.start + ((x + offset) / this.width) * this.timeWindow.span;
    const under = latest(lane.bars, time(0));
    const bar = under?.end > time(0) ? under : latest(lane.bars, time(HIT_TOLERANCE));
    return bar?.end >= time(-HIT_TOLERANCE) ? { lane, bar } : undefined;
  }
}
