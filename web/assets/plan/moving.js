// Moving and pinning a job, by pointer or by keyboard.

import { byId, bySelector, setText } from "../common/dom.js";
import { ordinal } from "../common/format.js";
import { rearrange } from "./arrangement.js";
import { list, rowOf } from "./list.js";
import { isSame, shown, state, subscribe, update } from "./state.js";

/** A press becomes a drag after so many pixels. */
const DRAG_PIXELS = 4;
/** So near to an edge of the list, a drag scrolls it. */
const EDGE = 48;
/** The most that it scrolls in a frame. */
const SCROLL_STEP = 18;
const PAGE_STEP = 10;

/** The pointer, while it is down on a job. @type {{job: number, startY: number, y: number} | undefined} */
let press;

/** @param {EventTarget | null} target */
function jobAt(target) {
  return Number(/** @type {Element} */ (target).closest("li")?.dataset.job ?? 0);
}

/** @param {number} job */
function mayMove(job) {
  return state.plan.state === "ready" && shown().sequence.indexOf(job) >= state.jobs.running;
}

/** Her arrangement with one job moved. A job that is put among the pinned ones is pinned. @param {number} job @param {number} position */
function moved(job, position) {
  const { sequence, pins } = state.arrangement;
  const [old, to] = [sequence.indexOf(job), Math.max(state.jobs.running, Math.min(sequence.length - 1, position))];
  const others = sequence.filter((other) => other !== job);
  return { sequence: [...others.slice(0, to), job, ...others.slice(to)], pins: pins - Number(old < pins) + Number(to < pins) };
}

/** @param {number} job */
function announce(job) {
  const position = shown().sequence.indexOf(job);
  setText(byId("moved"), `${state.jobs.jobs[job - 1].name} is ${ordinal(position)}${position < shown().pins ? ", pinned" : ""}.`);
}

/** @param {number} job */
function togglePin(job) {
  const position = shown().sequence.indexOf(job);
  if (mayMove(job)) rearrange({ sequence: shown().sequence, pins: position < shown().pins ? position : position + 1 });
  announce(job);
}

/** What stands above the list keeps its height during a drag, or new figures would move the rows from under her hand. */
function showHeld() {
  const isHeld = state.drag !== null;
  list.querySelector(".held")?.classList.remove("held");
  if (state.drag) rowOf(state.drag.job).classList.add("held");
  for (const above of [bySelector(".outcome"), byId("lateness")]) {
    Object.assign(above.style, { height: isHeld ? `${above.getBoundingClientRect().height}px` : "", overflow: isHeld ? "hidden" : "" });
  }
}

function followDrag() {
  if (!press || !state.drag) return;
  // On a narrow screen the page scrolls, under the figures, and not the list.
  const { top, bottom } = list.getBoundingClientRect();
  const scroller = list.scrollHeight > list.clientHeight ? list : document.documentElement;
  const [above, below] = [Math.max(top, bySelector(".outcome").getBoundingClientRect().bottom) + EDGE, Math.min(bottom, innerHeight) - EDGE];
  const beyond = Math.min(0, press.y - above) + Math.max(0, press.y - below);
  scroller.scrollTop += SCROLL_STEP * Math.max(-1, Math.min(1, beyond / EDGE));

  const position = Math.floor((press.y - top + list.scrollTop) / rowOf(press.job).getBoundingClientRect().height);
  const arrangement = moved(press.job, position);
  if (!isSame(arrangement.sequence, shown().sequence)) update({ drag: { job: press.job, arrangement } });
  requestAnimationFrame(followDrag);
}

/** @param {boolean} isKept */
function endDrag(isKept) {
  const { drag } = state;
  press = undefined;
  if (!drag) return;
  if (isKept) rearrange(drag.arrangement);
  else update({ drag: null });
  announce(drag.job);
}

subscribe(() => [state.drag?.job], showHeld);

list.addEventListener("pointerdown", (event) => {
  const [job, target] = [jobAt(event.target), /** @type {Element} */ (event.target)];
  // A finger scrolls the list, except on the grip.
  if (!mayMove(job) || event.button !== 0 || target.closest("button") || (event.pointerType === "touch" && !target.closest(".grip"))) return;
  press = { job, startY: event.clientY, y: event.clientY };
  rowOf(job).focus({ preventScroll: true });
  list.setPointerCapture(event.pointerId);
});
list.addEventListener("pointermove", ({ clientY }) => {
  if (!press) return;
  press.y = clientY;
  if (state.drag || Math.abs(clientY - press.startY) < DRAG_PIXELS) return;
  update({ drag: { job: press.job, arrangement: state.arrangement } });
  followDrag();
});
list.addEventListener("pointerup", () => {
  followDrag();
  endDrag(true);
});
list.addEventListener("pointercancel", () => endDrag(false));
list.addEventListener("click", ({ target }) => /** @type {Element} */ (target).closest(".pin") && togglePin(jobAt(target)));

list.addEventListener("keydown", (event) => {
  if (press) return event.key === "Escape" && endDrag(false);
  const job = jobAt(event.target);
  const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE_STEP, PageDown: PAGE_STEP, Home: -Infinity, End: Infinity }[event.key];
  if (!job || event.ctrlKey || event.metaKey) return;
  if (event.key.toLowerCase() === "p") togglePin(job);
  if (!step) return;
  event.preventDefault();
  const position = Math.max(0, Math.min(shown().sequence.length - 1, shown().sequence.indexOf(job) + step));
  if (!event.shiftKey && !event.altKey) return rowOf(shown().sequence[position]).focus();
  if (mayMove(job)) rearrange(moved(job, position));
  rowOf(job).scrollIntoView({ block: "nearest" });
  announce(job);
});
