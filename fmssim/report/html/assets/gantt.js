// The schedule's Gantt chart, and its critical path.

import { Chart } from "./chart.js";
import { lanesIn } from "./lanes.js";
import { run } from "./run.js";

const gantt = document.getElementById("schedule");
const critical = document.getElementById("critical");
const scheduleChart = new Chart(gantt, lanesIn(gantt, run.lanes));
const isCritical = (bar) => Boolean((bar.changeover ?? bar.operation ?? bar.trip)?.critical);

function showCriticalPath() {
  scheduleChart.alsoHighlighted = critical.checked ? isCritical : null;
  gantt.querySelector(".path").hidden = !critical.checked;
  scheduleChart.layOut();
}

critical.addEventListener("change", showCriticalPath);
addEventListener("pageshow", showCriticalPath); // a browser may restore the checkbox
