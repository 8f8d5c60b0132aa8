// The lists by keyboard. An arrow goes to another row, and with Shift it takes the job along.

import { moveTo, placeOf, togglePin } from "./arrangement.js";
import { board, jobAt, rowOf } from "./list.js";
import { openOrder } from "./order.js";
import { shown, state } from "./state.js";

const PAGE_STEP = 10;
/** @type {Record<string, number>} */
const STEPS_DOWN = { ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE_STEP, PageDown: PAGE_STEP, Home: -Infinity, End: Infinity };
/** @type {Record<string, number>} */
const STEPS_ACROSS = { ArrowLeft: -1, ArrowRight: 1 };

/** The items beyond `from`, the nearest first. @template T @param {T[]} items @param {T} from @param {number} step */
function beyond(items, from, step) {
  const place = items.indexOf(from);
  return step > 0 ? items.slice(place + 1) : items.slice(0, place).reverse();
}

/** @param {Element} row @param {number} down @param {number} across */
function moveFocus(row, down, across) {
  const own = /** @type {HTMLElement} */ (row.closest("ol"));
  const list = across ? beyond([...board.querySelectorAll("ol")], /** @type {HTMLOListElement} */ (own), across).find((each) => each.firstChild) : own;
  const rows = [...(list?.querySelectorAll("li") ?? [])];
  rows[Math.max(0, Math.min(rows.length - 1, [...own.children].indexOf(row) + down))]?.focus();
}

/** Sideways it passes over machines that cannot make the job. If all are such, mombo says so of the next. @param {number} job @param {number} down @param {number} across */
function moveJob(job, down, across) {
  const at = placeOf(job);
  if (!at) return;
  const others = beyond(state.jobs.stages[state.stage].lists, at.list, across);
  const list = across ? (others.find((each) => !state.jobs.jobs[job].barred.includes(each)) ?? others.at(0)) : at.list;
  if (list === undefined) return;
  // It goes behind the pinned jobs of the other machine, since she has not asked to pin it.
  const { fixed, pins } = shown()[list];
  moveTo(job, list, across ? Math.max(at.place, fixed + pins) : at.place + down);
  rowOf(job).scrollIntoView({ block: "nearest", inline: "nearest" });
}

board.addEventListener("keydown", (event) => {
  const [job, row] = [jobAt(event.target), /** @type {Element} */ (event.target).closest("li")];
  if (job === undefined || !row || state.drag || event.ctrlKey || event.metaKey) return;
  const [down, across] = [STEPS_DOWN[event.key] ?? 0, STEPS_ACROSS[event.key] ?? 0];
  if (event.key.toLowerCase() === "p") togglePin(job);
  else if (event.key === "Enter" && event.target === row) openOrder(job);
  else if (!down && !across) return;
  else if (event.shiftKey || (event.altKey && down)) moveJob(job, down, across);
  else if (event.altKey) return;
  else moveFocus(row, down, across);
  event.preventDefault();
});
