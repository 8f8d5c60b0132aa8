// What a bar of the Gantt chart is, in words, and how to find one.

import { between, firstPast, isCrew, plan, stops } from "./data.js";
import { CAPACITIES } from "./gantt.js";
import { moment, period, span } from "./times.js";
/** @import { JobBar, SublotBar, Timetable, Turn } from "./data.js" */
/** @import { Cursor, Layout } from "./gantt.js" */

/** The bars of a lane that a cursor counts in. @param {Timetable} table @param {Omit<Cursor, "place">} cursor
 * @returns {(SublotBar | JobBar)[]} */
export function barsOf(table, { lane, isSublot }) {
  return (isSublot && table.sublots ? table.sublots : table.jobs)[lane];
}

/** The bar of the whole job that a cursor is on. @param {Timetable} table @param {Cursor} cursor */
export function jobBarAt(table, cursor) {
  const bar = barsOf(table, cursor)[cursor.place];
  return "whole" in bar ? bar.whole : bar;
}

/** The bar at `time` in a lane that has any, or else the next. @param {Timetable} table @param {Layout} layout
 * @param {number} lane @param {number} time @returns {Cursor} */
export function cursorAt(table, { grain }, lane, time) {
  const isSublot = grain === "sublots" && !isCrew(lane);
  const row = barsOf(table, { lane, isSublot });
  return { lane, place: Math.min(row.length - 1, firstPast(row, (bar) => bar.leave > time)), isSublot };
}

/** The same work in another lane, or else what that lane does at the time. @param {Timetable} table @param {Layout} layout
 * @param {Cursor} cursor @param {number} lane @returns {Cursor} */
export function cursorBeside(table, layout, cursor, lane) {
  const [own, [position]] = [barsOf(table, cursor)[cursor.place], jobBarAt(table, cursor).positions];
  const near = cursorAt(table, layout, lane, own.start);
  const isSame = (/** @type {SublotBar | JobBar} */ bar) =>
    "whole" in bar ? bar.whole.positions[0] === position && bar.sublot === ("whole" in own ? own.sublot : 0) : bar.positions.includes(position);
  const place = barsOf(table, near).findIndex(isSame);
  return place < 0 ? near : { ...near, place };
}

/** @param {Turn} turn */
function describeDueDate({ job, end, chance }) {
  const due = plan.due[job] ?? null;
  if (due === null) return "";
  const late = moment(end) !== moment(due) && end > due ? `, and it ends ${span(end - due)} later` : "";
  return ` It is due ${plan.start ? "" : "after "}${moment(due)}${late}.${chance ? ` Chance to be on time: ${chance}.` : ""}`;
}

/** @param {Turn[]} turns @param {Timetable} table @param {Cursor} cursor */
export function describeBar(turns, table, cursor) {
  const { lane, place } = cursor;
  const [bar, { positions, machine, change }, { name }] = [barsOf(table, cursor)[place], jobBarAt(table, cursor), plan.lanes[lane]];
  const [turn, last] = [turns[positions[0]], turns[positions[positions.length - 1]]];
  const jobs = last === turn ? plan.jobs[turn.job] : `${plan.jobs[turn.job]} to ${plan.jobs[last.job]}`;
  if (isCrew(lane)) {
    return `${name} changes ${positions.length > 1 ? "machines" : plan.machines[machine]} over for ${jobs}: ${period(bar.start, bar.leave)}.`;
  }
  const changed = change[1] > change[0] ? `, after a changeover (${period(change[0], change[1])})` : "";
  const runsOn = between(table.overruns[lane], bar.start, "whole" in bar ? bar.finish : bar.leave).length ? " It runs on through a stop." : "";
  if (!("whole" in bar)) {
    const [working, , blocked] = bar.shares.map((share) => Math.round(100 * share));
    const shares = `It works ${working}% of that time, and is blocked ${blocked}%.`;
    return `${jobs}, on ${name}: ${period(bar.start, bar.leave)}${changed}. ${shares}${runsOn}${last === turn ? describeDueDate(turn) : ""}`;
  }
  const [places, { next }] = [CAPACITIES[lane], bar];
  const where = places > 1 ? `${name}, place ${(place % places) + 1} of ${places}` : name;
  const waits = [
    bar.leave > bar.finish ? `blocks it for ${span(bar.leave - bar.finish)}` : "",
    next && next.enter > bar.leave ? `waits ${span(next.enter - bar.leave)} in the buffer for ${plan.machines[next.whole.machine]}` : "",
  ].filter(Boolean);
  const what = `${jobs}, sublot ${bar.sublot + 1} of ${plan.sublots[turn.job]}`;
  const then = waits.length ? `, then ${waits.join(" and ")}` : "";
  return `${what}, on ${where}: ${period(bar.start, bar.finish)}${bar.sublot ? "" : changed}${then}.${runsOn}${describeDueDate(turn)}`;
}

/**
 * What lies under a point of the chart, and the bar if there is one.
 * @param {Turn[]} turns @param {Timetable} table @param {Layout} layout @param {number} time @param {number} y
 * @returns {{text: string, cursor?: Cursor}}
 */
export function describePoint(turns, table, layout, time, y) {
  const { x, tops, heights, bottom } = layout;
  if (y > bottom && plan.due.length) {
    const distance = (/** @type {Turn} */ { job }) => Math.abs((plan.due[job] ?? Infinity) - time);
    const nearest = turns.reduce((best, turn) => (distance(turn) < distance(best) ? turn : best));
    const isNear = (distance(nearest) * x.pixels) / (x.to - x.from) < 10;
    return { text: isNear ? `${plan.jobs[nearest.job]}.${describeDueDate(nearest)}` : "" };
  }
  const lane = tops.findIndex((top, row) => y >= top - 2 && y <= top + heights[row] + 6);
  if (lane < 0) return { text: "" };
  const { name, machine } = plan.lanes[lane];
  const holdsNow = (/** @type {number[]} */ [from, to]) => from <= time && time < to;
  const stop = machine === null || table.overruns[lane].some(holdsNow) ? undefined : stops[machine].find(holdsNow);
  if (stop) return { text: `${name} stands still: ${period(stop[0], stop[1])}.` };
  const idle = { text: `${name} is idle at ${moment(time)}.` };
  if (!table.jobs[lane].length) return idle;

  const cursor = cursorAt(table, layout, lane, time);
  const { change, positions } = jobBarAt(table, cursor);
  if (holdsNow(change)) return { text: `${name} is changed over for ${plan.jobs[turns[positions[0]].job]}: ${period(change[0], change[1])}.` };
  const places = cursor.isSublot ? CAPACITIES[lane] : 1;
  const strip = Math.max(0, Math.min(places - 1, Math.floor(((y - tops[lane]) / heights[lane]) * places)));
  const place = cursor.place + ((((strip - cursor.place) % places) + places) % places);
  const bar = barsOf(table, cursor)[place];
  if (!bar || !holdsNow([bar.start, bar.leave])) return idle;
  return { text: describeBar(turns, table, { ...cursor, place }), cursor: { ...cursor, place } };
}
