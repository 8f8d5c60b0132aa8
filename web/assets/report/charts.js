// The charts of figures: the front, the finishing time's distribution, the machines' loads and the search's progress.

import { addLabel, addSvg, multiples, numberTicks, plot, rectangle, resetChart, scale, shorten, stairs, textWidth, widthOf, xAxis } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { formatNumber } from "../common/format.js";
import { plan } from "./data.js";
import { spanTicks, timeTicks } from "./times.js";
/** @import { Axis, Scale } from "../common/chart.js" */

const CHART_HEIGHT = 250;
/** The parts of a machine's load, which are also their styles. */
export const LOAD_PARTS = ["working", "changing", "blocked"];

/** @param {number} criterion @param {number[]} values @returns {Axis} */
function criterionAxis(criterion, values) {
  const { name, isTime } = plan.criteria[criterion];
  return { title: name, values, ticks: isTime ? spanTicks : numberTicks };
}

/** @param {number} picked */
export function drawFront(picked) {
  const [svg, { sequences }] = [byId("front"), plan];
  // The sequences that are only there to compare with may lie far off, and squeeze the front into a corner.
  const isClose = document.querySelector("#closer:checked") !== null;
  const isShown = (/** @type {number} */ index) => !isClose || index === picked || sequences[index].id !== "current";
  const [shown, rules] = [[...sequences.keys()].filter(isShown), isClose ? [] : plan.rules];
  const [across, up] = [0, 1].map((criterion) => {
    const reach = shown.flatMap((index) => sequences[index].intervals[criterion] ?? [sequences[index].values[criterion]]);
    return criterionAxis(criterion, [...reach, ...rules.map(({ values }) => values[criterion])]);
  });
  const { x, y, width } = plot(svg, across, up, CHART_HEIGHT);
  const at = (/** @type {{values: number[]}} */ { values }) => [x(values[0]), y(values[1])];

  const front = sequences.filter(({ id }) => id !== "current").map(at).sort((a, b) => a[0] - b[0]);
  addSvg(svg, "polyline", { class: "trail", points: front.join(" ") });
  const [[cx, cy], [wide, tall]] = [at(sequences[picked]), sequences[picked].intervals];
  if (tall) addSvg(svg, "path", { class: "whisker", d: `M${x(wide[0])} ${cy}H${x(wide[1])}M${cx} ${y(tall[0])}V${y(tall[1])}` });
  rules.forEach((rule, index) => {
    const [left, top] = at(rule);
    addSvg(svg, "path", { class: "rule", d: `M${left} ${top - 6}l6 6l-6 6l-6 -6z` });
    // Beside a point that has a word of its own, the rule's name goes above that word.
    const isCrowded = sequences.some((other) => other.tag && Math.hypot(at(other)[0] - left, at(other)[1] - top) < 20);
    const rise = isCrowded ? 22 + 13 * index : index ? -16 : 8;
    addLabel(svg, rule.tag, left, top - rise, width, 8).setAttribute("class", "halo");
  });

  // The picked point goes last, so that none hides it.
  for (const index of [...shown.filter((index) => index !== picked), picked]) {
    const { id, label: name } = sequences[index];
    const [[left, top], radius] = [at(sequences[index]), index === picked ? 7 : sequences.length > 20 ? 3.5 : 5];
    const point = addSvg(svg, "g", {
      class: id === "current" ? "point current" : "point",
      role: "radio",
      tabindex: index === picked ? 0 : -1,
      "aria-checked": String(index === picked),
      "data-index": index,
    });
    addSvg(point, "title", {}, name);
    if (id === "current") addSvg(point, "path", { class: "mark", d: rectangle(left - radius, left + radius, top - radius, 2 * radius) });
    else addSvg(point, "circle", { class: "mark", cx: left, cy: top, r: radius });
  }
  for (const index of shown.filter((index) => sequences[index].tag)) {
    const [[left, top], { id, tag }] = [at(sequences[index]), sequences[index]];
    addLabel(svg, tag, left, top + (id === "current" ? 18 : -10), width, 8).setAttribute("data-names", String(index));
  }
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

/**
 * Starts a chart with a named row for each machine. Names that find no room beside their rows stand above them.
 * @param {Element} svg @param {number[]} heights @param {number} gap @param {number} above @param {number} below
 */
export function machineRows(svg, heights, gap, above, below) {
  const [width, widest] = [widthOf(svg), Math.max(24, ...plan.machines.map(textWidth))];
  const isBeside = widest + 12 <= width * 0.24;
  const left = isBeside ? widest + 12 : 0;
  let bottom = above;
  const tops = heights.map((height) => (bottom += height + gap + (isBeside ? 0 : 15)) - height - gap);
  resetChart(svg, bottom + below, width);
  plan.machines.forEach((name, machine) => {
    const beside = { x: left - 8, y: tops[machine] + heights[machine] / 2 + 4, "text-anchor": "end" };
    addSvg(svg, "text", { class: "ink halo", ...(isBeside ? beside : { x: 0, y: tops[machine] - 4 }) }, shorten(name, width));
  });
  return { width, left, bottom, tops };
}

/** How each machine spends its hours. @param {number[][]} loads In percent: working, changing over and blocked. */
export function drawLoads(loads) {
  const [svg, height] = [byId("loads"), plan.machines.length > 10 ? 13 : 20];
  const { width, left, tops } = machineRows(svg, loads.map(() => height), 5, 20, 0);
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
