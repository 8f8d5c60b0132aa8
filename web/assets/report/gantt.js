// The Gantt chart: a row for each machine, with sublots, whole jobs or columns, as the room allows.

import { addSvg, rectangle, scale, shorten, textWidth, xAxis } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { LOAD_PARTS, machineRows, markDeadline } from "./charts.js";
import { LATE, firstPast, plan, stops } from "./data.js";
import { timeTicks } from "./times.js";
/** @import { Scale } from "../common/chart.js" */
/** @import { Timetable, Turn } from "./data.js" */

/**
 * @typedef {object} Layout Where things lie in the chart.
 * @property {Scale} x Time to pixels, held inside the chart.
 * @property {number[]} tops By machine.
 * @property {number[]} heights
 * @property {number} bottom Of the machines' rows. The due dates come below.
 * @property {"sublots" | "jobs" | "columns"} grain
 *
 * @typedef {(style: string, from: number, to: number, top: number, height: number) => void} Paint
 * @typedef {{machine: number, place: number, isSublot: boolean}} Cursor A bar, by its place in the machine's row.
 */

/** The least average width of a sublot's turn and of a job's, in pixels, and the width of a column. */
const [SUBLOT_PIXELS, JOB_PIXELS, COLUMN_PIXELS] = [5, 6, 8];
/** From the back to the front. */
const LAYERS = ["idle", "faint", "faint late", "held", "working", "working other", "working late", "changing", "blocked", "waiting", "stopped"];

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
  const sublots = table.sublots?.map((row, machine) => count(inView(row, x, (bar) => bar.enter)) / Math.min(3, plan.capacities[machine]));
  if (sublots && Math.max(...sublots) * SUBLOT_PIXELS <= x.pixels) return "sublots";
  const jobs = table.jobs.map((row) => count(inView(row, x, (bar) => bar.change[0])));
  return table.jobsPerBar === 1 && Math.max(...jobs) * JOB_PIXELS <= x.pixels ? "jobs" : "columns";
}

/**
 * Draws the part of a timetable that lies between two times, with the job at the position `marked` standing out.
 * @param {Turn[]} turns @param {Timetable} table @param {number[]} view @param {number} marked @returns {Layout}
 */
export function drawGantt(turns, table, [from, to], marked) {
  const svg = byId("gantt");
  const bar = Math.max(14, Math.min(28, Math.floor(360 / plan.machines.length)));
  const heights = plan.capacities.map((places) => (places > 1 ? Math.round(bar * 0.6 * Math.min(places, 3)) : bar));
  const dueRow = plan.due.length ? 24 : 0;
  const { width, left, bottom, tops } = machineRows(svg, heights, 8, 18, dueRow + (plan.start ? 22 : 40));
  const names = [...svg.children];
  const free = scale(from, to, left, width - 12);
  const x = Object.assign((/** @type {number} */ time) => free(Math.min(to, Math.max(from, time))), free);
  const layout = { x, tops, heights, bottom, grain: grainFor(table, x) };
  xAxis(svg, x, timeTicks(x), 14, bottom + dueRow, plan.start ? "" : "Time from the start");

  const paths = new Map(LAYERS.map((style) => [style, ""]));
  /** @type {Paint} */
  const paint = (style, begin, end, top, height) => {
    // A hairline parts one bar from the next.
    const gap = layout.grain !== "columns" && /^(working|faint)/.test(style) && x(end) - x(begin) > 3 ? 0.8 : 0;
    paths.set(style, paths.get(style) + rectangle(x(begin) + gap, x(end), top, height));
  };
  plan.machines.forEach((_, machine) => {
    paint("idle", 0, table.makespan, tops[machine], heights[machine]);
    if (layout.grain === "sublots") paintSublots(paint, layout, table, machine, turns);
    else if (layout.grain === "jobs") paintJobs(paint, layout, table, machine, turns);
    else paintColumns(paint, layout, table, machine);
    const shown = stops[machine].slice(firstPast(stops[machine], (stop) => stop[1] > from), firstPast(stops[machine], (stop) => stop[0] > to));
    for (const [begin, end] of shown) paint("stopped", begin, Math.min(end, table.makespan), tops[machine], heights[machine] + 5);
  });
  for (const [style, d] of paths) addSvg(svg, "path", { class: style, d });

  if (layout.grain !== "columns") plan.machines.forEach((_, machine) => nameJobs(svg, layout, table, machine, turns));
  if (marked >= 0) markJob(svg, layout, table, marked);
  if (dueRow) drawDueDates(svg, layout, turns, marked);
  svg.append(...names);
  markDeadline(svg, x, bottom + dueRow, width);
  addSvg(svg, "path", { id: "cursor", class: "cursor" });
  return layout;
}

/** @param {Turn} turn */
function workingStyle({ risk, position }) {
  return risk === LATE ? "working late" : position % 2 ? "working other" : "working";
}

/** The top and the height of the parallel place that a machine's sublot takes. @param {Layout} layout @param {number} machine @param {number} place */
export function laneOf({ tops, heights }, machine, place) {
  const [places, height] = [plan.capacities[machine], heights[machine] / plan.capacities[machine]];
  return [tops[machine] + (place % places) * height, height > 4 && places > 1 ? height - 1 : height];
}

