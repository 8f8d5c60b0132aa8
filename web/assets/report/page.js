// The page's state (the order picked and the part of it in view) and the controls that change it.

const MOST_CHIPS = 60;
const picker = /** @type {HTMLSelectElement} */ (byId("picker"));
const pan = /** @type {HTMLInputElement} */ (byId("pan"));

let picked = plan.recommended;
let table = timetable(plan.orders[picked].sequence);
let zoom = 1;
/** @type {Rows} */
let rows;

/** @param {string} tag @param {string} text */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function listJobs() {
  const chips = table.runs.slice(0, MOST_CHIPS).map(({ job }) => element("li", plan.jobs[job]));
  const more = table.runs.length - MOST_CHIPS;
  if (more > 0) chips.push(element("li", `and ${number(more)} more, listed below`, "more"));
  byId("chips").replaceChildren(...chips);

  const lines = table.runs.map(({ job, start, leave }, slot) => {
    const line = element("tr", "");
    const cells = [number(plan.sublots[job]), moment(start[0]), moment(Math.max(...leave))];
    line.append(element("td", String(slot + 1)), element("th", plan.jobs[job], "name"));
    line.append(...cells.map((text) => element("td", text)));
    return line;
  });
  byId("jobs").replaceChildren(...lines);
}

/** The longest timetable of the two that matter sets the axis, so that a better order looks shorter. */
const horizon = Math.max(table.makespan, timetable(plan.orders[plan.current ?? picked].sequence).makespan);

function view() {
  const whole = (zoom === 1 ? Math.max(horizon, table.makespan) : table.makespan) || 1;
  const length = whole / zoom;
  return { from: (whole - length) * pan.valueAsNumber, length, whole };
}

function showGantt() {
  const { from, length } = view();
  rows = drawGantt(table, from, from + length);
  pan.hidden = zoom === 1;
  pan.step = String(1 / Math.ceil(8 * zoom));
  byId("zoom-in").ariaDisabled = String(zoom >= MOST_ZOOM);
  byId("zoom-out").ariaDisabled = byId("zoom-all").ariaDisabled = String(zoom === 1);
}

/** @param {number} factor @param {number} [around] A time to bring to the middle; by default the left edge stays. */
function zoomBy(factor, around) {
  const edge = view().from;
  zoom = Math.max(1, Math.min(MOST_ZOOM, zoom * factor));
  const { length, whole } = view();
  pan.step = "any";
  pan.valueAsNumber = zoom === 1 ? 0 : (around === undefined ? edge : around - length / 2) / (whole - length);
  showGantt();
}

function drawAll() {
  if (document.getElementById("front")) drawFront(picked);
  if (document.getElementById("spread")) drawSpread(picked);
  if (document.getElementById("progress-mean")) drawProgress("mean", "Best average so far");
  if (document.getElementById("progress-std")) drawProgress("std", "Best standard deviation so far");
  showGantt();
  drawLoads(table);
}

/** @param {number} index */
function pick(index) {
  picked = picker.selectedIndex = index;
  table = timetable(plan.orders[index].sequence);
  for (const part of document.querySelectorAll("[data-for]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-for") !== String(index));
  }
  document.getElementById("makespan")?.replaceChildren(span(table.makespan));
  listJobs();
  drawAll();
}

/** Picks a point of the front and keeps the keyboard on it. @param {number} index */
function pickPoint(index) {
  pick(index);
  /** @type {SVGElement} */ (document.querySelector(`[data-order="${index}"]`)).focus({ preventScroll: true });
}

/** A finger need not hit a point: the nearest one is meant. @param {MouseEvent} event */
function pickNearestPoint({ clientX, clientY }) {
  const distances = plan.orders.map((_, index) => {
    const at = document.querySelector(`[data-order="${index}"]`)?.getBoundingClientRect();
    return at ? Math.hypot(at.x + at.width / 2 - clientX, at.y + at.height / 2 - clientY) : Infinity;
  });
  const least = Math.min(...distances);
  if (least < 40) pickPoint(distances.indexOf(least));
}

/** @param {KeyboardEvent} event */
function stepAlongFront(event) {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  pickPoint((picked + step + plan.orders.length) % plan.orders.length);
}

/** The time and the machine under the pointer. @param {MouseEvent} event */
function pointedAt({ clientX, clientY }) {
  const { left, top } = byId("gantt").getBoundingClientRect();
  const { x } = rows;
  const time = x.from + ((clientX - left - x(x.from)) / x.pixels) * (x.to - x.from);
  const machine = plan.machines.findIndex((_, row) => clientY - top <= rows.top(row) + rows.bar);
  return { time: Math.max(x.from, time), machine };
}

/** @param {MouseEvent} event */
function readOut(event) {
  const { time, machine } = pointedAt(event);
  if (machine >= 0) byId("readout").textContent = activity(table, machine, time);
}

/** @param {Event} event */
function switchMedium(event) {
  paper.inUse = event.type === "beforeprint";
  drawAll();
}

picker.addEventListener("change", () => pick(picker.selectedIndex));
document.getElementById("front")?.addEventListener("click", pickNearestPoint);
document.getElementById("front")?.addEventListener("keydown", stepAlongFront);
document.getElementById("closer")?.addEventListener("change", drawAll);
byId("zoom-in").addEventListener("click", () => zoomBy(2));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / 2));
byId("zoom-all").addEventListener("click", () => zoomBy(0));
byId("gantt").addEventListener("dblclick", (event) => zoomBy(4, pointedAt(event).time));
byId("gantt").addEventListener("pointermove", readOut);
byId("gantt").addEventListener("pointerdown", readOut);
pan.addEventListener("input", showGantt);
addEventListener("beforeprint", switchMedium);
addEventListener("afterprint", switchMedium);

let drawnWidth = innerWidth;
addEventListener("resize", () => {
  // A phone's address bar changes the height at every scroll.
  if (innerWidth !== drawnWidth) drawAll();
  drawnWidth = innerWidth;
});
document.body.classList.toggle("numbered", NUMBERED);
pick(picked);
