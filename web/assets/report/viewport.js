// The part of the timetable that is in view, and the pointer and the keys that move it.

import { addSvg, paper, rectangle, scale, widthOf } from "../common/chart.js";
import { byId, element } from "../common/dom.js";
import { isCrew, plan } from "./data.js";
import { tellJob } from "./embedded.js";
import { PREFIX, drawGantt, stripOf } from "./gantt.js";
import { barsOf, cursorAt, cursorBeside, describeBar, describePoint, jobBarAt } from "./readout.js";
import { period, span } from "./times.js";
import { describeWay, wayOf } from "./way.js";
/** @import { Timetable, Turn } from "./data.js" */
/** @import { Cursor, Layout } from "./gantt.js" */
/** @import { Way } from "./way.js" */

/** The chart opens on a stretch in which the usual job has this many pixels, so that it can be named. */
const NAME_PIXELS = 38;
/** On paper, where nothing can be pointed at, it has more. */
const PRINTED_NAME_PIXELS = 60;
/** On paper, a crowded chart is followed by at most so many strips of it, and by at most about so many pixels of them. */
const [MOST_STRIPS, MOST_STRIP_PIXELS] = [16, 9000];
/** A pointer that moves further drags the chart, and picks nothing. */
const CLICK_PIXELS = 3;
/** The picker stays at the top of the window, and would hide so much of the chart. */
const PICKER_PIXELS = 60;
const HINT = `Point at a bar to see what it is, or use the arrow keys. Click it to see ${plan.hasLists ? `the way of its ${plan.noun}, and where its` : `where its ${plan.noun}'s`} time goes. Drag to move along.`;
const gantt = byId("gantt");
const pan = /** @type {HTMLInputElement} */ (byId("pan"));

const viewport = {
  /** @type {Turn[]} */ turns: [],
  /** @type {string[]} */ reasons: [],
  /** @type {Timetable} */ table: { jobsPerBar: 1, makespan: 0, jobs: [], sublots: null, overruns: [] },
  /** @type {Layout} */ layout: { x: scale(0, 1, 0, 1), tops: [], heights: [], bottom: 0, grain: "jobs" },
  /** @type {Cursor | undefined} */ cursor: undefined,
  from: 0,
  length: 0,
  /** Of the job that is picked. @type {Way | undefined} */
  way: undefined,
};

/** The longest view and the shortest. Zooming ends where about two of the finest bars fill the chart. */
function viewLimits() {
  const { makespan, jobs, sublots } = viewport.table;
  const { deadline } = plan;
  const whole = Math.max(makespan, deadline !== null && deadline < 1.25 * makespan ? deadline : 0) || 1;
  return [whole, whole / Math.max(2, ...(sublots ?? jobs).map((row) => row.length / 2))];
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

/** Shows another timetable: the same stretch of it if the reader has zoomed in. @param {Turn[]} turns @param {Timetable} table
 * @param {string[]} reasons By job, where its time goes. */
export function openTimetable(turns, table, reasons) {
  const isZoomed = viewport.length > 0 && viewport.length < viewLimits()[0];
  const isFirst = viewport.length === 0;
  Object.assign(viewport, { turns, table, reasons, cursor: undefined });
  byId("readout").textContent = HINT;
  setWay(viewport.way?.turn.job ?? -1);
  moveView(isZoomed ? viewport.length : isFirst ? legibleLength() : Infinity, viewport.from, 0);
}

/** The longest view in which most jobs can be named; endless if that is about all of the timetable, or none of it. */
function legibleLength() {
  const { turns, table } = viewport;
  const lanes = table.jobs.filter((_, lane) => !isCrew(lane));
  const gaps = lanes.flatMap((row) => row.map(({ leave }, place) => leave - (row[place - 1]?.leave ?? 0))).sort((a, b) => a - b);
  const named = (gaps[gaps.length >> 1] * widthOf(gantt)) / (paper.inUse ? PRINTED_NAME_PIXELS : NAME_PIXELS);
  return table.jobsPerBar === 1 && turns.length > 8 && named > 0 && named < 0.7 * table.makespan ? named : Infinity;
}

/** Paper cannot be dragged, so it gets the whole timetable, and then strips of it that are large enough to read. */
function printGantt() {
  const [{ turns, table, way }, [whole]] = [viewport, viewLimits()];
  const { bottom, grain } = drawGantt(gantt, turns, table, [0, whole], way);
  byId("gantt-note").textContent = grainNotes(grain).join(" ");
  const count = Math.min(Math.ceil(whole / legibleLength()), MOST_STRIPS, Math.floor(MOST_STRIP_PIXELS / bottom));
  for (let strip = 0; count > 1 && strip < count; strip++) {
    const [from, to] = [strip, strip + 1].map((edge) => (edge * whole) / count);
    byId("strips").append(element("p", [`Part ${strip + 1} of ${count}: ${period(from, to)}`], "note"));
    drawGantt(addSvg(byId("strips"), "svg", {}), turns, table, [from, to], way);
  }
}

/** How to read the bars. @param {Layout["grain"]} grain */
function grainNotes(grain) {
  return [
    grain === "jobs" ? `Each bar is a whole ${plan.noun}, filled as far as the machine works or is blocked in that time.` : "",
    grain === "columns" ? "Each column shows how its time is shared." : "",
    grain !== "columns" && PREFIX ? `Short bars leave out “${PREFIX}”.` : "",
  ].filter(Boolean);
}

export function showGantt() {
  byId("strips").replaceChildren();
  if (paper.inUse) return printGantt();
  const { turns, table, from, length, way } = viewport;
  const [whole, least] = viewLimits();
  viewport.layout = drawGantt(gantt, turns, table, [from, from + length], way);
  addSvg(gantt, "path", { id: "cursor", class: "cursor" });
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
    ...grainNotes(grain),
    grain !== "sublots" && finer ? `Zoom in to see single ${finer}.` : "",
  ];
  gantt.dataset.grain = grain;
  byId("gantt-note").textContent = notes.filter(Boolean).join(" ");
}

