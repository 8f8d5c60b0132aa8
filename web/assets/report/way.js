// The way of the job that is picked: its bars from machine to machine, and the jobs that it waits for.

import { addSvg, rectangle } from "../common/chart.js";
import { barsOfJob, isCrew, plan } from "./data.js";
import { moment } from "./times.js";
/** @import { JobBar, Timetable, Turn } from "./data.js" */
/** @import { Layout } from "./gantt.js" */

/** @typedef {{turn: Turn, steps: JobBar[], crew: JobBar[], awaited: {turn: Turn, last: JobBar}[]}} Way */

/** The most jobs that are named as waited for. */
const MOST_NAMED = 8;
const LIST = new Intl.ListFormat("en-GB");

/** @param {Turn[]} turns @param {Timetable} table @param {Turn} turn @returns {Way} */
export function wayOf(turns, table, turn) {
  const onMachines = (/** @type {Turn} */ { position }) => barsOfJob(table, position).filter(({ lane }) => !isCrew(lane));
  const before = turns.filter(({ job }) => plan.after[turn.job]?.includes(job)).sort((a, b) => b.end - a.end);
  return {
    turn,
    steps: onMachines(turn),
    crew: barsOfJob(table, turn.position).filter(({ lane }) => isCrew(lane)),
    awaited: before.slice(0, MOST_NAMED).map((other) => ({ turn: other, last: onMachines(other).reverse()[0] })),
  };
}

/** `A goes Mix → Fill 2, from 06:00 to 09:30.`, and what it waits for. @param {Way} way */
export function describeWay({ turn, steps, awaited }) {
  const route = steps.map(({ lane }) => plan.lanes[lane].name).join(" → ");
  const goes = `${plan.jobs[turn.job]}: ${route}, from ${moment(turn.start)} to ${moment(turn.end)}.`;
  if (!awaited.length) return goes;
  const more = plan.after[turn.job].length - awaited.length;
  const names = [...awaited.map((other) => plan.jobs[other.turn.job]), ...(more > 0 ? [`${more} more`] : [])];
  return `${goes} It waits for ${LIST.format(names)}, done at ${moment(awaited[0].turn.end)}.`;
}

/** Outlines the job's bars. Where jobs take different ways, it also joins them and fades all others.
 * @param {Element} svg @param {Layout} layout @param {Way} way */
export function drawWay(svg, { x, tops, heights, bottom }, { steps, crew, awaited }) {
  const outline = (/** @type {JobBar[]} */ bars) =>
    bars.map(({ lane, start, leave }) => rectangle(x(start), x(leave), tops[lane] - 1, heights[lane] + 2)).join("");
  if (plan.hasLists) {
    const lasts = awaited.map(({ last }) => last);
    const all = rectangle(x(x.from), x(x.to), tops[0] - 1, bottom - tops[0]);
    addSvg(svg, "path", { class: "veil", "fill-rule": "evenodd", d: all + outline([...steps, ...crew, ...lasts]) });
    const join = (/** @type {JobBar} */ from, /** @type {number} */ time, /** @type {JobBar} */ to) => {
      if (Math.max(time, to.start) < x.from || Math.min(time, to.start) > x.to) return "";
      const [up, down] = [from, to].map(({ lane }) => [tops[lane] - 1, tops[lane] + heights[lane] + 1]);
      const [leaves, arrives] = from.lane < to.lane ? [up[1], down[0]] : [up[0], down[from.lane === to.lane ? 0 : 1]];
      return `M${x(time)} ${leaves}L${x(to.start)} ${arrives}`;
    };
    // A job's first sublot may go on long before its last one leaves.
    const joins = steps.slice(1).map((to, step) => join(steps[step], Math.min(steps[step].leave, to.start), to));
    addSvg(svg, "path", { class: "marked joins", d: joins.join("") });
    addSvg(svg, "path", { class: "marked awaited", d: outline(lasts) + lasts.map((last) => join(last, last.leave, steps[0])).join("") });
  }
  addSvg(svg, "path", { class: "marked", d: outline([...steps, ...crew]) });
}
