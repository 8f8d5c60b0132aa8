// The Gantt chart: a lane for each machine and each of the crew, with sublots, whole jobs or columns, as the room allows.

import { addSvg, rectangle, scale, shorten, textWidth, xAxis } from "../common/chart.js";
import { LOAD_PARTS, markDeadline } from "./charts.js";
import { between, firstPast, isCrew, plan, stops } from "./data.js";
import { namedRows } from "./rows.js";
import { timeTicks } from "./times.js";
import { drawWay } from "./way.js";
/** @import { Scale } from "../common/chart.js" */
/** @import { JobBar, Timetable, Turn } from "./data.js" */
/** @import { Way } from "./way.js" */

/**
 * @typedef {object} Layout Where things lie in the chart.
 * @property {Scale} x Time to pixels, held inside the chart.
 * @property {number[]} tops By lane.
 * @property {number[]} heights
 * @property {number} bottom Of the lanes. The due dates come below.
 * @property {"sublots" | "jobs" | "columns"} grain
 *
 * @typedef {(style: string, from: number, to: number, top: number, height: number) => void} Paint
 * @typedef {{paint: Paint, layout: Layout, table: Timetable, turns: Turn[]}} Canvas
 * @typedef {{lane: number, place: number, isSublot: boolean}} Cursor A bar, by its place in the lane.
 */

/** The least average width of a sublot's turn and of a job's, in pixels, and the width of a column. */
const [SUBLOT_PIXELS, JOB_PIXELS, COLUMN_PIXELS] = [5, 6, 8];
/** A taller chart has its times above it too. */
const TALL_PIXELS = 480;
/** From the back to the front. */
const LAYERS = ["idle", "faint", "faint late", "held", "working", "working other", "working late", "changing", "blocked", "waiting", "stopped", "running-on"];

/** By lane: the sublots that it works on at once. */
export const CAPACITIES = plan.lanes.map(({ machine }) => (machine === null ? 1 : plan.capacities[machine]));

/** What all names begin with, up to its last mark or space. The bars leave it out where they have no room. */
export const PREFIX = (() => {
  const sorted = [...plan.jobs].sort();
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const length = [...first].findIndex((_, index) => first[index] !== last[index]);
  return first.slice(0, Math.max(0, length)).match(/^.*[^\p{L}\p{N}]|^\p{L}+(?=\d|$)/u)?.[0] ?? "";
})();

/** The bars of a row that reach into the view. @template {{leave: number}} T
 * @param {T[]} row @param {Scale} x @param {(bar: T) => number} begin */
function inView(row, x, begin) {
  return [firstPast(row, (bar) => bar.leave >= x.from), firstPast(row, (bar) => begin(bar) > x.to)];
}

/** @param {Timetable} table @param {Scale} x @returns {Layout["grain"]} */
function grainFor(table, x) {
  const count = (/** @type {number[]} */ [first, end]) => end - first - 2;
  const sublots = table.sublots?.map((row, lane) => count(inView(row, x, (bar) => bar.enter)) / Math.min(3, CAPACITIES[lane]));
  if (sublots && Math.max(...sublots) * SUBLOT_PIXELS <= x.pixels) return "sublots";
  const jobs = table.jobs.map((row, lane) => (isCrew(lane) ? 0 : count(inView(row, x, (bar) => bar.change[0]))));
  return table.jobsPerBar === 1 && Math.max(...jobs) * JOB_PIXELS <= x.pixels ? "jobs" : "columns";
}

/**
 * Draws the part of a timetable that lies between two times, with the way of one job standing out.
 * @param {Element} svg @param {Turn[]} turns @param {Timetable} table @param {number[]} view @param {Way} [way] @returns {Layout}
 */
export function drawGantt(svg, turns, table, [from, to], way) {
  const bar = Math.max(14, Math.min(28, Math.floor(360 / plan.lanes.length)));
  const heights = CAPACITIES.map((places) => (places > 1 ? Math.round(bar * 0.6 * Math.min(places, 3)) : bar));
  const [gap, dueRow] = [bar > 14 ? 8 : 6, plan.due.length ? 24 : 0];
  const isTall = heights.reduce((sum, height) => sum + height + gap, 0) > TALL_PIXELS;
  svg.classList.toggle("tall", isTall);
  const above = isTall ? 34 : 18;
  const { width, left, bottom, tops } = namedRows(svg, plan.lanes, heights, { gap, above, below: dueRow + (plan.start ? 22 : 40) });
  const names = [...svg.children];
  const free = scale(from, to, left, width - 12);
  const x = Object.assign((/** @type {number} */ time) => free(Math.min(to, Math.max(from, time))), free);
  const [layout, ticks] = [{ x, tops, heights, bottom, grain: grainFor(table, x) }, timeTicks(x)];
  xAxis(svg, x, ticks, above - 4, bottom + dueRow, plan.start ? "" : "Time from the start");
  if (isTall) xAxis(svg, x, ticks, 13, 9);

  const paths = new Map(LAYERS.map((style) => [style, ""]));
  /** @type {Paint} */
  const paint = (style, begin, end, top, height) => {
    // A hairline parts one bar from the next.
    const hairline = layout.grain !== "columns" && /^(working|faint)/.test(style) && x(end) - x(begin) > 3 ? 0.8 : 0;
    paths.set(style, paths.get(style) + rectangle(x(begin) + hairline, x(end), top, height));
  };
  const canvas = { paint, layout, table, turns };
  plan.lanes.forEach((_, lane) => paintLane(canvas, lane));
  for (const [style, d] of paths) addSvg(svg, "path", { class: style, d });

  if (layout.grain !== "columns") plan.lanes.forEach((_, lane) => nameBars(svg, canvas, lane));
  if (way) drawWay(svg, layout, way);
  if (dueRow) drawDueDates(svg, layout, turns, way?.turn.position ?? -1);
  svg.append(...names);
  markDeadline(svg, x, bottom + dueRow, width);
  return layout;
}