/** @param {Paint} paint @param {Layout} layout @param {Timetable} table @param {number} machine @param {Turn[]} turns */
function paintSublots(paint, layout, table, machine, turns) {
  const [row, next] = (table.sublots ?? []).slice(machine);
  const [first, end] = inView(row, layout.x, (bar) => bar.enter);
  for (let place = first; place < end; place++) {
    const [{ position, start, finish, leave }, [top, height]] = [row[place], laneOf(layout, machine, place)];
    paint(workingStyle(turns[position]), start, finish, top, height);
    paint("held", finish, leave, top, height);
    paint("blocked", finish, leave, top + height * 0.75, height / 4);
  }
  const [top, height] = [layout.tops[machine], layout.heights[machine]];
  // Of the sublots that left before the view begins, the last is the one that waits the longest.
  for (let place = Math.max(0, first - 1); next && place < end; place++) {
    paint("waiting", row[place].leave, next[place].enter, top + height + 1.5, 3);
  }
  const jobs = table.jobs[machine];
  for (const { change } of jobs.slice(...inView(jobs, layout.x, (bar) => bar.change[0]))) paint("changing", change[0], change[1], top, height);
}

/** A job's bar is solid as far as the machine works in it. @param {Paint} paint @param {Layout} layout @param {Timetable} table @param {number} machine @param {Turn[]} turns */
function paintJobs(paint, { x, tops, heights }, table, machine, turns) {
  const [row, top, height] = [table.jobs[machine], tops[machine], heights[machine]];
  const [first, end] = inView(row, x, (bar) => bar.change[0]);
  for (const { position, change, start: enter, leave, wait, shares } of row.slice(Math.max(0, first - 1), end)) {
    // Where jobs share a machine's places, each has the time from when the one before it leaves.
    const start = Math.max(enter, row[position - 1]?.leave ?? 0);
    const heightOf = (/** @type {number} */ share) => height * Math.min(1, (share * (leave - enter)) / (leave - start || 1));
    const [working, blocked] = [heightOf(shares[0]), Math.min(height - heightOf(shares[0]), heightOf(shares[2]))];
    paint(turns[position].risk === LATE ? "faint late" : "faint", start, leave, top, height);
    paint(workingStyle(turns[position]), start, leave, top + height - working, working);
    paint("held", start, leave, top + height - working - blocked, blocked);
    paint("blocked", start, leave, top + height - working - blocked, Math.min(blocked, height / 6));
    paint("changing", change[0], change[1], top, height);
    paint("waiting", wait[0], wait[1], top + height + 1.5, 3);
  }
}

/** Each column stacks the shares of its time. @param {Paint} paint @param {Layout} layout @param {Timetable} table @param {number} machine */
function paintColumns(paint, { x, tops, heights }, table, machine) {
  const row = table.jobs[machine];
  const [first, end] = inView(row, x, (bar) => bar.change[0]);
  let [begin, times] = [row[first]?.change[0], [0, 0, 0]];
  for (let place = first; place < end; place++) {
    const { change, start, leave, wait, shares } = row[place];
    times = times.map((time, part) => time + shares[part] * (leave - start) + (part === 1 ? change[1] - change[0] : 0));
    paint("waiting", wait[0], wait[1], tops[machine] + heights[machine] + 1.5, 3);
    if (place + 1 < end && x(leave) - x(begin) < COLUMN_PIXELS) continue;
    let top = tops[machine] + heights[machine];
    times.forEach((time, part) => {
      const height = Math.min(top - tops[machine], (heights[machine] * time) / (leave - begin || 1));
      paint(LOAD_PARTS[part], begin, leave, (top -= height), height);
    });
    [begin, times] = [leave, [0, 0, 0]];
  }
}

/** Names each job once in a row, in the longest stretch of it that is in view and in no long stop.
 * @param {Element} svg @param {Layout} layout @param {Timetable} table @param {number} machine @param {Turn[]} turns */
function nameJobs(svg, { x, tops, heights }, table, machine, turns) {
  const row = table.jobs[machine];
  for (const { position, start, leave } of row.slice(...inView(row, x, (bar) => bar.start))) {
    const begin = Math.max(start, row[position - 1]?.leave ?? 0);
    const within = stops[machine].slice(firstPast(stops[machine], (stop) => stop[1] > begin), firstPast(stops[machine], (stop) => stop[0] >= leave));
    const edges = [begin, ...within.filter(([from, to]) => x(to) - x(from) > 12).flat(), leave].map((time) => x(time));
    let [left, room] = [0, 0];
    for (let edge = 0; edge < edges.length; edge += 2) {
      if (edges[edge + 1] - edges[edge] > room) [left, room] = [edges[edge], edges[edge + 1] - edges[edge]];
    }
    const name = plan.jobs[turns[position].job];
    const text = room < 9 ? "" : textWidth(name) <= room - 2 ? name : shorten(name.slice(PREFIX.length), room - 2, /\d/.test(name));
    const place = { x: left + room / 2, y: tops[machine] + heights[machine] / 2 + 4, "text-anchor": "middle" };
    if (text) addSvg(svg, "text", { class: "ink job", ...place }, text);
  }
}

/** @param {Element} svg @param {Layout} layout @param {Timetable} table @param {number} position */
function markJob(svg, { x, tops, heights }, table, position) {
  const outlines = table.jobs.map((row, machine) => {
    const { start, leave } = row[Math.floor(position / table.jobsPerBar)];
    return rectangle(x(start), x(leave), tops[machine] - 1, heights[machine] + 2);
  });
  addSvg(svg, "path", { class: "marked", d: outlines.join("") });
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
