// The sequence as a list, with a row for each job.

import { byId, bySelector, cloneTemplate, element, setText } from "../common/dom.js";
import { ordinal } from "../common/format.js";
import { shown, state, subscribe } from "./state.js";
/** @import { FiguresView } from "../types/app.js" */

const RISKS = ["", "at risk", "late"];
export const list = byId("turns");

/** By job, from 1. @type {Map<number, HTMLElement>} */
const rows = new Map();

function buildList() {
  rows.clear();
  state.jobs.jobs.forEach(({ name, detail, due }, index) => {
    const row = cloneTemplate("turn");
    row.dataset.job = String(index + 1);
    setText(bySelector(".name", row), name);
    setText(bySelector(".detail", row), detail);
    setText(bySelector(".due-by", row), due ? `due ${due}` : "");
    rows.set(index + 1, row);
  });
  list.replaceChildren();
  const keys = element("span", [" Or press Shift with ↑ or ↓, and P to pin."], "keys");
  const help = state.plan.state === "ready" ? [`Drag any ${state.jobs.noun} to move it, or pin the first few.`, keys] : ["The best sequence so far."];
  byId("how").replaceChildren(...help);
}

/** @param {number} job */
export function rowOf(job) {
  return /** @type {HTMLElement} */ (rows.get(job));
}

/** Puts the rows in the order of the sequence. The one with the focus is never taken out, so it keeps that and a drag. */
function arrangeList() {
  const wanted = shown().sequence.map(rowOf);
  const kept = wanted.findIndex((row) => row.contains(document.activeElement));
  let next = list.firstElementChild;
  wanted.forEach((row, position) => {
    if (position === kept) next = row;
    if (row === next) next = row.nextElementSibling;
    else list.insertBefore(row, next);
    showPlace(row, position);
  });
  if (wanted.length && !list.querySelector('li[tabindex="0"]')) wanted[0].tabIndex = 0;
}

/** @param {HTMLElement} row @param {number} position */
function showPlace(row, position) {
  const [isRunning, isPinned] = [position < state.jobs.running, position < shown().pins];
  // A move leaves most of a long list as it was.
  const place = `${position} ${isPinned}`;
  if (row.dataset.place === place) return;
  row.dataset.place = place;
  const isFixed = isRunning || state.plan.state !== "ready";
  setText(bySelector(".place", row), ordinal(position));
  row.classList.toggle("pinned", isPinned);
  row.classList.toggle("fixed", isFixed);
  const title = isRunning ? "Running, as the workbook says" : isPinned ? "Unpin from here on" : "Pin up to here";
  Object.assign(bySelector(".pin", row), { title, ariaLabel: title, ariaPressed: String(isPinned), disabled: isFixed });
}

/** @param {FiguresView} figures */
function showOutlooks({ sequence, turns }) {
  turns.forEach(({ done, risk, chance, movedFrom, isNew }, position) => {
    const row = rows.get(sequence[position]);
    if (!row) return;
    setText(bySelector(".done", row), `done ${done}`);
    setText(bySelector(".risk", row), RISKS[risk]);
    setText(bySelector(".move", row), isNew ? "new" : movedFrom ? `was ${ordinal(movedFrom - 1)}` : "");
    Object.assign(bySelector(".risk", row), { className: `badge risk risk-${risk}`, title: chance ? `Its chance of being on time: ${chance}` : "" });
  });
}

subscribe(() => [state.jobs], buildList);
subscribe(() => [shown()], arrangeList);
subscribe(() => [state.figures], () => state.figures && showOutlooks(state.figures));

// The list is one stop of the Tab key, and the arrows go on from there.
list.addEventListener("focusin", ({ target }) => {
  list.querySelectorAll('li[tabindex="0"]').forEach((row) => row.setAttribute("tabindex", "-1"));
  /** @type {Element} */ (target).closest("li")?.setAttribute("tabindex", "0");
});
