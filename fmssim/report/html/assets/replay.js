// Plays the recorded run on the layout of stations.

import { stateAt } from "./positions.js";
import {
  clamp,
  element,
  formatDate,
  formatNumber,
  formatTime,
  isolated,
  items,
  loadName,
  namesOf,
  run,
} from "./run.js";
import { pointOnTrip } from "./ways.js";

const KEY_STEP = 0.5; // seconds of play that an arrow key skips
const MAX_DRAWN_PLACES = 6;
const MAX_LISTED = 12; // operators or kinds of fixture
const SHORT_LABELS = {
  "waiting-for-part": "No part",
  "waiting-for-tool": "No tool",
  "waiting-for-operator": "No operator",
  "waiting-for-maintenance": "Maintenance due",
};

const replay = document.querySelector(".replay");
const [play, speed, slider, clock, date] = ["play", "speed", "time", "clock", "date"].map((id) =>
  document.getElementById(id),
);
const cards = new Map(
  [...replay.querySelectorAll(".station")].map((card) => [Number(card.dataset.station), card]),
);
const shown = new Map(); // what each card says, so that only changes are drawn
let now = 0;
let frame; // the pending animation frame, while playing

/** An operator is shown by number. Everything else is counted. */
function badge([kind, names]) {
  const text = kind === "operator" ? names[0].replace("operator ", "#") : names.length;
  const badge = element("span", `badge ${kind}`, text);
  badge.title = names.slice(0, 20).map(isolated).join(", ") + (names.length > 20 ? ", …" : "");
  return badge;
}

function activityOf(style, operation) {
  if (style?.name === "processing" && operation) {
    return `${isolated(items[operation.part].name)} · ${isolated(operation.label)}`;
  }
  const changes = style?.name === "setup" ? (operation?.changes ?? {}) : {};
  const done = ["in", "renewed"].flatMap((key) =>
    changes[key] ? `${changes[key].length} ${key === "in" ? "loaded" : key}` : [],
  );
  return done.length ? `Setup: ${done.join(", ")}` : (SHORT_LABELS[style?.name] ?? style?.label);
}

function showMagazine(line, magazine, slots) {
  line.textContent = `Magazine ${magazine.length}${slots === null ? "" : ` of ${slots}`}`;
  line.title = namesOf(magazine, 100);
}

/** Between operations, a part counts as on the machine only if it finds no place beside it. */
function showPlaces(line, parts, operation, places) {
  const waiting = parts.filter((part) => part !== operation?.part).slice(0, places);
  const drawn = Array.from({ length: places <= MAX_DRAWN_PLACES ? places : 0 }, (_, i) =>
    element("span", i < waiting.length ? "place taken" : "place"),
  );
  line.replaceChildren(places ? `Buffer ${waiting.length} of ${places} ` : "No buffer", ...drawn);
  line.title = namesOf(waiting, 100);
}

function showStore(line, parts) {
  line.textContent = `Central buffer: ${formatNumber(parts.length)}`;
  line.title = namesOf(parts, 100);
}

function showStation(card, { style, operation, present, magazine, inProgress }) {
  const groups = Object.entries(present).filter(([, names]) => names.length);
  const activity = activityOf(style, operation);
  const signature = JSON.stringify([activity, groups, magazine, inProgress, operation?.part]);
  if (shown.get(card) === signature) return;
  shown.set(card, signature);
  card.querySelector(".present").replaceChildren(...groups.map(badge));
  const { station } = card.dataset;
  const [tools, places, store] = [".magazine", ".places", ".store"].map((line) =>
    card.querySelector(line),
  );
  if (tools) showMagazine(tools, magazine, run.slots[station]);
  if (places) showPlaces(places, inProgress, operation, run.places[station]);
  if (store) showStore(store, inProgress);
  if (!style) return;
  card.style.setProperty("--colour", style.colour);
  card.dataset.state = style.name;
  Object.assign(card.querySelector(".activity"), { textContent: activity, title: activity });
}

/** Only a trip's start and end are recorded, so it is drawn at constant speed. */
function mover(trip) {
  const loaded = trip.load.length > 0;
  const token = element("div", `mover ${trip.fleet}-agv ${loaded ? "loaded" : "empty"}`);
  const name = trip.kit ? `${trip.load.length} of ${isolated(trip.kit)}` : loaded && loadName(trip);
  token.append(loaded ? element("span", `badge ${trip.fleet}`, name) : "empty");
  const { x, y } = pointOnTrip(trip, (now - trip.start) / (trip.end - trip.start));
  token.style.setProperty("--x", x);
  token.style.setProperty("--y", y);
  return token;
}

/** Where each operator is, and how many fixtures of each kind are held. */
function whereabouts(operators, fixturesHeld) {
  const people = operators.map(({ name, machine, away }) => {
    if (machine !== undefined) return `${name} at ${isolated(run.stations[machine])}`;
    return `${name} ${away ? "off shift" : "idle"}`;
  });
  const fixtures = run.fixtures.map(([name, count]) => {
    const held = fixturesHeld.filter((fixture) => fixture === name).length;
    return `fixture ${isolated(name)}: ${held} of ${count} in use`;
  });
  const cut = (list) => (list.length > MAX_LISTED ? [...list.slice(0, MAX_LISTED), "…"] : list);
  return [...cut(people), ...cut(fixtures)].join(" · ");
}

function showTime(time) {
  now = clamp(time, 0, run.makespan);
  const { stations, moving, finished, operators, fixturesHeld } = stateAt(now);
  for (const [station, card] of cards) showStation(card, stations[station]);
  replay.querySelector(".movers").replaceChildren(...moving.map(mover));
  const busy = stations.filter(({ style }) => style?.name === "processing").length;
  const parts = items.filter(({ kind }) => kind === "part").length;
  replay.querySelector(".status").textContent =
    `${busy} of ${run.machines.length} machines processing · ` +
    `${formatNumber(finished)} of ${formatNumber(parts)} parts finished`;
  replay.querySelector(".whereabouts").textContent = whereabouts(operators, fixturesHeld);
  slider.value = now;
  clock.textContent = formatTime(now);
  if (date) date.textContent = formatDate(now);
  slider.setAttribute("aria-valuetext", `${clock.textContent} ${formatDate(now)}`.trim());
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
