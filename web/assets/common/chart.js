// What every chart is made of: SVG elements, scales, axes and labels.

import { formatNumber } from "./format.js";

/**
 * @typedef {{(value: number): number, from: number, to: number, pixels: number}} Scale
 * @typedef {{value: number, text: string}} Tick
 * @typedef {{title: string, values: number[], ticks?: (along: Scale, spacing: number) => Tick[]}} Axis
 */

/**
 * Appends an SVG element. Text goes in as text, never as markup.
 * @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes
 */
export function addSvg(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** Whether the charts are being drawn for paper, whose width the screen's layout does not tell. */
export const paper = { inUse: false, width: 820 };

/**
 * Empties a chart and sizes it to its place, so that its text is never scaled.
 * @param {Element} svg @param {number} height
 */
export function resetChart(svg, height, width = widthOf(svg)) {
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return width;
}

/** @param {Element} svg */
export function widthOf(svg) {
  if (paper.inUse) return paper.width / (svg.closest(".pair")?.childElementCount ?? 1);
  return Math.max(240, Math.round(svg.getBoundingClientRect().width));
}

/** @param {number} from @param {number} to @param {number} first @param {number} last @returns {Scale} */
export function scale(from, to, first, last) {
  const place = (/** @type {number} */ value) => first + ((value - from) / (to - from || 1)) * (last - first);
  return Object.assign(place, { from, to, pixels: Math.abs(last - first) });
}

/** A scale with some room around its values. @param {number[]} values @param {number} first @param {number} last */
function paddedScale(values, first, last) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = (most - least) * 0.12 || most * 0.01 || 1;
  return scale(Math.max(0, least - room), most + room, first, last);
}

/** The least of 1, 2 or 5 times a power of ten that is at least `gap`. @param {number} gap */
export function roundStep(gap) {
  const power = 10 ** Math.floor(Math.log10(gap));
  return power * ([1, 2, 5].find((factor) => factor * power >= gap) ?? 10);
}

/** @param {number} from @param {number} to @param {number} step */
export function multiples(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(to / step) - first + 1) }, (_, index) => (first + index) * step);
}

/** @param {Scale} along @param {number} spacing @returns {Tick[]} */
export function numberTicks(along, spacing) {
  const step = roundStep(((along.to - along.from) * spacing) / along.pixels || 1);
  return multiples(along.from, along.to, step).map((value) => ({ value, text: formatNumber(value, 10) }));
}

/** @param {Element} svg @param {Scale} x @param {Tick[]} ticks @param {number} top @param {number} bottom */
export function xAxis(svg, x, ticks, top, bottom, title = "") {
  for (const { value, text } of ticks) {
    addSvg(svg, "line", { class: "grid", x1: x(value), x2: x(value), y1: top, y2: bottom + 4 });
    const cramped = textWidth(text) / 2 > Math.min(x(value), x(x.to) + 10 - x(value));
    if (!cramped) addSvg(svg, "text", { x: x(value), y: bottom + 17, "text-anchor": "middle" }, text);
  }
  if (title) addSvg(svg, "text", { x: x(x.to), y: bottom + 35, "text-anchor": "end" }, title);
}

/**
 * Starts a chart with two axes that leave room around their values. Without a title, the caller draws the one across.
 * @param {Element} svg @param {Axis} across @param {Axis} up @param {number} height
 */
export function plot(svg, across, up, height, width = widthOf(svg)) {
  resetChart(svg, height, width);
  const [top, bottom, right] = [24, height - 40, width - 12];
  const y = paddedScale(up.values, bottom, top);
  const ticks = (up.ticks ?? numberTicks)(y, 26);
  const left = 12 + Math.max(16, ...ticks.map((tick) => textWidth(tick.text)));
  for (const { value, text } of ticks) {
    addSvg(svg, "line", { class: "grid", x1: left - 4, x2: right, y1: y(value), y2: y(value) });
    addSvg(svg, "text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, text);
  }
  addSvg(svg, "text", { x: 0, y: 12 }, up.title);
  const x = paddedScale(across.values, left, right);
  if (across.title) xAxis(svg, x, (across.ticks ?? numberTicks)(x, 72), top, bottom, across.title);
  return { x, y, width, left, right, top, bottom };
}

/** Path data for steps through points: across, and then up or down. @param {number[][]} points */
export function stairs(points) {
  return points.map(([x, y], index) => (index ? `H${x}V${y}` : `M${x} ${y}`)).join("");
}

/** Path data for a dot at each point, which the stroke's round cap draws. @param {number[][]} points */
export function dots(points) {
  return points.map(([x, y]) => `M${x} ${y}h0`).join("");
}

/**
 * A label to the right of `x`, or to its left if it would pass `limit`.
 * @param {Element} svg @param {string} text @param {number} x @param {number} y @param {number} limit
 */
export function addLabel(svg, text, x, y, limit, gap = 6) {
  const fits = x + gap + textWidth(text) * 1.15 < limit || x < gap + textWidth(text) * 1.15;
  const place = { x: fits ? x + gap : x - gap, y, "text-anchor": fits ? "start" : "end" };
  return addSvg(svg, "text", { class: "strong halo", ...place }, text);
}

/** Path data for a rectangle. @param {number} left @param {number} right @param {number} top @param {number} height */
export function rectangle(left, right, top, height) {
  if (right <= left || height <= 0) return "";
  return `M${left.toFixed(1)} ${top.toFixed(1)}H${right.toFixed(1)}v${height.toFixed(1)}H${left.toFixed(1)}z`;
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;

/** @param {string} text */
export function textWidth(text) {
  return ruler.measureText(text).width;
}

/**
 * As much of a name as fits, or nothing. Like names differ at their ends, so by default some of that stays.
 * @param {string} text @param {number} pixels
 */
export function shorten(text, pixels, keepsEnd = true) {
  if (textWidth(text) <= pixels) return text;
  const letters = [...text];
  for (let kept = Math.min(letters.length - 1, Math.floor(pixels / 4)); kept >= (keepsEnd ? 4 : 3); kept--) {
    const end = keepsEnd ? Math.floor(kept / 3) : 0;
    const short = `${letters.slice(0, kept - end).join("").trimEnd()}…${letters.slice(letters.length - end).join("").trimStart()}`;
    if (textWidth(short) <= pixels) return short;
  }
  return "";
}
