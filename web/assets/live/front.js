// Draws a solve's merged front, over the fronts that it had just before.

import { addSvg, dots, plot, stairs } from "../common/chart.js";

/** @typedef {[first: number, second: number]} Point */

const [FRONT_WIDTH, FRONT_HEIGHT] = [360, 210];

/**
 * @param {Element} svg
 * @param {Point[]} front By its rising first value.
 * @param {Point[]} earlier
 * @param {string[]} criteria
 */
export function drawFront(svg, front, earlier, criteria) {
  const [across, up] = criteria.map((title, at) => ({ title, values: [...front, ...earlier].map((point) => point[at]) }));
  const { x, y } = plot(svg, across, up, FRONT_HEIGHT, FRONT_WIDTH);
  const pixels = (/** @type {Point[]} */ points) => points.map(([first, second]) => [x(first), y(second)]);
  svg.setAttribute("aria-label", `The merged front of ${front.length}: ${up.title} against ${across.title}`);
  addSvg(svg, "path", { class: "earlier", d: dots(pixels(earlier)) });
  addSvg(svg, "path", { class: "trail", d: stairs(pixels(front)) });
  addSvg(svg, "path", { class: "members", d: dots(pixels(front)) });
}
