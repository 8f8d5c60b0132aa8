// Draws a solve's merged front, over the fronts that it had just before.
"use strict";

/** @typedef {[first: number, second: number]} Point */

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
 * @param {Point[]} front By its rising first value.
 * @param {Point[]} earlier
 * @param {string[]} criteria
 */
function drawFront(svg, front, earlier, [across, up]) {
  const { left, right, top, bottom } = PLOT;
  const all = [...front, ...earlier];
  const x = scale(all.map(([first]) => first), left, right);
  const y = scale(all.map(([, second]) => second), bottom, top);
  /** @param {Point[]} points */
  const dots = (points) => points.map(([first, second]) => `M${x.place(first)} ${y.place(second)}h0`).join("");
  const steps = front.map(([first, second], rank) =>
    rank ? `H${x.place(first)}V${y.place(second)}` : `M${x.place(first)} ${y.place(second)}`,
  );
  const middle = { "text-anchor": "middle" };
  svg.setAttribute("aria-label", `The merged front of ${front.length}: ${up} against ${across}`);
  svg.replaceChildren(
    shape("path", { class: "axes", d: `M${left} ${top}V${bottom}H${right}` }),
    ...x.ticks.map(({ at, label }) => shape("text", { x: at, y: bottom + 17, ...middle }, label)),
    ...y.ticks.map(({ at, label }) => shape("text", { x: left - 6, y: at + 5, "text-anchor": "end" }, label)),
    shape("text", { x: (left + right) / 2, y: bottom + 35, ...middle }, across),
    shape("text", { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, ...middle }, up),
    shape("path", { class: "earlier", d: dots(earlier) }),
    shape("path", { class: "steps", d: steps.join("") }),
    shape("path", { class: "members", d: dots(front) }),
  );
}
