// Moving a job by mouse or finger. The figures follow while it is still held.

import { bySelector } from "../common/dom.js";
import { announce, mayMove, moveOf, rearrange, togglePin } from "./arrangement.js";
import { board, jobAt, rowOf } from "./list.js";
import { openOrder } from "./order.js";
import { revise, state, subscribe, update } from "./state.js";

/** A press becomes a drag after so many pixels. */
const DRAG_PIXELS = 4;
/** So near to an edge of the board, a drag scrolls it. */
const EDGE = 48;
/** The most that it scrolls in a frame. */
const SCROLL_STEP = 18;

/**
 * The pointer, while it is down on a job. `grip` is how far below the row's top it took hold.
 * @type {{job: number, grip: number, startX: number, startY: number, x: number, y: number} | undefined}
 */
let press;
/** Whether the last press became a drag, so that it is no click. */
let hasDragged = false;

/** What stands above the board keeps its height during a drag, or new figures would move the rows from under her hand. */
function showHeld() {
  const isHeld = state.drag !== null;
  board.querySelector(".held")?.classList.remove("held");
  if (state.drag) rowOf(state.drag.job).classList.add("held");
  for (const above of [bySelector(".outcome"), bySelector(".above-lists")]) {
    Object.assign(above.style, { height: isHeld ? `${above.getBoundingClientRect().height}px` : "", overflow: isHeld ? "hidden" : "" });
  }
}

/** How far to scroll in one frame, for a pointer near either end. @param {number} at @param {number} start @param {number} end */
function scrollStep(at, start, end) {
  const beyond = Math.min(0, at - start - EDGE) + Math.max(0, at - end + EDGE);
  return SCROLL_STEP * Math.max(-1, Math.min(1, beyond / EDGE));
}

/** @param {{x: number, y: number, startX: number}} pointer */
function scrollAlong({ x, y, startX }) {
  // On a narrow screen the page scrolls, under the figures, and not the board.
  const { top, bottom, left, right } = board.getBoundingClientRect();
  const scroller = board.scrollHeight > board.clientHeight ? board : document.documentElement;
  scroller.scrollTop += scrollStep(y, Math.max(top, bySelector(".outcome").getBoundingClientRect().bottom), Math.min(bottom, innerHeight));
  // The grip is at an edge itself, so a drag that goes straight down must not scroll sideways.
  if (Math.abs(x - startX) > EDGE / 2) board.scrollLeft += scrollStep(x, left, right);
}

/**
 * The place in a column for a row whose top is at `top`. Rows differ in height, so it goes by where the others would stand
 * without that row. The answer then does not depend on where the row is now, and cannot swing to and fro.
 * @param {Element} column @param {HTMLElement} held @param {number} top
 */
function placeAt(column, held, top) {
  const rows = [...column.querySelectorAll("li")];
  const [now, others] = [rows.findIndex((row) => row === held), rows.filter((row) => row !== held)];
  let [low, high] = [0, others.length];
  while (low < high) {
    const place = (low + high) >> 1;
    const { y, height } = others[place].getBoundingClientRect();
    const middle = y + height / 2 - (now >= 0 && place >= now ? held.offsetHeight : 0);
    if (middle < top) low = place + 1;
    else high = place;
  }
  return low;
}

function followPointer() {
  if (!press || !state.drag) return;
  const { job, x, y, grip } = press;
  const columns = [...board.querySelectorAll("section")];
  const column = columns.find((each) => x < each.getBoundingClientRect().right) ?? columns[columns.length - 1];
  const { move, lists } = moveOf(job, Number(column.dataset.list), placeAt(column, rowOf(job), y - grip));
  if (JSON.stringify(move) !== JSON.stringify(state.drag.move)) revise({ drag: { job, move, lists } });
}

function followDrag() {
  if (!press || !state.drag) return;
  scrollAlong(press);
  followPointer();
  requestAnimationFrame(followDrag);
}

/** @param {boolean} isKept */
function endDrag(isKept) {
  const { drag } = state;
  press = undefined;
  if (!drag) return;
  if (!isKept) update({ refusal: "" });
  rearrange(isKept ? drag.move : null, drag.lists);
  announce(drag.job);
}

subscribe(() => [state.drag?.job], showHeld);

board.addEventListener("pointerdown", (event) => {
  const [job, target, { clientX: x, clientY: y }] = [jobAt(event.target), /** @type {Element} */ (event.target), event];
  hasDragged = false;
  if (job === undefined || !mayMove(job) || event.button !== 0 || target.closest("button")) return;
  // A finger scrolls the list, except on the grip.
  if (event.pointerType === "touch" && !target.closest(".grip")) return;
  press = { job, grip: y - rowOf(job).getBoundingClientRect().top, startX: x, startY: y, x, y };
  rowOf(job).focus({ preventScroll: true });
});
addEventListener("pointermove", ({ clientX, clientY, pointerId }) => {
  if (!press) return;
  [press.x, press.y] = [clientX, clientY];
  if (state.drag || Math.hypot(clientX - press.startX, clientY - press.startY) < DRAG_PIXELS) return;
  hasDragged = true;
  board.setPointerCapture(pointerId);
  update({ drag: { job: press.job, move: null, lists: state.lists } });
  followDrag();
});
addEventListener("pointerup", () => {
  followPointer();
  endDrag(true);
});
addEventListener("pointercancel", () => endDrag(false));
addEventListener("keydown", ({ key }) => key === "Escape" && endDrag(false));

board.addEventListener("click", ({ target }) => {
  const job = jobAt(target);
  if (job === undefined || hasDragged) return;
  if (/** @type {Element} */ (target).closest(".pin")) togglePin(job);
  else openOrder(job);
});
