// A Gantt chart's controls: axis, details, following and keyboard.

import { Painter } from "./bars.js";
import { dateTicks } from "./date-ticks.js";
import { showDetails } from "./details.js";
import { colourBars, itemsOf } from "./lanes.js";
import { clamp, element, hasDates, items, latest, run } from "./run.js";
import { listenForGestures, TimeWindow } from "./time-window.js";

const TICK_SPACING = 70; // pixels
const LETTER_WIDTH = 7.5; // pixels, on the axis
const MARGIN = 12; // pixels, right of the axis
const ZOOM_STEP = 2;
const IDLE_DELAY = 200; // milliseconds

// Each machine's own copy of a tool has the tool's name, and they are all followed as one.
const firstNamed = new Map();
const followedAs = items.map(({ kind, name }, i) => {
  if (!firstNamed.has(`${kind} ${name}`)) firstNamed.set(`${kind} ${name}`, i);
  return firstNamed.get(`${kind} ${name}`);
});

export class Chart {
  /** The lane and bar whose details are shown. */
  selected;
  /** Tests whether a bar is highlighted, besides those that are followed. Null for none. */
  alsoHighlighted = null;

  constructor(root, lanes) {
    for (const name of ["axis", "rules", "outline", "details", "follow"]) {
      this[name] = root.querySelector(`.${name}`);
    }
    this.axis.classList.toggle("dated", hasDates);
    this.canvas = root.querySelector("canvas");
    this.timeWindow = new TimeWindow(() => this.repaintSoon());
    this.painter = new Painter(this.canvas, this.timeWindow, lanes);
    const colouring = document.getElementById("colouring"); // one choice serves all charts
    const recolour = () => colourBars(lanes, run.colourings[colouring.selectedIndex]);
    recolour();
    colouring.addEventListener("change", () => {
      root.querySelectorAll(".colours").forEach((legend, i) => {
        legend.hidden = i !== colouring.selectedIndex;
      });
      recolour();
      this.repaint();
    });
    items.forEach(({ name, kind }, i) => {
      if (followedAs[i] !== i) return;
      this.follow.querySelector(`[data-kind="${kind}"]`).append(new Option(name, i));
    });
    this.follow.addEventListener("change", () => this.updateHighlight());
    this.listenForKeys(root);
    this.listenForPointer();
    new ResizeObserver(() => this.layOut()).observe(this.canvas);
  }

  layOut() {
    this.painter.measure();
    this.updateHighlight();
  }

  /** While the time window moves, only the visible lanes are painted; the rest when it stops. */
  repaint(moving = false) {
    const { painter } = this;
    this.repaintDue = false;
    painter.paint(moving);
    clearTimeout(this.idleTimer);
    if (moving) this.idleTimer = setTimeout(() => painter.paint(false), IDLE_DELAY);
    const ticks = this.ticks();
    const mark = (time, text) => {
      const tick = element("span", "", text);
      tick.style.left = `${(100 * painter.x(time)) / painter.width}%`;
      return tick;
    };
    this.axis.replaceChildren(...ticks.map(([time, text]) => mark(time, text)));
    this.rules.replaceChildren(...ticks.map(([time]) => mark(time, "")));
  }

  /** Each tick's time and label. A date's line has as many words as there is room for. */
  ticks() {
    const { painter, timeWindow } = this;
    const count = Math.max(painter.width / TICK_SPACING, 3);
    if (!hasDates) {
      const written = (time) => time.toLocaleString("en", { maximumFractionDigits: 9 });
      return timeWindow.ticks(count).map((time) => [time, written(time)]);
    }
    const ticks = dateTicks(timeWindow.start, timeWindow.end, count);
    const line = (i, name) => {
      const next = ticks.slice(i + 1).find((tick) => tick[name]);
      const room =
        (next ? painter.x(next.time) : painter.width + MARGIN) - painter.x(ticks[i].time);
      const words = ticks[i][name].split(" ");
      while (words.length && words.join(" ").length * LETTER_WIDTH > room) words.pop();
      return words.join(" ");
    };
    return ticks.map(({ time }, i) => [time, `${line(i, "first")}\n${line(i, "second")}`]);
  }

  repaintSoon() {
    this.select(undefined);
    if (!this.repaintDue) requestAnimationFrame(() => this.repaint(true));
    this.repaintDue = true;
  }

