// The period that the Gantt chart shows, and the gestures that zoom and pan it.

import { clamp, hasDates, horizon, run } from "./run.js";

const MAX_ZOOM = 1e6;
const LEAST_SECONDS = 5; // of a window with dates, whose finest ticks are seconds
const LEAST_SPAN = clamp(
  hasDates ? (1000 * LEAST_SECONDS) / run.unit_ms : 0,
  horizon / MAX_ZOOM,
  horizon,
);
const DRAG_PIXELS = 4; // a press that moves less is a click

export class TimeWindow {
  start = 0;
  span = horizon;

  constructor(onChange) {
    this.onChange = onChange;
  }

  get end() {
    return this.start + this.span;
  }

  show(start, span) {
    this.span = clamp(span, LEAST_SPAN, horizon);
    this.start = clamp(start, 0, horizon - this.span);
    this.onChange();
  }

  /** The time at `anchor`, a fraction of the width, stays where it is. */
  zoom(factor, anchor = 0.5) {
    const span = clamp(this.span / factor, LEAST_SPAN, horizon);
    this.show(this.start + (this.span - span) * anchor, span);
  }

  pan(share) {
    this.show(this.start + this.span * share, this.span);
  }

  /** Round times inside the window, at most `count` of them. */
  ticks(count) {
    const power = 10 ** Math.floor(Math.log10(this.span / count));
    const step = [1, 2, 5, 10].map((n) => n * power).find((size) => this.span / size <= count);
    const first = Math.ceil(this.start / step);
    const length = Math.floor(this.end / step + 1e-9) - first + 1;
    return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
  }
}

/** Drag pans, and a pinch or Ctrl and the wheel zoom. The wheel alone scrolls the page. */
export function listenForGestures(surface, timeWindow, { onHover, onClick }) {
  const pressed = new Map();
  let dragged = 0;
  const share = (x) => (x - surface.getBoundingClientRect().left) / surface.clientWidth;

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pressed.set(event.pointerId, event.clientX);
    surface.setPointerCapture(event.pointerId);
    dragged = 0;
  });
  surface.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    if (before === undefined) return onHover(event);
    const [, other] = [...pressed].find(([id]) => id !== event.pointerId) ?? [];
    const now = event.clientX;
    if (other === undefined) timeWindow.pan(share(before) - share(now));
    else
      timeWindow.zoom((Math.abs(now - other) + 1) / (Math.abs(before - other) + 1), share(other));
    pressed.set(event.pointerId, now);
    dragged += Math.abs(now - before);
  });
  surface.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
  surface.addEventListener("click", (event) => dragged < DRAG_PIXELS && onClick(event));
  surface.addEventListener("dblclick", (event) => timeWindow.zoom(2, share(event.clientX)));
  surface.addEventListener(
    "wheel",
    (event) => {
      const { deltaX, deltaY } = event;
      if (event.ctrlKey || event.metaKey) {
        timeWindow.zoom(Math.exp(clamp(-deltaY / 100, -0.4, 0.4)), share(event.clientX));
      } else if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
        timeWindow.pan((deltaX || deltaY) / surface.clientWidth);
      } else return;
      event.preventDefault();
    },
    { passive: false },
  );
}
