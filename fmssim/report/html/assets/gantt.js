// The Gantt chart's controls: axis, details, following, critical path and keyboard.

import { itemsOf, lanes, Painter } from "./bars.js";
import { showDetails } from "./details.js";
import { clamp, element, items, latest } from "./run.js";
import { listenForGestures, TimeWindow } from "./time-window.js";

const TICK_SPACING = 70; // pixels
const ZOOM_STEP = 2;
const IDLE_DELAY = 200; // milliseconds

const gantt = document.querySelector(".gantt");
const [canvas, axis, rules, outline, details] = [
  "canvas",
  ".axis",
  ".rules",
  ".outline",
  ".details",
].map((selector) => gantt.querySelector(selector));
const follow = document.getElementById("follow");
const critical = document.getElementById("critical");
const timeWindow = new TimeWindow(repaintSoon);
const painter = new Painter(canvas, timeWindow);
let selected; // the lane and bar whose details are shown
let repaintDue = false;
let idleTimer;

/** While the time window moves, only the visible lanes are painted; the rest when it stops. */
function repaint(moving = false) {
  repaintDue = false;
  painter.paint(moving);
  clearTimeout(idleTimer);
  if (moving) idleTimer = setTimeout(() => painter.paint(false), IDLE_DELAY);
  const ticks = timeWindow.ticks(Math.max(painter.width / TICK_SPACING, 3));
  const mark = (time, text) => {
    const tick = element("span", "", text);
    tick.style.left = `${(100 * painter.x(time)) / painter.width}%`;
    return tick;
  };
  const written = (time) => time.toLocaleString("en", { maximumFractionDigits: 9 });
  axis.replaceChildren(...ticks.map((time) => mark(time, written(time))));
  rules.replaceChildren(...ticks.map((time) => mark(time, "")));
}

function repaintSoon() {
  select(undefined);
  if (!repaintDue) requestAnimationFrame(() => repaint(true));
  repaintDue = true;
}

/** Outlines a bar and shows its details, at the pointer or else at the bar. */
function select(found, pointer) {
  selected = found;
  outline.hidden = details.hidden = !found;
  canvas.classList.toggle("over-bar", Boolean(found));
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

function updateHighlight() {
  const followed = follow.value === "" ? undefined : Number(follow.value);
  const onPath = ({ operation, trip }) =>
    critical.checked && Boolean((operation ?? trip)?.critical);
  const highlighted = (bar) => onPath(bar) || itemsOf(bar).includes(followed);
  painter.highlighted = critical.checked || followed !== undefined ? highlighted : null;
  gantt.querySelector(".path").hidden = !critical.checked;
  repaint();
}

/** In a tool's lane the tool is followed, elsewhere the part. Doing it again stops following. */
function followSelected() {
  const held = selected ? itemsOf(selected.bar) : [];
  const item = String((selected?.lane.kind === "tool" ? held.at(-1) : held[0]) ?? "");
  follow.value = item === follow.value ? "" : item;
  updateHighlight();
}

/** Moves the selection along a lane or to another lane, and brings it into the window. */
function step(alongLane, acrossLanes) {
  const busy = lanes.filter(({ bars }) => bars.length);
  const neighbour = (list, entry, by) => list[clamp(list.indexOf(entry) + by, 0, list.length - 1)];
  const lane = selected ? neighbour(busy, selected.lane, acrossLanes) : busy[0];
  const time = selected ? (selected.bar.start + selected.bar.end) / 2 : timeWindow.start;
  const bar =
    lane === selected?.lane
      ? neighbour(lane.bars, selected.bar, alongLane)
      : (latest(lane.bars, time) ?? lane.bars[0]);
  if (bar.end <= timeWindow.start || bar.start >= timeWindow.end) {
    timeWindow.show(bar.start - timeWindow.span / 2, timeWindow.span);
  }
  select({ lane, bar });
}

function zoomBy(factor) {
  const anchor = selected ? clamp(painter.x(selected.bar.start) / painter.width, 0, 1) : 0.5;
  const kept = selected;
  timeWindow.zoom(factor, anchor);
  select(kept);
}

const keys = {
  ArrowLeft: ({ shiftKey }) => (shiftKey ? timeWindow.pan(-0.2) : step(-1, 0)),
  ArrowRight: ({ shiftKey }) => (shiftKey ? timeWindow.pan(0.2) : step(1, 0)),
  ArrowUp: () => step(0, -1),
  ArrowDown: () => step(0, 1),
  "+": () => zoomBy(ZOOM_STEP),
  "=": () => zoomBy(ZOOM_STEP),
  "-": () => zoomBy(1 / ZOOM_STEP),
  0: () => timeWindow.show(0, Number.POSITIVE_INFINITY),
  Enter: followSelected,
  Escape: () => {
    select(undefined);
    followSelected();
  },
};

canvas.addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key](event);
});
for (const button of gantt.querySelectorAll("button[data-key]")) {
  button.addEventListener("click", keys[button.dataset.key]);
}

const hover = (event) => select(painter.at(event.offsetX, event.offsetY), event);
listenForGestures(canvas, timeWindow, {
  onHover: hover,
  onClick: (event) => {
    hover(event);
    followSelected();
  },
});
canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && select());
canvas.addEventListener("blur", () => select());

items.forEach(({ name, kind }, i) => {
  follow.querySelector(`[data-kind="${kind}"]`).append(new Option(name, i));
});
follow.addEventListener("change", updateHighlight);
critical.addEventListener("change", updateHighlight);
new ResizeObserver(() => {
  painter.measure();
  updateHighlight();
}).observe(canvas);
