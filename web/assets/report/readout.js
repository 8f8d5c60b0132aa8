// What a bar of the Gantt chart is, in words, and how to find one.

import { firstPast, plan, stops } from "./data.js";
import { moment, period, span } from "./times.js";
/** @import { JobBar, SublotBar, Timetable, Turn } from "./data.js" */
/** @import { Cursor, Layout } from "./gantt.js" */

/** The bars of a machine that a cursor counts in. @param {Timetable} table @param {Omit<Cursor, "place">} cursor
 * @returns {(SublotBar | JobBar)[]} */
export function barsOf(table, { machine, isSublot }) {
  return (isSublot && table.sublots ? table.sublots : table.jobs)[machine];
}

/** The bar on a machine at `time`, or else the next. @param {Timetable} table @param {Layout} layout
 * @param {number} machine @param {number} time @returns {Cursor} */
export function cursorAt(table, { grain }, machine, time) {
  const row = barsOf(table, { machine, isSublot: grain === "sublots" });
  const place = Math.min(row.length - 1, firstPast(row, (bar) => bar.leave > time));
  return { machine, place, isSublot: grain === "sublots" };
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
  const { machine, place } = cursor;
  const [bar, [name, next]] = [barsOf(table, cursor)[place], plan.machines.slice(machine)];
  const turn = turns[bar.position];
  const [from, to] = table.jobs[machine][Math.floor(bar.position / table.jobsPerBar)].change;
  const changed = to > from ? `, after a changeover (${period(from, to)})` : "";
  if (!("sublot" in bar)) {
    const last = turns[Math.min(turns.length, bar.position + table.jobsPerBar) - 1];
    const what = last === turn ? plan.jobs[turn.job] : `${plan.jobs[turn.job]} to ${plan.jobs[last.job]}`;
    const [working, , blocked] = bar.shares.map((share) => Math.round(100 * share));
    const shares = `It works ${working}% of that time, and is blocked ${blocked}%.`;
    return `${what}, on ${name}: ${period(bar.start, bar.leave)}${changed}. ${shares}${last === turn ? describeDueDate(turn) : ""}`;
  }
  const places = plan.capacities[machine];
  const where = places > 1 ? `${name}, place ${(place % places) + 1} of ${places}` : name;
  const queued = (table.sublots?.[machine + 1]?.[place].enter ?? bar.leave) - bar.leave;
  const waits = [
    bar.leave > bar.finish ? `blocks it for ${span(bar.leave - bar.finish)}` : "",
    queued > 0 ? `waits ${span(queued)} in the buffer for ${next}` : "",
  ].filter(Boolean);
  const what = `${plan.jobs[turn.job]}, sublot ${bar.sublot + 1} of ${plan.sublots[turn.job]}`;
  const then = waits.length ? `, then ${waits.join(" and ")}` : "";
  return `${what}, on ${where}: ${period(bar.start, bar.finish)}${bar.sublot ? "" : changed}${then}.${describeDueDate(turn)}`;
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
  const machine = tops.findIndex((top, row) => y <= top + heights[row] + 6);
  if (machine < 0) return { text: "" };
  const stop = stops[machine].find(([from, to]) => from <= time && time < to);
  if (stop) return { text: `${plan.machines[machine]} stands still: ${period(stop[0], stop[1])}.` };

  const cursor = cursorAt(table, layout, machine, time);
  const [row, places] = [barsOf(table, cursor), cursor.isSublot ? plan.capacities[machine] : 1];
  const lane = Math.max(0, Math.min(places - 1, Math.floor(((y - tops[machine]) / heights[machine]) * places)));
  const place = cursor.place + ((((lane - cursor.place) % places) + places) % places);
  const { position } = row[cursor.place];
  const [from, to] = table.jobs[machine][Math.floor(position / table.jobsPerBar)].change;
  if (from <= time && time < to) {
    return { text: `${plan.machines[machine]} is changed over for ${plan.jobs[turns[position].job]}: ${period(from, to)}.` };
  }
  if (!(row[place]?.start <= time && time < row[place].leave)) return { text: `${plan.machines[machine]} is idle at ${moment(time)}.` };
  return { text: describeBar(turns, table, { ...cursor, place }), cursor: { ...cursor, place } };
}
