// What every chart shares: the plan's data, SVG elements, scales, axes and times in words.

/**
 * @typedef {object} Order
 * @property {string} label
 * @property {string} tag A short label for the chart, or empty.
 * @property {number[]} sequence Jobs, from 0.
 * @property {number} mean
 * @property {number} std
 * @property {number | null} p95
 * @property {number[] | null} meanInterval
 * @property {number[] | null} stdInterval
 * @property {number[]} histogram
 *
 * @typedef {object} Plan
 * @property {string[]} jobs
 * @property {string[]} machines
 * @property {number[]} sublots
 * @property {number[][]} times The mean time of one sublot, by job and machine.
 * @property {string | null} unit
 * @property {number} unitSeconds 0 if the unit is unknown.
 * @property {{seconds: number, dated: boolean} | null} start From 1970, on the shop's clock.
 * @property {number | null} deadline
 * @property {Order[]} orders
 * @property {number} recommended
 * @property {number | null} current
 * @property {number[]} range What the histograms span.
 * @property {{seconds: number, mean: number, std: number}[]} progress
 *
 * @typedef {{(value: number): number, from: number, to: number, pixels: number}} Scale
 * @typedef {{value: number, text: string}} Tick
 */

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Plan} */
const plan = JSON.parse(byId("plan").textContent ?? "");
/** Where jobs are called by numbers, their places in the order must not be numbered too. */
const NUMBERED = plan.jobs.every((name) => /^\d+$/.test(name));
const DAY = 86400;
/** About how long the plan runs by the clock, in seconds. */
const LENGTH = Math.max(...plan.orders.map((order) => order.p95 ?? order.mean)) * plan.unitSeconds;

/**
 * Appends an SVG element. Text goes in as text, never as markup.
 * @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes
 */
function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** Whether the charts are being drawn for paper, whose width the screen's layout does not tell. */
const paper = { inUse: false, width: 820 };

/**
 * Empties a chart and sizes it to its place, so that its text is never scaled.
 * @param {string} id @param {number} height
 */
function blank(id, height) {
  const svg = byId(id);
  const onPaper = paper.width / (svg.closest(".pair")?.childElementCount ?? 1);
  const width = paper.inUse ? onPaper : Math.max(240, Math.round(svg.getBoundingClientRect().width));
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return { svg, width };
}

/** @param {number} from @param {number} to @param {number} first @param {number} last @returns {Scale} */
function scale(from, to, first, last) {
  const place = (/** @type {number} */ value) => first + ((value - from) / (to - from || 1)) * (last - first);
  return Object.assign(place, { from, to, pixels: Math.abs(last - first) });
}

/** A scale with some room around its values. @param {number[]} values @param {number} first @param {number} last */
function roomyScale(values, first, last) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = (most - least) * 0.12 || most * 0.01 || 1;
  return scale(Math.max(0, least - room), most + room, first, last);
}

/** The least of 1, 2 or 5 times a power of ten that is at least `gap`. @param {number} gap */
function roundStep(gap) {
  const power = 10 ** Math.floor(Math.log10(gap));
  return power * ([1, 2, 5].find((factor) => factor * power >= gap) ?? 10);
}

/** @param {number} from @param {number} to @param {number} step */
function multiples(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(to / step) - first + 1) }, (_, index) => (first + index) * step);
}

/** @param {Scale} along @param {number} spacing @returns {Tick[]} */
function numberTicks(along, spacing) {
  const step = roundStep(((along.to - along.from) * spacing) / along.pixels || 1);
  return multiples(along.from, along.to, step).map((value) => ({ value, text: number(value, 10) }));
}

/** Ticks at round times of day when the start is known. @param {Scale} along @returns {Tick[]} */
function timeTicks(along) {
  const { start } = plan;
  if (!start) return numberTicks(along, 64);
  const [from, to] = [along.from, along.to].map((time) => start.seconds + time * plan.unitSeconds);
  const gap = ((to - from) * (LENGTH < DAY ? 66 : 104)) / along.pixels;
  const steps = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY];
  const step = steps.find((seconds) => seconds >= gap) ?? DAY * roundStep(gap / DAY);
  return multiples(from, to, step)
    .map((seconds) => (seconds - start.seconds) / plan.unitSeconds)
    .map((value) => ({ value, text: moment(value, step < 60) }));
}

