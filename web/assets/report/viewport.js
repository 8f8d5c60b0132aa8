// The part of the timetable that is in view, and the pointer and the keys that move it.

import { rectangle, scale, widthOf } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { plan } from "./data.js";
import { PREFIX, drawGantt, laneOf } from "./gantt.js";
import { barsOf, cursorAt, describeBar, describePoint } from "./readout.js";
import { period, span } from "./times.js";
/** @import { Timetable, Turn } from "./data.js" */
/** @import { Cursor, Layout } from "./gantt.js" */

/** The chart opens on a stretch in which the usual job has this many pixels, so that it can be named. */
const NAME_PIXELS = 38;
const HINT = "Point at a bar to see what it is, or use the arrow keys. Drag to move along.";
const gantt = byId("gantt");
const pan = /** @type {HTMLInputElement} */ (byId("pan"));

const viewport = {
  /** @type {Turn[]} */ turns: [],
  /** @type {Timetable} */ table: { jobsPerBar: 1, makespan: 0, jobs: [], sublots: null },
  /** @type {Layout} */ layout: { x: scale(0, 1, 0, 1), tops: [], heights: [], bottom: 0, grain: "jobs" },
  /** @type {Cursor | undefined} */ cursor: undefined,
  from: 0,
  length: 0,
  /** The job that stands out, or -1. */
  job: -1,
};

/** The longest view and the shortest. Zooming ends where about two of the finest bars fill the chart. */
function viewLimits() {
  const { makespan, jobs, sublots } = viewport.table;
  const { deadline } = plan;
  const whole = Math.max(makespan, deadline !== null && deadline < 1.25 * makespan ? deadline : 0) || 1;
  return [whole, whole / Math.max(2, (sublots ?? jobs)[0].length / 2)];
}

/** Shows `length` of time, with `time` at this `share` of the width. @param {number} length @param {number} time */
function moveView(length, time, share = 0.5) {
  const [whole, least] = viewLimits();
  viewport.length = Math.max(least, Math.min(whole, length));
  viewport.from = Math.max(0, Math.min(whole - viewport.length, time - share * viewport.length));
  showGantt();
}

/** What was in the middle stays there. @param {number} factor */
function zoomBy(factor) {
  moveView(viewport.length / factor, viewport.from + viewport.length / 2);
}

/** Shows another timetable: the same stretch of it if the reader has zoomed in. @param {Turn[]} turns @param {Timetable} table */
export function openTimetable(turns, table) {
  const isZoomed = viewport.length > 0 && viewport.length < viewLimits()[0];
  const isFirst = viewport.length === 0;
  Object.assign(viewport, { turns, table, cursor: undefined });
  byId("readout").textContent = HINT;
  const gaps = turns.map(({ end }, position) => end - (turns[position - 1]?.end ?? 0)).sort((a, b) => a - b);
  const named = (gaps[gaps.length >> 1] * widthOf(gantt)) / NAME_PIXELS;
  const isCrowded = isFirst && table.jobsPerBar === 1 && turns.length > 8 && named > 0 && named < 0.7 * table.makespan;
  moveView(isZoomed ? viewport.length : isCrowded ? named : Infinity, viewport.from, 0);
}

export function showGantt() {
  const { turns, table, from, length, job } = viewport;
  const [whole, least] = viewLimits();
  viewport.layout = drawGantt(turns, table, [from, from + length], turns.findIndex((turn) => turn.job === job));
  showCursor();
  pan.hidden = length >= whole;
  pan.step = String(1 / Math.ceil((8 * whole) / length));
  pan.valueAsNumber = from / (whole - length || 1);
  byId("zoom-in").ariaDisabled = String(length <= least);
  byId("zoom-out").ariaDisabled = byId("zoom-all").ariaDisabled = String(length >= whole);

  const { grain } = viewport.layout;
  const finer = table.sublots ? "sublots" : grain === "columns" && table.jobsPerBar === 1 ? `${plan.noun}s` : "";
  const notes = [
    length < whole ? `In view: ${period(from, from + length)}, of ${span(table.makespan)} in all.` : "",
    grain === "jobs" ? `Each bar is a whole ${plan.noun}, filled as far as the machine works or is blocked in that time.` : "",
    grain === "columns" ? "Each column shows how its time is shared." : "",
    grain !== "sublots" && finer ? `Zoom in to see single ${finer}.` : "",
    grain !== "columns" && PREFIX ? `Short bars leave out “${PREFIX}”.` : "",
  ];
  gantt.dataset.grain = grain;
  byId("gantt-note").textContent = notes.filter(Boolean).join(" ");
}

