// Plays the recorded run on a plan of the floor.

import { clamp, element, formatNumber, formatTime, isolated, items, run } from "./run.js";
import { floorAt } from "./whereabouts.js";

const KEY_STEP = 0.5; // seconds of play that an arrow key skips
const SHORT_LABELS = {
  "waiting-for-part": "No part",
  "waiting-for-tool": "No tool",
  "waiting-for-maintenance": "Maintenance due",
};

const replay = document.querySelector(".replay");
const [play, speed, slider, clock] = ["play", "speed", "time", "clock"].map((id) =>
  document.getElementById(id),
);
const cards = new Map(
  [...replay.querySelectorAll(".station")].map((card) => [Number(card.dataset.station), card]),
);
const shown = new Map(); // what each card says, so that only changes are drawn
let now = 0;
let frame; // the pending animation frame, while playing

function tally([kind, names]) {
  const badge = element("span", `tally ${kind}`, names.length);
  badge.title = names.slice(0, 20).map(isolated).join(", ") + (names.length > 20 ? ", …" : "");
  return badge;
}

function showStation(card, { look, operation, standing }) {
  const present = Object.entries(standing).filter(([, names]) => names.length);
  const doing =
    look?.name === "processing" && operation
      ? `${isolated(items[operation.part].name)} · ${isolated(operation.label)}`
      : (SHORT_LABELS[look?.name] ?? look?.label);
  const signature = JSON.stringify([doing, present]);
  if (shown.get(card) === signature) return;
  shown.set(card, signature);
  card.querySelector(".standing").replaceChildren(...present.map(tally));
  if (!look) return;
  card.style.setProperty("--colour", look.colour);
  card.dataset.state = look.name;
  card.querySelector(".doing").textContent = doing;
}

/** Only a trip's start and end are recorded, so it is drawn straight and at an even pace. */
function rider(trip) {
  const loaded = trip.item !== null;
  const token = element("div", `rider ${trip.fleet}-agv ${loaded ? "loaded" : "empty"}`);
  token.append(loaded ? element("span", `tally ${trip.fleet}`, items[trip.item].name) : "empty");
  const done = (now - trip.start) / (trip.end - trip.start);
  for (const axis of ["x", "y"]) {
    const [from, to] = [trip.from, trip.to].map((station) => run.places[station][axis]);
    token.style.setProperty(`--${axis}`, from + (to - from) * done);
  }
  return token;
}

function showTime(time) {
  now = clamp(time, 0, run.makespan);
  const { stations, moving, finished } = floorAt(now);
  for (const [station, card] of cards) showStation(card, stations[station]);
  replay.querySelector(".riders").replaceChildren(...moving.map(rider));
  const busy = stations.filter(({ look }) => look?.name === "processing").length;
  const parts = items.filter(({ kind }) => kind === "part").length;
  replay.querySelector(".status").textContent =
    `${busy} of ${run.machines.length} machines processing · ` +
    `${formatNumber(finished)} of ${formatNumber(parts)} parts finished`;
  slider.value = now;
  clock.textContent = formatTime(now);
  slider.setAttribute("aria-valuetext", clock.textContent);
}

function pause() {
  cancelAnimationFrame(frame);
  frame = undefined;
  play.textContent = "Play";
}

function advance(before) {
  frame = requestAnimationFrame((moment) => {
    showTime(now + ((moment - (before ?? moment)) / 1000) * run.pace * speed.value);
    if (now < run.makespan) advance(moment);
    else pause();
  });
}

play.addEventListener("click", () => {
  if (frame !== undefined) return pause();
  if (now >= run.makespan) now = 0;
  play.textContent = "Pause";
  advance();
});
slider.addEventListener("input", () => showTime(slider.valueAsNumber));
slider.addEventListener("keydown", (event) => {
  const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  showTime(now + direction * run.pace * KEY_STEP);
});
showTime(0);