function showCursor() {
  const { table, layout, cursor } = viewport;
  let outline = "";
  if (cursor) {
    const [{ lane, place, isSublot }, bar] = [cursor, barsOf(table, cursor)[cursor.place]];
    const [top, height] = isSublot ? stripOf(layout, lane, place) : [layout.tops[lane], layout.heights[lane]];
    outline = rectangle(layout.x(bar.start), layout.x(bar.leave), top, height);
  }
  byId("cursor").setAttribute("d", outline);
}

/** @param {number} job -1 for none. */
function setWay(job) {
  const turn = viewport.turns.find((turn) => turn.job === job);
  viewport.way = turn && wayOf(viewport.turns, viewport.table, turn);
  byId("way").textContent = viewport.way && plan.hasLists ? describeWay(viewport.way) : "";
  byId("why").textContent = viewport.reasons[job] ?? "";
  return viewport.way;
}

/** Lets a job stand out, and leaves the view where it is. @param {number} job -1 for none. */
export function markJob(job) {
  setWay(job);
  showGantt();
}

/** Picks the job of a bar. Without one, or if it is picked already, none is. @param {Cursor} [cursor] */
function pickBar(cursor) {
  const bar = cursor && jobBarAt(viewport.table, cursor);
  const job = bar ? viewport.turns[bar.positions[0]].job : -1;
  markJob(job === viewport.way?.turn.job ? -1 : job);
  tellJob(viewport.way?.turn.job ?? -1, bar?.machine ?? -1);
}

/** Brings a job into view with the last one that it waits for, and reads out its first bar, which it returns. @param {Turn} turn */
export function showJob({ job, start, end }) {
  const { steps, awaited } = /** @type {Way} */ (setWay(job));
  const from = Math.min(start, awaited[0]?.last.start ?? start);
  viewport.cursor = { lane: steps[0].lane, place: steps[0].place, isSublot: false };
  moveView(Math.max(1.4 * (end - from), Math.min(viewport.length, 4 * (end - from))), (from + end) / 2);
  byId("readout").textContent = describeBar(viewport.turns, viewport.table, viewport.cursor);
  scrollTo(0, scrollY + byId("line").getBoundingClientRect().top - PICKER_PIXELS);
  return steps[0];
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

/** Where a key takes the cursor. Without one, it begins at the start of the view. @param {number[]} step Along, and down. */
function steppedCursor([along, down]) {
  const { table, layout, from, cursor: last } = viewport;
  const busy = [...table.jobs.keys()].filter((lane) => table.jobs[lane].length);
  if (!last && Number.isFinite(along)) return cursorAt(table, layout, busy[0], from);
  // The chart may have been zoomed since, and have other bars.
  const known = last ? cursorBeside(table, layout, last, last.lane) : cursorAt(table, layout, busy[0], from);
  if (down) return cursorBeside(table, layout, known, busy[busy.indexOf(known.lane) + down] ?? known.lane);
  const place = last?.isSublot === known.isSublot ? last.place : known.place;
  return { ...known, place: Math.max(0, Math.min(barsOf(table, known).length - 1, place + along)) };
}

/** Left and right go along a lane, and up and down to the next, with the same work if that has it. @param {KeyboardEvent} event */
function onChartKey(event) {
  const zoom = { "+": 2, "=": 2, "-": 0.5 }[event.key];
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Home: [-Infinity, 0], End: [Infinity, 0] }[event.key];
  if (event.key === "Enter" || event.key === "Escape") return pickBar(event.key === "Enter" ? viewport.cursor : undefined);
  if (!(zoom || step) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!step) return zoomBy(zoom ?? 1);
  const { turns, table, from, length } = viewport;
  const cursor = (viewport.cursor = steppedCursor(step));
  const { start, leave } = barsOf(table, cursor)[cursor.place];
  byId("readout").textContent = describeBar(turns, table, cursor);
  if (start < from || leave > from + length) moveView(length, (start + leave) / 2);
  else showCursor();
}

/** Where a drag began. @type {{time: number, clientX: number, hasMoved: boolean} | undefined} */
let dragStart;
gantt.addEventListener("pointerdown", (event) => {
  dragStart = { time: pointedAt(event).time, clientX: event.clientX, hasMoved: false };
  gantt.setPointerCapture(event.pointerId);
  readOut(event);
});
gantt.addEventListener("pointerup", () => dragStart?.hasMoved === false && pickBar(viewport.cursor));
gantt.addEventListener("lostpointercapture", () => (dragStart = undefined));
gantt.addEventListener("pointermove", (event) => {
  if (!dragStart) return readOut(event);
  dragStart.hasMoved ||= Math.abs(event.clientX - dragStart.clientX) > CLICK_PIXELS;
  if (dragStart.hasMoved) moveView(viewport.length, dragStart.time, pointedAt(event).share);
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