function showCursor() {
  const { table, layout, cursor } = viewport;
  let outline = "";
  if (cursor) {
    const [{ machine, place, isSublot }, bar] = [cursor, barsOf(table, cursor)[cursor.place]];
    const [top, height] = isSublot ? laneOf(layout, machine, place) : [layout.tops[machine], layout.heights[machine]];
    outline = rectangle(layout.x(bar.start), layout.x(bar.leave), top, height);
  }
  byId("cursor").setAttribute("d", outline);
}

/** Brings a job into view, and reads out its first bar. @param {Turn} turn */
export function showJob({ job, position, start, end }) {
  viewport.job = job;
  viewport.cursor = { machine: 0, place: Math.floor(position / viewport.table.jobsPerBar), isSublot: false };
  moveView(Math.max(1.4 * (end - start), Math.min(viewport.length, 4 * (end - start))), (start + end) / 2);
  byId("readout").textContent = describeBar(viewport.turns, viewport.table, viewport.cursor);
  byId("line").scrollIntoView();
  gantt.focus({ preventScroll: true });
}

/** The time and the height under the pointer, and the share of the width. @param {MouseEvent} event */
function pointedAt({ clientX, clientY }) {
  const [{ left, top }, { x }] = [gantt.getBoundingClientRect(), viewport.layout];
  const share = Math.max(0, (clientX - left - x(x.from)) / x.pixels);
  return { time: x.from + share * (x.to - x.from), y: clientY - top, share };
}

/** @param {MouseEvent} event */
function readOut(event) {
  const { time, y } = pointedAt(event);
  const { text, cursor } = describePoint(viewport.turns, viewport.table, viewport.layout, time, y);
  viewport.cursor = cursor;
  byId("readout").textContent = text || HINT;
  showCursor();
}

/** Left and right go along a machine; up and down follow the same work over the machines. @param {KeyboardEvent} event */
function onChartKey(event) {
  const zoom = { "+": 2, "=": 2, "-": 0.5 }[event.key];
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Home: [-Infinity, 0], End: [Infinity, 0] }[event.key];
  if (!(zoom || step) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!step) return zoomBy(zoom ?? 1);
  const { turns, table, layout, from, length, cursor: last } = viewport;
  const within = (/** @type {number} */ value, /** @type {number} */ count) => Math.max(0, Math.min(count - 1, value));
  const isSublot = layout.grain === "sublots";
  const known = last?.isSublot === isSublot ? last : cursorAt(table, layout, last?.machine ?? 0, last ? barsOf(table, last)[last.place].start : from);
  const [along, down] = last || !Number.isFinite(step[0]) ? step : [0, 0];
  const place = within(known.place + along, barsOf(table, known).length);
  const cursor = (viewport.cursor = { machine: within(known.machine + down, plan.machines.length), place, isSublot });
  const { start, leave } = barsOf(table, cursor)[place];
  byId("readout").textContent = describeBar(turns, table, cursor);
  if (start < from || leave > from + length) moveView(length, (start + leave) / 2);
  else showCursor();
}

/** Where a drag began. @type {{time: number, clientX: number} | undefined} */
let dragStart;
gantt.addEventListener("pointerdown", (event) => {
  dragStart = { time: pointedAt(event).time, clientX: event.clientX };
  gantt.setPointerCapture(event.pointerId);
  readOut(event);
});
gantt.addEventListener("lostpointercapture", () => (dragStart = undefined));
gantt.addEventListener("pointermove", (event) => {
  if (!dragStart) readOut(event);
  else if (Math.abs(event.clientX - dragStart.clientX) > 3) moveView(viewport.length, dragStart.time, pointedAt(event).share);
});
gantt.addEventListener("dblclick", (event) => moveView(viewport.length / 4, pointedAt(event).time));
gantt.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  const { time, share } = pointedAt(event);
  moveView(viewport.length * 2 ** Math.max(-1, Math.min(1, event.deltaY / 100)), time, share);
}, { passive: false });
gantt.addEventListener("keydown", onChartKey);
pan.addEventListener("input", () => moveView(viewport.length, pan.valueAsNumber * (viewLimits()[0] - viewport.length), 0));
byId("zoom-in").addEventListener("click", () => zoomBy(2));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / 2));
byId("zoom-all").addEventListener("click", () => moveView(Infinity, 0));