  /** Outlines a bar and shows its details, at the pointer or else at the bar. */
  select(found, pointer) {
    const { outline, details, painter } = this;
    this.selected = found;
    outline.hidden = details.hidden = !found;
    this.canvas.classList.toggle("over-bar", Boolean(found));
    if (!found) return;
    const [left, right] = [found.bar.start, found.bar.end].map((time) =>
      clamp(painter.x(time), 0, painter.width),
    );
    const { top, height } = found.lane;
    outline.style.cssText = `left:${left}px;width:${right - left}px;top:${top}px;height:${height}px`;
    if (!pointer) outline.scrollIntoView({ block: "nearest" });
    const box = outline.getBoundingClientRect();
    showDetails(details, found.bar, pointer?.clientX ?? box.left, pointer?.clientY ?? box.bottom);
  }

  updateHighlight() {
    const { alsoHighlighted, follow } = this;
    const followed = follow.value === "" ? undefined : Number(follow.value);
    const highlighted = (bar) =>
      alsoHighlighted?.(bar) || itemsOf(bar).some((item) => followedAs[item] === followed);
    this.painter.highlighted = alsoHighlighted || followed !== undefined ? highlighted : null;
    this.repaint();
  }

  /** In a tool's lane the tool is followed, elsewhere the part. Doing it again stops following. */
  followSelected() {
    const { selected, follow } = this;
    const chosen = selected && (selected.lane.item ?? itemsOf(selected.bar)[0]);
    const item = String(followedAs[chosen] ?? "");
    follow.value = item === follow.value ? "" : item;
    this.updateHighlight();
  }

  /** Moves the selection along a lane or to another lane, and brings it into the window. */
  step(alongLane, acrossLanes) {
    const { selected, timeWindow } = this;
    const busy = this.painter.shown.filter(({ bars }) => bars.length);
    const next = (list, entry, by) => list[clamp(list.indexOf(entry) + by, 0, list.length - 1)];
    const lane = selected ? next(busy, selected.lane, acrossLanes) : busy[0];
    const time = selected ? (selected.bar.start + selected.bar.end) / 2 : timeWindow.start;
    const bar =
      lane === selected?.lane
        ? next(lane.bars, selected.bar, alongLane)
        : (latest(lane.bars, time) ?? lane.bars[0]);
    if (bar.end <= timeWindow.start || bar.start >= timeWindow.end) {
      timeWindow.show(bar.start - timeWindow.span / 2, timeWindow.span);
    }
    this.select({ lane, bar });
  }

  zoomBy(factor) {
    const { selected, painter } = this;
    const anchor = selected ? clamp(painter.x(selected.bar.start) / painter.width, 0, 1) : 0.5;
    this.timeWindow.zoom(factor, anchor);
    this.select(selected);
  }

  listenForKeys(root) {
    const { timeWindow } = this;
    const keys = {
      ArrowLeft: ({ shiftKey }) => (shiftKey ? timeWindow.pan(-0.2) : this.step(-1, 0)),
      ArrowRight: ({ shiftKey }) => (shiftKey ? timeWindow.pan(0.2) : this.step(1, 0)),
      ArrowUp: () => this.step(0, -1),
      ArrowDown: () => this.step(0, 1),
      "+": () => this.zoomBy(ZOOM_STEP),
      "=": () => this.zoomBy(ZOOM_STEP),
      "-": () => this.zoomBy(1 / ZOOM_STEP),
      0: () => timeWindow.show(0, Number.POSITIVE_INFINITY),
      Enter: () => this.followSelected(),
      Escape: () => {
        this.select(undefined);
        this.followSelected();
      },
    };
    this.canvas.addEventListener("keydown", (event) => {
      if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key](event);
    });
    for (const button of root.querySelectorAll("button[data-key]")) {
      button.addEventListener("click", keys[button.dataset.key]);
    }
  }

  listenForPointer() {
    const { canvas } = this;
    const hover = (event) => this.select(this.painter.at(event.offsetX, event.offsetY), event);
    listenForGestures(canvas, this.timeWindow, {
      onHover: hover,
      onClick: (event) => {
        hover(event);
        this.followSelected();
      },
    });
    canvas.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") this.select();
    });
    canvas.addEventListener("blur", () => this.select());
  }
}
