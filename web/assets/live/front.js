// Draws a solve's merged front, over the fronts that it had just before.
"use strict";

/** @typedef {[mean: number, deviation: number]} Point */

const PLOT = { left: 76, right: 428, top: 10, bottom: 190 };

/**
 * Enough digits to tell apart values that are `span` from each other.
 * @param {number} value
 * @param {number} span
 */
function figure(value, span) {
  const decimals = Math.ceil(1 - Math.log10(span || value / 100 || 1));
  return value.toLocaleString("en", { maximumFractionDigits: Math.min(Math.max(decimals, 0), 9) });
}

/**
 * Maps the range of `values` to the pixels `from` to `to`.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function scale(values, from, to) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  /** @param {number} value */
  const place = (value) => from + (to - from) * (high > low ? 0.06 + (0.88 * (value - low)) / (high - low) : 0.5);
  const ticks = [...new Set([low, high])].map((value) => ({ at: place(value), label: figure(value, high - low) }));
  return { place, ticks };
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/**
 * @param {Element} svg
 * @param {Point[]} front By rising mean.
 * @param {Point[]} earlier
 */
function drawFront(svg, front, earlier) {
  const { left, right, top, bottom } = PLOT;
  const all = [...front, ...earlier];
  const x = scale(all.map(([mean]) => mean), left, right);
  const y = scale(all.map(([, deviation]) => deviation), bottom, top);
  /** @param {Point[]} points */
  const dots = (points) => points.map(([mean, deviation]) => `M${x.place(mean)} ${y.place(deviation)}h0`).join("");
  const steps = front.map(([mean, deviation], rank) =>
    rank ? `H${x.place(mean)}V${y.place(deviation)}` : `M${x.place(mean)} ${y.place(deviation)}`,
  );
  const middle = { "text-anchor": "middle" };
  svg.setAttribute("aria-label", `The merged front of ${front.length}: deviation against mean makespan`);
  svg.replaceChildren(
    shape("path", { class: "axes", d: `M${left} ${top}V${bottom}H${right}` }),
    ...x.ticks.map(({ at, label }) => shape("text", { x: at, y: bottom + 17, ...middle }, label)),
    ...y.ticks.map(({ at, label }) => shape("text", { x: left - 6, y: at + 5, "text-anchor": "end" }, label)),
    shape("text", { x: (left + right) / 2, y: bottom + 35, ...middle }, "mean makespan"),
    shape("text", { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, ...middle }, "deviation"),
    shape("path", { class: "earlier", d: dots(earlier) }),
    shape("path", { class: "steps", d: steps.join("") }),
    shape("path", { class: "members", d: dots(front) }),
  );
}