/** @param {Element} svg @param {Scale} x @param {Tick[]} ticks @param {number} top @param {number} bottom */
function xAxis(svg, x, ticks, top, bottom, title = "") {
  for (const { value, text } of ticks) {
    add(svg, "line", { class: "grid", x1: x(value), x2: x(value), y1: top, y2: bottom + 4 });
    const cramped = textWidth(text) / 2 > Math.min(x(value), x(x.to) + 10 - x(value));
    if (!cramped) add(svg, "text", { x: x(value), y: bottom + 17, "text-anchor": "middle" }, text);
  }
  if (title) add(svg, "text", { x: x(x.to), y: bottom + 35, "text-anchor": "end" }, title);
}

/** @param {Element} svg @param {Scale} y @param {number} left @param {number} right @param {string} title */
function yAxis(svg, y, left, right, title) {
  for (const { value, text } of numberTicks(y, 24)) {
    add(svg, "line", { class: "grid", x1: left - 4, x2: right, y1: y(value), y2: y(value) });
    add(svg, "text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, text);
  }
  add(svg, "text", { x: 0, y: 12 }, title);
}

/** The room that the labels of a vertical axis need. @param {Scale} y */
function yAxisWidth(y) {
  return 12 + Math.max(16, ...numberTicks(y, 24).map((tick) => textWidth(tick.text)));
}

/**
 * A label to the right of `x`, or to its left if it would pass `limit`.
 * @param {Element} svg @param {string} text @param {number} x @param {number} y @param {number} limit
 */
function label(svg, text, x, y, limit, gap = 6) {
  const fits = x + gap + textWidth(text) * 1.15 < limit || x < gap + textWidth(text) * 1.15;
  const place = { x: fits ? x + gap : x - gap, y, "text-anchor": fits ? "start" : "end" };
  add(svg, "text", { class: "strong halo", ...place }, text);
}

/** Path data for a rectangle. @param {number} left @param {number} right @param {number} top @param {number} height */
function box(left, right, top, height) {
  if (right <= left || height <= 0) return "";
  return `M${left.toFixed(1)} ${top.toFixed(1)}H${right.toFixed(1)}v${height.toFixed(1)}H${left.toFixed(1)}z`;
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;

/** @param {string} text */
function textWidth(text) {
  return ruler.measureText(text).width;
}

/** As much of a name as fits, or nothing. @param {string} text @param {number} pixels */
function shorten(text, pixels) {
  if (textWidth(text) <= pixels) return text;
  const letters = [...text].slice(0, Math.max(0, pixels / 3));
  while (letters.length >= 3 && textWidth(`${letters.join("")}…`) > pixels) letters.pop();
  return letters.length >= 3 ? `${letters.join("").trimEnd()}…` : "";
}

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 20 });

/** @param {number} value */
function number(value, digits = 4) {
  const whole = Math.floor(Math.log10(Math.abs(value) || 1)) + 1;
  if (whole > 12 || whole < -5) return Number(value.toPrecision(digits)).toExponential();
  return GROUPED.format(Number(value.toPrecision(Math.max(digits, whole))));
}

/** A length of time. @param {number} time */
function span(time) {
  const minutes = Math.round((time * plan.unitSeconds) / 60);
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  if (hours >= 1 && hours < 100) return rest ? `${hours} h ${rest} min` : `${hours} h`;
  return plan.unit ? `${number(time)} ${plan.unit}` : number(time);
}

/** An axis title with the unit. @param {string} title */
function withUnit(title) {
  return plan.unit ? `${title} (${plan.unit})` : title;
}

/** A point in time: by the clock when the start is known. @param {number} time */
function moment(time, withSeconds = LENGTH < 3600) {
  const { start } = plan;
  if (!start) return span(time);
  const grain = withSeconds ? 1 : 60;
  const seconds = Math.round((start.seconds + time * plan.unitSeconds) / grain) * grain;
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return span(time);
  const clock = date.toISOString().slice(-13, withSeconds ? -5 : -8);
  const days = Math.floor(seconds / DAY) - Math.floor(start.seconds / DAY);
  if (days === 0 || LENGTH < DAY) return clock;
  if (!start.dated) return `${clock} +${days}d`;
  const [, day, month, year] = date.toUTCString().split(" ");
  return `${Number(day)} ${month} ${LENGTH < 300 * DAY ? clock : year}`;
}
