// The schedule's Gantt chart, its critical path, and what a re-plan changed.

import { Chart } from "./chart.js";
import { lanesIn } from "./lanes.js";
import { run } from "./run.js";

const gantt = document.getElementById("schedule");
const critical = document.getElementById("critical");
const moved = document.getElementById("moved");
const scheduleChart = new Chart(gantt, lanesIn(gantt, run.lanes));

/** The path may leave an operation after its setup, along with the operator. */
function isCritical({ changeover, operation, trip, style }) {
  if (!changeover && operation?.only_setup) return style.name === "setup";
  return Boolean((changeover ?? operation ?? trip)?.critical);
}

const isMoved = ({ operation }) => Boolean(operation?.move);

function showChosen() {
  const tests = [critical.checked && isCritical, moved?.checked && isMoved].filter(Boolean);
  scheduleChart.alsoHighlighted = tests.length ? (bar) => tests.some((test) => test(bar)) : null;
  gantt.querySelector(".path").hidden = !critical.checked;
  scheduleChart.layOut();
}

critical.addEventListener("change", showChosen);
moved?.addEventListener("change", showChosen);
addEventListener("pageshow", showChosen); // a browser may restore the checkboxes
