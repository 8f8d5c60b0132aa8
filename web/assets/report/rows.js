// The named rows that the Gantt chart and the chart of loads share, grouped by stage.

import { addSvg, resetChart, shorten, textWidth, widthOf } from "../common/chart.js";

/** @typedef {{name: string, group: string}} Row */

/** The most of a chart's width that the names may take beside their rows. */
const NAME_SHARE = 0.24;
/** The heights of a line of text, and of the space that parts two groups. */
const [LINE_PIXELS, PARTING_PIXELS] = [15, 5];

/**
 * The heading above a row: undefined within a group, and empty for a group that is just one row of the same name.
 * @param {Row[]} rows @param {number} index
 */
export function headingAbove(rows, index) {
  const { name, group } = rows[index];
  if (!group || rows[index - 1]?.group === group) return undefined;
  return name === group && rows[index + 1]?.group !== group ? "" : group;
}

/**
 * Starts a chart with these rows. Names that find no room beside their rows stand above them.
 * @param {Element} svg @param {Row[]} rows @param {number[]} heights
 * @param {{gap: number, above: number, below: number}} space Between the rows, and around them all.
 */
export function namedRows(svg, rows, heights, { gap, above, below }) {
  const [width, widest] = [widthOf(svg), Math.max(24, ...rows.map(({ name }) => textWidth(name)))];
  const isBeside = widest + 12 <= width * NAME_SHARE;
  const left = isBeside ? widest + 12 : 0;
  const headings = rows.map((_, index) => headingAbove(rows, index));
  let bottom = above;
  const partings = /** @type {number[]} */ ([]);
  const tops = heights.map((height, index) => {
    partings.push(bottom);
    if (headings[index] !== undefined) bottom += PARTING_PIXELS + (headings[index] ? LINE_PIXELS : 0);
    const top = bottom + (isBeside ? 0 : LINE_PIXELS);
    bottom = top + height + gap;
    return top;
  });
  resetChart(svg, bottom + below, width);
  rows.forEach(({ name }, index) => {
    const [heading, y] = [headings[index], partings[index]];
    if (heading !== undefined) addSvg(svg, "line", { class: "grid", x1: 0, x2: width, y1: y, y2: y });
    if (heading) addSvg(svg, "text", { class: "strong halo stage", x: 0, y: y + LINE_PIXELS - 1 }, shorten(heading, width * 0.85));
    const beside = { x: left - 8, y: tops[index] + heights[index] / 2 + 4, "text-anchor": "end" };
    addSvg(svg, "text", { class: "ink halo", ...(isBeside ? beside : { x: 0, y: tops[index] - 4 }) }, shorten(name, width));
  });
  return { width, left, bottom, tops };
}