/** @param {Canvas} canvas @param {number} lane */
function paintLane(canvas, lane) {
  const [{ paint, layout, table }, { machine }] = [canvas, plan.lanes[lane]];
  const [{ x, grain }, top, height] = [layout, layout.tops[lane], layout.heights[lane]];
  paint("idle", 0, table.makespan, top, height);
  if (grain === "columns") paintColumns(canvas, lane);
  else if (machine === null) paintCrew(canvas, lane);
  else if (grain === "jobs") paintJobs(canvas, lane);
  else paintSublots(canvas, lane);

  // A job that others overtake may wait in the buffer long after its own bar has left the view.
  const paintWait = (/** @type {number} */ begin, /** @type {number} */ end) => {
    if (end > x.from && begin < x.to) paint("waiting", begin, end, top + height + 1.5, 3);
  };
  if (grain === "sublots") for (const { leave, next } of table.sublots?.[lane] ?? []) paintWait(leave, next?.enter ?? leave);
  else for (const { wait } of table.jobs[lane]) paintWait(wait[0], wait[1]);
  for (const [begin, end] of between(machine === null ? [] : stops[machine], x.from, x.to)) {
    paint("stopped", begin, Math.min(end, table.makespan), top, height + 5);
  }
  for (const [begin, end] of between(table.overruns[lane], x.from, x.to)) paint("running-on", begin, end, top, height);
}

/** Whether a job ends late as it is drawn, whatever its chance in real runs. @param {Turn} turn */
function endsLate({ job, end }) {
  return end > (plan.due[job] ?? Infinity) + plan.tick;
}

/** @param {Turn[]} turns @param {JobBar} bar */
function workingStyle(turns, { positions, place }) {
  return endsLate(turns[positions[0]]) ? "working late" : place % 2 ? "working other" : "working";
}

/** The top and the height of the parallel place that a lane's sublot takes. @param {Layout} layout @param {number} lane @param {number} place */
export function stripOf({ tops, heights }, lane, place) {
  const [places, height] = [CAPACITIES[lane], heights[lane] / CAPACITIES[lane]];
  return [tops[lane] + (place % places) * height, height > 4 && places > 1 ? height - 1 : height];
}

/** The bars of whole jobs in a lane that reach into the view. @param {Canvas} canvas @param {number} lane */
function jobsInView({ layout, table }, lane) {
  return table.jobs[lane].slice(...inView(table.jobs[lane], layout.x, (bar) => bar.change[0]));
}

/** Where jobs share a machine's places, each has the time from when the one before it leaves. @param {Timetable} table @param {JobBar} bar */
function ownStart(table, { lane, place, start }) {
  return Math.max(start, table.jobs[lane][place - 1]?.leave ?? 0);
}

/** @param {Canvas} canvas @param {number} lane */
function paintSublots(canvas, lane) {
  const { paint, layout, table, turns } = canvas;
  const row = table.sublots?.[lane] ?? [];
  const [first, end] = inView(row, layout.x, (bar) => bar.enter);
  for (let place = first; place < end; place++) {
    const [{ whole, start, finish, leave }, [top, height]] = [row[place], stripOf(layout, lane, place)];
    paint(workingStyle(turns, whole), start, finish, top, height);
    paint("held", finish, leave, top, height);
    paint("blocked", finish, leave, top + height * 0.75, height / 4);
  }
  for (const { change } of jobsInView(canvas, lane)) paint("changing", change[0], change[1], layout.tops[lane], layout.heights[lane]);
}

/** A job's bar is solid as far as the machine works in it. @param {Canvas} canvas @param {number} lane */
function paintJobs(canvas, lane) {
  const { paint, layout, table, turns } = canvas;
  const [top, height] = [layout.tops[lane], layout.heights[lane]];
  for (const bar of jobsInView(canvas, lane)) {
    const [{ positions, change, start: enter, leave, shares }, start] = [bar, ownStart(table, bar)];
    const heightOf = (/** @type {number} */ share) => height * Math.min(1, (share * (leave - enter)) / (leave - start || 1));
    const [working, blocked] = [heightOf(shares[0]), Math.min(height - heightOf(shares[0]), heightOf(shares[2]))];
    paint(endsLate(turns[positions[0]]) ? "faint late" : "faint", start, leave, top, height);
    paint(workingStyle(turns, bar), start, leave, top + height - working, working);
    paint("held", start, leave, top + height - working - blocked, blocked);
    paint("blocked", start, leave, top + height - working - blocked, Math.min(blocked, height / 6));
    paint("changing", change[0], change[1], top, height);
  }
}

