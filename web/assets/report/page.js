// The sequence that is picked, and the controls that change it. The page's address holds the pick.

import { paper } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { drawLoads, drawProgress, drawSpread } from "./charts.js";
import { plan, unpack } from "./data.js";
import { listMachines } from "./dispatch.js";
import { IS_EMBEDDED, followApp, tellJob, tellPick } from "./embedded.js";
import { drawFront } from "./front.js";
import { listChips, listJobs, listLate, matches } from "./lists.js";
import { markJob, openTimetable, showGantt, showJob } from "./viewport.js";
/** @import { Picked, Turn } from "./data.js" */

const picker = /** @type {HTMLSelectElement} */ (byId("picker"));
const search = /** @type {HTMLInputElement} */ (byId("search"));

/** @type {Picked} */
let picked;
let showsAllLate = false;

/** @param {string} id */
function isOnPage(id) {
  return document.getElementById(id) !== null;
}

function drawFigures() {
  if (isOnPage("front")) drawFront(picked.index);
  if (isOnPage("spread")) drawSpread(picked.index);
  if (picked.sequence.timetable) drawLoads(picked.sequence.timetable.loads);
  [0, 1].filter((criterion) => isOnPage(`progress-${criterion}`)).forEach(drawProgress);
}

function redraw() {
  drawFigures();
  if (picked.table) showGantt();
  if (isOnPage("late")) listLate(picked, showsAllLate || paper.inUse);
}

/** @param {number} index */
function show(index) {
  picked = unpack((picker.selectedIndex = index));
  for (const part of document.querySelectorAll("[data-for]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-for") !== picked.sequence.id);
  }
  for (const part of document.querySelectorAll("[data-unless]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-unless") === picked.sequence.id);
  }
  byId("chart").hidden = byId("machines").hidden = !picked.table;
  if (picked.lists) listMachines(picked, picked.lists);
  else listChips(picked);
  listJobs(picked, search.value);
  if (isOnPage("late")) listLate(picked, showsAllLate);
  drawFigures();
  if (picked.table) openTimetable(picked.turns, picked.table, index === plan.subject ? plan.reasons : []);
}

function showAddressed() {
  const index = plan.sequences.findIndex(({ id }) => location.hash === `#sequence-${id}`);
  const wanted = index < 0 ? plan.subject : index;
  if (picked?.index !== wanted) show(wanted);
}

/** @param {number} index */
function pick(index) {
  show(index);
  if (IS_EMBEDDED) return tellPick(picked);
  try {
    location.replace(`#sequence-${picked.sequence.id}`);
  } catch {
    // A viewer that shows the page in a sandbox may forbid that. The pick then lasts until a reload.
  }
}

/** Picks a point of the front and keeps the keyboard on it. @param {number} index */
function pickPoint(index) {
  pick(index);
  /** @type {SVGElement} */ (document.querySelector(`[data-index="${index}"]`)).focus({ preventScroll: true });
}

/** A word picks the point that it names. A finger need not hit a point: the nearest one is meant. @param {MouseEvent} event */
function pickClickedPoint({ clientX, clientY, target }) {
  const named = /** @type {SVGElement} */ (target).dataset.names;
  if (named) return pickPoint(Number(named));
  const distances = plan.sequences.map((_, index) => {
    const at = document.querySelector(`[data-index="${index}"]`)?.getBoundingClientRect();
    // A point that has a word wins over its close neighbours.
    const favour = plan.sequences[index].tag ? 3 : 0;
    return at ? Math.hypot(at.x + at.width / 2 - clientX, at.y + at.height / 2 - clientY) - favour : Infinity;
  });
  const least = Math.min(...distances);
  if (least < 40) pickPoint(distances.indexOf(least));
}

/** @param {KeyboardEvent} event */
function stepAlongFront(event) {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  pickPoint((picked.index + step + plan.sequences.length) % plan.sequences.length);
}

/** @param {Event} event */
function switchMedium(event) {
  paper.inUse = event.type === "beforeprint";
  listJobs(picked, paper.inUse ? "" : search.value);
  for (const details of document.querySelectorAll("details.printed")) details.toggleAttribute("open", paper.inUse);
  if (picked.lists) {
    // The lists may fill a hundred pages, so on paper they come last.
    if (paper.inUse) byId("dispatch").parentElement?.append(byId("dispatch"));
    else byId("trade-offs").before(byId("dispatch"));
    listMachines(picked, picked.lists);
  }
  redraw();
}

/** Shows the job that the reader has picked outside the chart, and takes her there. @param {Turn} turn */
function goToJob(turn) {
  tellJob(turn.job, showJob(turn).machine);
  byId("gantt").focus({ preventScroll: true });
}

/** Shows the job that the app has picked. @param {number} job */
function showAppsJob(job) {
  const turn = picked.turns.find((turn) => turn.job === job);
  if (!picked.table) return;
  if (turn) showJob(turn);
  else markJob(-1);
}

picker.addEventListener("change", () => pick(picker.selectedIndex));
document.getElementById("front")?.addEventListener("click", pickClickedPoint);
document.getElementById("front")?.addEventListener("keydown", stepAlongFront);
document.getElementById("all-late")?.addEventListener("click", () => listLate(picked, (showsAllLate = !showsAllLate)));
document.addEventListener("click", ({ target }) => {
  const position = /** @type {HTMLElement} */ (target).dataset.position;
  if (position && picked.table) goToJob(picked.turns[Number(position)]);
});
search.addEventListener("input", () => listJobs(picked, search.value));
search.addEventListener("keydown", ({ key }) => {
  const found = key === "Enter" && picked.table ? matches(picked, search.value) : [];
  if (found.length) goToJob(found.find(({ job }) => plan.jobs[job] === search.value.trim()) ?? found[0]);
});
addEventListener("hashchange", showAddressed);
addEventListener("beforeprint", switchMedium);
addEventListener("afterprint", switchMedium);

let drawnWidth = innerWidth;
addEventListener("resize", () => {
  // A phone's address bar changes the height at every scroll.
  if (innerWidth !== drawnWidth) redraw();
  drawnWidth = innerWidth;
});
showAddressed();
if (IS_EMBEDDED) followApp(showAppsJob);
