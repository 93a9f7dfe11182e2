// The schedule's Gantt chart, and its critical path.

import { Chart } from "./chart.js";
import { lanesIn } from "./lanes.js";
import { run } from "./run.js";

const gantt = document.getElementById("schedule");
const critical = document.getElementById("critical");
const scheduleChart = new Chart(gantt, lanesIn(gantt, run.lanes));

/** The path may leave an operation after its setup, along with the operator. */
function isCritical({ changeover, operation, trip, style }) {
  if (!changeover && operation?.only_setup) return style.name === "setup";
  return Boolean((changeover ?? operation ?? trip)?.critical);
}

function showCriticalPath() {
  scheduleChart.alsoHighlighted = critical.checked ? isCritical : null;
  gantt.querySelector(".path").hidden = !critical.checked;
  scheduleChart.layOut();
}

critical.addEventListener("change", showCriticalPath);
addEventListener("pageshow", showCriticalPath); // a browser may restore the checkbox
