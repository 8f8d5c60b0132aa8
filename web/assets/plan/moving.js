// Moving and pinning a job, by pointer or by keyboard.

/** A press becomes a drag after so many pixels. */
const SLACK = 4;
/** So near to an edge of the list, a drag scrolls it, by up to so many pixels a frame. */
const [EDGE, SCROLL_STEP] = [48, 18];
const PAGE_STEP = 10;

/** @type {{job: number, before: Arrangement, startY: number, y: number, isMoving: boolean} | undefined} */
let drag;

/** @param {EventTarget | null} target */
function jobAt(target) {
  return Number(/** @type {Element} */ (target).closest("li")?.dataset.job ?? 0);
}

/** @param {number} job */
function mayMove(job) {
  return plan.state === "ready" && shown.sequence.indexOf(job) >= shown.line.running;
}

/** A job that is put among the pinned ones is pinned. @param {Arrangement} from @param {number} job @param {number} position */
function moved({ sequence, pins }, job, position) {
  const [old, to] = [sequence.indexOf(job), Math.max(shown.line.running, Math.min(sequence.length - 1, position))];
  const others = sequence.filter((other) => other !== job);
  return { sequence: [...others.slice(0, to), job, ...others.slice(to)], pins: pins - Number(old < pins) + Number(to < pins) };
}

/** @param {number} job */
function announce(job) {
  const position = shown.sequence.indexOf(job);
  write(byId("moved"), `${shown.line.jobs[job - 1].name} is ${ordinal({ position })}${position < shown.pins ? ", pinned" : ""}.`);
}

/** @param {number} job */
function togglePin(job) {
  const position = shown.sequence.indexOf(job);
  if (mayMove(job)) rearrange({ sequence: shown.sequence, pins: position < shown.pins ? position : position + 1 });
  announce(job);
}

/** What stands above the list keeps its height during a drag, or new figures would move the rows from under her hand. @param {boolean} isHeld */
function holdLayout(isHeld) {
  for (const above of [part(".outcome"), byId("lateness")]) {
    Object.assign(above.style, { height: isHeld ? `${above.getBoundingClientRect().height}px` : "", overflow: isHeld ? "hidden" : "" });
  }
}

function followDrag() {
  if (!drag?.isMoving) return;
  // On a narrow screen the page scrolls, under the figures, and not the list.
  const { top, bottom } = list.getBoundingClientRect();
  const scroller = list.scrollHeight > list.clientHeight ? list : document.documentElement;
  const [above, below] = [Math.max(top, part(".outcome").getBoundingClientRect().bottom) + EDGE, Math.min(bottom, innerHeight) - EDGE];
  const beyond = Math.min(0, drag.y - above) + Math.max(0, drag.y - below);
  scroller.scrollTop += SCROLL_STEP * Math.max(-1, Math.min(1, beyond / EDGE));

  const position = Math.floor((drag.y - top + list.scrollTop) / rowOf(drag.job).getBoundingClientRect().height);
  const next = moved(drag.before, drag.job, position);
  if (!isSame(next.sequence, shown.sequence)) showArrangement(next, true);
  requestAnimationFrame(followDrag);
}

/** @param {boolean} isKept */
function endDrag(isKept) {
  if (!drag) return;
  const [{ job, before, isMoving }, after] = [drag, arrangement()];
  drag = undefined;
  rowOf(job).classList.remove("held");
  if (!isMoving) return;
  holdLayout(false);
  if (isKept) rearrange(after, before);
  else showArrangement(before, false);
  announce(job);
}

list.addEventListener("pointerdown", (event) => {
  const [job, target] = [jobAt(event.target), /** @type {Element} */ (event.target)];
  // A finger scrolls the list, except on the grip.
  if (!mayMove(job) || event.button !== 0 || target.closest("button") || (event.pointerType === "touch" && !target.closest(".grip"))) return;
  drag = { job, before: arrangement(), startY: event.clientY, y: event.clientY, isMoving: false };
  rowOf(job).focus({ preventScroll: true });
  list.setPointerCapture(event.pointerId);
});
list.addEventListener("pointermove", ({ clientY }) => {
  if (!drag) return;
  drag.y = clientY;
  if (drag.isMoving || Math.abs(clientY - drag.startY) < SLACK) return;
  drag.isMoving = true;
  rowOf(drag.job).classList.add("held");
  holdLayout(true);
  followDrag();
});
list.addEventListener("pointerup", () => {
  followDrag();
  endDrag(true);
});
list.addEventListener("pointercancel", () => endDrag(false));
list.addEventListener("click", ({ target }) => /** @type {Element} */ (target).closest(".pin") && togglePin(jobAt(target)));

list.addEventListener("keydown", (event) => {
  if (drag) return event.key === "Escape" && endDrag(false);
  const job = jobAt(event.target);
  const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE_STEP, PageDown: PAGE_STEP, Home: -Infinity, End: Infinity }[event.key];
  if (!job || event.ctrlKey || event.metaKey) return;
  if (event.key.toLowerCase() === "p") togglePin(job);
  if (!step) return;
  event.preventDefault();
  const position = Math.max(0, Math.min(shown.sequence.length - 1, shown.sequence.indexOf(job) + step));
  if (!event.shiftKey && !event.altKey) return rowOf(shown.sequence[position]).focus();
  if (mayMove(job)) rearrange(moved(shown, job, position));
  rowOf(job).scrollIntoView({ block: "nearest" });
  announce(job);
});