/** A changeover pauses in the stops of its machine. @param {Canvas} canvas @param {number} lane */
function paintCrew(canvas, lane) {
  const [{ paint, layout }, { x }] = [canvas, canvas.layout];
  const [top, height, hairline] = [layout.tops[lane], layout.heights[lane], (0.8 * (x.to - x.from)) / x.pixels];
  for (const { machine, start, leave } of jobsInView(canvas, lane)) {
    paint("changing", leave - start > 4 * hairline ? start + hairline : start, leave, top, height);
    for (const [begin, end] of between(stops[machine], start, leave)) paint("stopped", Math.max(begin, start), Math.min(end, leave), top, height);
  }
}

/** Each column stacks the shares of its time. @param {Canvas} canvas @param {number} lane */
function paintColumns(canvas, lane) {
  const [{ paint, layout }, bars] = [canvas, jobsInView(canvas, lane)];
  const { x, tops, heights } = layout;
  let [begin, times] = [bars[0]?.change[0], [0, 0, 0]];
  bars.forEach(({ change, start, leave, shares }, index) => {
    times = times.map((time, part) => time + shares[part] * (leave - start) + (part === 1 ? change[1] - change[0] : 0));
    const next = bars[index + 1]?.change[0] ?? Infinity;
    const pauses = next === Infinity || x(next) - x(leave) > COLUMN_PIXELS;
    if (!pauses && x(leave) - x(begin) < COLUMN_PIXELS) return;
    let top = tops[lane] + heights[lane];
    times.forEach((time, part) => {
      const height = Math.min(top - tops[lane], (heights[lane] * time) / (leave - begin || 1));
      paint(LOAD_PARTS[part], begin, leave, (top -= height), height);
    });
    [begin, times] = [pauses ? next : leave, [0, 0, 0]];
  });
}

/** Names each bar once, in the longest stretch of it that is in view and in no long stop. The crew's bars name their machines.
 * @param {Element} svg @param {Canvas} canvas @param {number} lane */
function nameBars(svg, canvas, lane) {
  const [{ table, turns }, { x, tops, heights }] = [canvas, canvas.layout];
  for (const bar of jobsInView(canvas, lane)) {
    const begin = ownStart(table, bar);
    const pauses = between(stops[bar.machine], begin, bar.leave).filter(([from, to]) => x(to) - x(from) > 12);
    const edges = [begin, ...pauses.flat(), bar.leave].map((time) => x(time));
    let [left, room] = [0, 0];
    for (let edge = 0; edge < edges.length; edge += 2) {
      if (edges[edge + 1] - edges[edge] > room) [left, room] = [edges[edge], edges[edge + 1] - edges[edge]];
    }
    if (room < 9) continue;
    const [name, prefix] = isCrew(lane) ? [plan.machines[bar.machine], ""] : [plan.jobs[turns[bar.positions[0]].job], PREFIX];
    const text = textWidth(name) <= room - 2 ? name : shorten(name.slice(prefix.length), room - 2, /\d/.test(name));
    const place = { x: left + room / 2, y: tops[lane] + heights[lane] / 2 + 4, "text-anchor": "middle" };
    if (text) addSvg(svg, "text", { class: isCrew(lane) ? "job light" : "ink job", ...place }, text);
  }
}

/** A mark for each due date, with a line to the end of a job that misses it.
 * @param {Element} svg @param {Layout} layout @param {Turn[]} turns @param {number} marked */
function drawDueDates(svg, { x, bottom }, turns, marked) {
  const [marks, top] = [["", "", ""], bottom + 4];
  for (const { job, position, risk, end } of turns) {
    const due = plan.due[job];
    if (due === null) continue;
    if (position === marked) {
      const toEnd = end > due ? `M${x(due)} ${top + 12}H${x(end)}V${bottom - 6}` : "";
      addSvg(svg, "path", { class: "deadline", d: (due >= x.from && due <= x.to ? `M${x(due)} 14V${top}` : "") + toEnd });
    }
    if (due >= x.from && due <= x.to) marks[risk] += `M${x(due).toFixed(1)} ${top}l4.5 10h-9z`;
  }
  marks.forEach((d, risk) => addSvg(svg, "path", { class: `due risk-${risk}`, d }));
  const isBeside = x(x.from) > 0;
  addSvg(svg, "text", { class: "ink halo", x: isBeside ? x(x.from) - 8 : 0, y: top + 9, "text-anchor": isBeside ? "end" : "start" }, "Due");
}
