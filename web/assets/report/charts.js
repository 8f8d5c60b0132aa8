// The charts of figures: the finishing time's distribution, the machines' loads and the search's progress.

import { addLabel, addSvg, multiples, numberTicks, plot, rectangle, resetChart, scale, stairs, xAxis } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { formatNumber } from "../common/format.js";
import { plan } from "./data.js";
import { namedRows } from "./rows.js";
import { spanTicks, timeTicks } from "./times.js";
/** @import { Axis, Scale } from "../common/chart.js" */

export const CHART_HEIGHT = 250;
/** The parts of a machine's load, which are also their styles. */
export const LOAD_PARTS = ["working", "changing", "blocked"];

/** @param {number} criterion @param {number[]} values @returns {Axis} */
export function criterionAxis(criterion, values) {
  const { name, isTime } = plan.criteria[criterion];
  return { title: name, values, ticks: isTime ? spanTicks : numberTicks };
}

/** @param {number} picked */
export function drawSpread(picked) {
  const svg = byId("spread");
  const width = resetChart(svg, CHART_HEIGHT);
  const [top, bottom] = [40, CHART_HEIGHT - 40];
  const [from, to] = plan.range;
  const x = scale(from, to, 12, width - 12);
  const drawn = [picked, plan.current].flatMap((index) => plan.sequences[index].histogram);
  const y = scale(0, Math.max(...drawn), bottom, top);
  xAxis(svg, x, timeTicks(x), top, bottom, plan.start ? "Finishing time" : "Time to finish");

  const drawHistogram = (/** @type {number} */ index, /** @type {string} */ style) => {
    const counts = plan.sequences[index].histogram;
    const corners = [...counts, 0].map((count, bin) => [x(from + ((to - from) * bin) / counts.length), y(count)]);
    addSvg(svg, "path", { class: style, d: stairs([[x(from), bottom], ...corners]) });
  };
  byId("current-key").hidden = plan.current === picked;
  if (plan.current !== picked) drawHistogram(plan.current, "area current");
  drawHistogram(picked, "area");

  markDeadline(svg, x, bottom, width);
  const { p95 } = plan.sequences[picked];
  if (p95 === null) return;
  addSvg(svg, "line", { class: "sure", x1: x(p95), x2: x(p95), y1: 20, y2: bottom });
  const limit = plan.deadline !== null && plan.deadline > p95 ? Math.min(width, x(plan.deadline)) : width;
  addLabel(svg, "19 times in 20", x(p95), 31, limit);
}

/** @param {Element} svg @param {Scale} x @param {number} bottom @param {number} width */
export function markDeadline(svg, x, bottom, width) {
  const { deadline } = plan;
  if (deadline === null || deadline < x.from || deadline > x.to) return;
  addSvg(svg, "line", { class: "deadline", x1: x(deadline), x2: x(deadline), y1: 2, y2: bottom });
  addLabel(svg, "Deadline", x(deadline), 11, width);
}

/** How each machine and the crew spend their hours. @param {number[][]} loads In percent: working, changing over and blocked. */
export function drawLoads(loads) {
  const [svg, height] = [byId("loads"), plan.machines.length > 10 ? 13 : 20];
  const { width, left, tops } = namedRows(svg, plan.lists, loads.map(() => height), { gap: 5, above: 20, below: 0 });
  const parts = [0, 1, 2].filter((part) => part !== 1 || loads.some((load) => load[1]));
  const x = scale(0, 100, left, width - 62 * parts.length);
  const columns = (/** @type {number} */ y, /** @type {(part: number) => string} */ text) =>
    parts.forEach((part, index) => {
      addSvg(svg, "text", { x: width - 62 * (parts.length - 1 - index), y, "text-anchor": "end" }, text(part));
    });
  columns(12, (part) => LOAD_PARTS[part]);
  loads.forEach((load, machine) => {
    addSvg(svg, "path", { class: "idle", d: rectangle(left, x(100), tops[machine], height) });
    let used = 0;
    for (const part of parts) {
      const d = rectangle(x(used), x(Math.min(100, (used += load[part]))), tops[machine], height);
      addSvg(svg, "path", { class: LOAD_PARTS[part], d });
    }
    columns(tops[machine] + height / 2 + 4, (part) => `${load[part]}%`);
  });
}

/** The best value so far, against time on a logarithmic axis. @param {number} criterion */
export function drawProgress(criterion) {
  const svg = byId(`progress-${criterion}`);
  const values = plan.progress.map((step) => step[criterion]);
  const powers = plan.progress.map((step) => Math.log10(Math.max(step[2], 1e-5)));
  const up = criterionAxis(criterion, values);
  const { y, left, right, top, bottom } = plot(svg, { title: "", values: powers }, { ...up, title: `${up.title}, the best so far` }, 190);
  const x = scale(Math.floor(powers[0]), Math.max(...powers), left, right);
  const ticks = multiples(x.from, x.to, 1).map((value) => {
    return { value, text: value < 0 ? `${formatNumber(10 ** (value + 3))} ms` : `${formatNumber(10 ** value)} s` };
  });
  xAxis(svg, x, ticks, top, bottom, "Time spent searching");
  addSvg(svg, "path", { class: "curve", d: stairs(values.map((value, index) => [x(powers[index]), y(value)])) });
}
