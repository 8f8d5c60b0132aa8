// The chart of the trade-off: a point for each sequence, and a word beside those that have one.

import { addSvg, plot, rectangle, textWidth } from "../common/chart.js";
import { byId } from "../common/dom.js";
import { CHART_HEIGHT, criterionAxis } from "./charts.js";
import { plan } from "./data.js";

/**
 * @typedef {{left: number, right: number, top: number, bottom: number}} Box
 * @typedef {{text: string, at: number[], index?: number}} Label `index` is that of the sequence that it names.
 */

/** An axis reaches at most so many times further than the sensible choices do. What lies beyond stands at its edge. */
const MOST_WIDENING = 3;
/** How far a word may stand from its point, in pixels. Past the first of these, a line joins them. */
const LABEL_DISTANCES = [9, 26, 44];
const LABEL_DIRECTIONS = [[1, -1], [1, 1], [-1, -1], [-1, 1], [1, 0], [-1, 0]];
const LABEL_HEIGHT = 13;
/** Bold letters are about so much wider. */
const BOLD = 1.15;

/** The least and the most that an axis may show. @param {number} criterion @param {number} picked */
function limitsOf(criterion, picked) {
  // Without an alternative, the gain on the current sequence sets the scale.
  const others = plan.sensible.length > 1 ? [picked] : [picked, plan.current];
  const values = [...plan.sensible, ...others].map((index) => plan.sequences[index].values[criterion]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = most > least ? MOST_WIDENING * (most - least) : Infinity;
  return [least - room, most + room];
}

/** @param {number} picked */
export function drawFront(picked) {
  const [svg, { sequences, rules }, limits] = [byId("front"), plan, [0, 1].map((axis) => limitsOf(axis, picked))];
  const held = (/** @type {number} */ value, /** @type {number} */ axis) => Math.max(limits[axis][0], Math.min(limits[axis][1], value));
  const [across, up] = [0, 1].map((axis) => {
    const reach = sequences.flatMap(({ intervals, values }) => intervals[axis] ?? [values[axis]]);
    return criterionAxis(axis, [...reach, ...rules.map(({ values }) => values[axis])].map((value) => held(value, axis)));
  });
  const { x, y, ...area } = plot(svg, across, up, CHART_HEIGHT);
  const at = (/** @type {{values: number[]}} */ { values }) => [x(held(values[0], 0)), y(held(values[1], 1))];
  // Empty for a point that stands where it belongs.
  const arrows = (/** @type {{values: number[]}} */ { values }) =>
    values.map((value, axis) => (held(value, axis) === value ? "" : ["←→", "↓↑"][axis][Number(value > limits[axis][1])])).join("");
  byId("far-key").hidden = ![...sequences, ...rules].some(arrows);

  const front = sequences.filter((own) => own.id !== "current" && !arrows(own)).map(at).sort((a, b) => a[0] - b[0]);
  addSvg(svg, "polyline", { class: "trail", points: front.join(" ") });
  const [cx, cy] = at(sequences[picked]);
  const [wide, tall] = sequences[picked].intervals.map((ends, axis) => ends.map((end) => held(end, axis)));
  if (tall) addSvg(svg, "path", { class: "whisker", d: `M${x(wide[0])} ${cy}H${x(wide[1])}M${cx} ${y(tall[0])}V${y(tall[1])}` });
  for (const rule of rules) {
    const [left, top] = at(rule);
    addSvg(svg, "path", { class: arrows(rule) ? "rule far" : "rule", d: `M${left} ${top - 6}l6 6l-6 6l-6 -6z` });
  }
  // The picked point goes last, so that none hides it.
  for (const index of [...[...sequences.keys()].filter((index) => index !== picked), picked]) {
    drawPoint(svg, index, at(sequences[index]), index === picked).classList.toggle("far", arrows(sequences[index]) !== "");
  }

  const labels = [...sequences, ...rules].flatMap((own, index) => {
    return own.tag ? { text: `${own.tag} ${arrows(own)}`.trim(), at: at(own), index: sequences[index] && index } : [];
  });
  drawLabels(svg, labels, front, { ...area, right: area.width });
}

/** @param {Element} svg @param {number} index @param {number[]} at @param {boolean} isPicked */
function drawPoint(svg, index, [left, top], isPicked) {
  const [{ id, label }, radius] = [plan.sequences[index], isPicked ? 7 : plan.sequences.length > 20 ? 3.5 : 5];
  const point = addSvg(svg, "g", {
    class: id === "current" ? "point current" : "point",
    role: "radio",
    tabindex: isPicked ? 0 : -1,
    "aria-checked": String(isPicked),
    "data-index": index,
  });
  addSvg(point, "title", {}, label);
  if (id === "current") addSvg(point, "path", { class: "mark", d: rectangle(left - radius, left + radius, top - radius, 2 * radius) });
  else addSvg(point, "circle", { class: "mark", cx: left, cy: top, r: radius });
  return point;
}

/** @param {Box} box @param {number[]} point */
function distance({ left, right, top, bottom }, [x, y]) {
  return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/**
 * Tries places around each point, and takes the one where its word is least likely to be read as another point's.
 * @param {Element} svg @param {Label[]} labels @param {number[][]} points @param {Box} area
 */
function drawLabels(svg, labels, points, area) {
  const taken = /** @type {Box[]} */ ([]);
  for (const label of labels) {
    const [[x, y], width] = [label.at, textWidth(label.text) * BOLD];
    const places = LABEL_DISTANCES.flatMap((reach, ring) =>
      LABEL_DIRECTIONS.map(([across, down]) => {
        const corner = [x + across * reach * (down ? 0.75 : 1.1), y + down * reach * 0.75];
        const [left, top] = [corner[0] - (across < 0 ? width : 0), corner[1] + ((down - 1) * LABEL_HEIGHT) / 2];
        const box = { left, right: left + width, top, bottom: top + LABEL_HEIGHT };
        const isOutside = box.left < area.left || box.right > area.right || box.top < area.top - LABEL_HEIGHT / 2 || box.bottom > area.bottom;
        const rivals = labels.filter((other) => other !== label && distance(box, other.at) < (ring ? LABEL_HEIGHT : reach + LABEL_HEIGHT));
        const faults = Number(isOutside) * 3 + taken.filter((other) => overlap(box, other)).length * 2 + rivals.length;
        return { box, corner, across, ring, cost: 10 * faults + ring + points.filter((point) => distance(box, point) < 4).length };
      }),
    );
    const { box, corner, across, ring } = places.reduce((best, place) => (place.cost < best.cost ? place : best));
    taken.push(box);
    if (ring) addSvg(svg, "line", { class: "leader", x1: x, y1: y, x2: corner[0], y2: corner[1] });
    const place = { x: corner[0], y: box.bottom - 3, "text-anchor": across < 0 ? "end" : "start" };
    const look = label.index === undefined ? { class: "halo" } : { class: "strong halo", "data-names": label.index };
    addSvg(svg, "text", { ...place, .../** @type {Record<string, string | number>} */ (look) }, label.text);
  }
}
