// The lists of one stage side by side, or the crew's, with a row for each job. A single line is one stage with one list.

import { byId, bySelector, cloneTemplate, element, setText } from "../common/dom.js";
import { ordinal } from "../common/format.js";
import { shown, state, subscribe, update } from "./state.js";
/** @import { OutlookView } from "../types/app.js" */

const RISKS = ["", "at risk", "late"];
/** So many of the jobs that change machine are named. */
const NAMED_JOBS = 5;
export const board = byId("turns");

/** The rows in view, by job. The crew may come to a job at several machines, so its rows go by both. @type {Map<string, HTMLElement>} */
const rows = new Map();

function isCrewInView() {
  return state.stage === state.jobs.stages.length;
}

/** @param {number} job @param {number} [machine] On the crew's list. */
export function rowOf(job, machine) {
  const key = `${job} ${machine}`;
  const row = rows.get(key) ?? newRow(job, machine);
  rows.set(key, row);
  return row;
}

/** @param {number} job @param {number} [machine] */
function newRow(job, machine) {
  const [row, { name, detail, due }] = [cloneTemplate("turn"), state.jobs.jobs[job]];
  row.dataset.job = String(job);
  setText(bySelector(".name", row), name);
  setText(bySelector(".detail", row), machine === undefined ? detail : `on ${state.jobs.lists[machine]}`);
  setText(bySelector(".due-by", row), due ? `due ${due}` : "");
  return row;
}

/** The job of the row that holds an element. @param {EventTarget | null} target */
export function jobAt(target) {
  const job = /** @type {Element} */ (target).closest("li")?.dataset.job;
  return job === undefined ? undefined : Number(job);
}

function showStages() {
  const { stages, crew, lists, noun } = state.jobs;
  const names = [...stages.map(({ name }) => name), ...(crew === null ? [] : [crew])];
  byId("stages").replaceChildren(...names.map((name, stage) => Object.assign(element("button", [name]), { onclick: () => update({ stage }) })));
  byId("stages").hidden = names.length < 2;
  byId("plan").classList.toggle("has-lists", Boolean(lists[0]));
  setText(bySelector("#switch button"), lists[0] ? "Lists" : "Sequence");
  Object.assign(byId("find"), { placeholder: `Find ${noun === "order" ? "an" : "a"} ${noun}`, ariaLabel: `Find ${noun === "order" ? "an" : "a"} ${noun}` });
}

/** Makes an empty column for each list of the stage. */
function buildBoard() {
  const { stages, lists, crew, noun } = state.jobs;
  const column = (/** @type {string} */ name, /** @type {number} */ list) => {
    const made = cloneTemplate("list");
    made.dataset.list = String(list);
    setText(bySelector("h3 bdi", made), name);
    bySelector("h3", made).hidden = !name;
    bySelector("ol", made).ariaLabel = name || "The sequence";
    return made;
  };
  rows.clear();
  const own = stages[state.stage]?.lists ?? [];
  board.replaceChildren(...(isCrewInView() ? [column(crew ?? "", -1)] : own.map((list) => column(lists[list], list))));
  board.scrollTo(0, 0);
  [...byId("stages").children].forEach((button, stage) => (button.ariaPressed = String(stage === state.stage)));

  const keys = element("span", [` Or press Shift with ${own.length > 1 ? "an arrow" : "↑ or ↓"}, and P to pin.`], "keys");
  const help = isCrewInView() ? ["The changeovers in turn. They follow when you change a machine's list."] : [`Drag any ${noun}, or pick it, to move or pin it.`, keys];
  byId("how").replaceChildren(...(state.plan.state === "ready" ? help : [`The best ${state.jobs.plan} so far.`]));
}

/** Puts rows in turn. The one with the focus is not taken out of its list, so it keeps that and a drag. @param {Element} column @param {HTMLElement[]} wanted */
function arrange(column, wanted) {
  const [list, isWanted] = [bySelector("ol", column), new Set(wanted)];
  for (const row of [...list.querySelectorAll("li")].filter((row) => !isWanted.has(row))) row.remove();
  let next = list.firstElementChild;
  for (const row of wanted) {
    if (row.parentElement === list && row.contains(document.activeElement)) next = row;
    if (row === next) next = row.nextElementSibling;
    else list.insertBefore(row, next);
  }
  setText(bySelector("h3 .note", column), wanted.length ? String(wanted.length) : "nothing to do");
}

function arrangeBoard() {
  const focused = board.contains(document.activeElement) ? /** @type {HTMLElement} */ (document.activeElement) : null;
  for (const column of board.querySelectorAll("section")) {
    const list = Number(column.dataset.list);
    const { jobs, fixed, pins } = shown()[list] ?? { jobs: [], fixed: 0, pins: 0 };
    const wanted = isCrewInView() ? (state.figures?.crew ?? []).map(([job, machine]) => rowOf(job, machine)) : jobs.map((job) => rowOf(job));
    arrange(column, wanted);
    wanted.forEach((row, place) => {
      showPlace(row, place, place < fixed, place < fixed + pins);
      showOutlook(row, list, state.figures?.outlooks[Number(row.dataset.job)]);
    });
  }
  // A row that goes to another machine has been taken out.
  if (focused && focused !== document.activeElement) focused.focus({ preventScroll: true });
  if (!board.querySelector('li[tabindex="0"]')) board.querySelector("li")?.setAttribute("tabindex", "0");
}

/** Whether a row has yet to show `content` as its `part`. A move leaves most of a long list as it was. @param {HTMLElement} row @param {string} part @param {unknown} content */
function mustDraw(row, part, content) {
  const [before, text] = [row.dataset[part], JSON.stringify(content)];
  row.dataset[part] = text;
  return text !== before;
}

/** @param {HTMLElement} row @param {number} place @param {boolean} isHeld By the workbook. @param {boolean} isPinned */
function showPlace(row, place, isHeld, isPinned) {
  if (!mustDraw(row, "place", [place, isHeld, isPinned])) return;
  const isFixed = isHeld || state.plan.state !== "ready" || isCrewInView();
  setText(bySelector(".place", row), ordinal(place));
  row.classList.toggle("pinned", isPinned);
  row.classList.toggle("fixed", isFixed);
  const title = isHeld ? "Held here by the workbook" : isPinned ? "Unpin from here on" : "Pin up to here";
  Object.assign(bySelector(".pin", row), { title, ariaLabel: title, ariaPressed: String(isPinned), disabled: isFixed });
}

/** How a job's place on a list differs from the earlier plan's. @param {OutlookView} outlook @param {number} list */
function sinceEarlier({ isNew, moved, machineChanges }, list) {
  const change = machineChanges.find(([to]) => to === list);
  if (isNew) return "new";
  if (change) return `was on ${change[1]}`;
  return moved?.[0] === list ? `was ${ordinal(moved[1])}` : "";
}

/** @param {HTMLElement} row @param {number} list @param {OutlookView} [outlook] */
function showOutlook(row, list, outlook) {
  if (!outlook || !mustDraw(row, "outlook", [list, outlook])) return;
  const { done, risk, chance } = outlook;
  setText(bySelector(".done", row), `done ${done}`);
  Object.assign(bySelector(".risk", row), { className: `badge risk risk-${risk}`, textContent: risk && chance ? `${RISKS[risk]}: ${chance} on time` : RISKS[risk] });
  setText(bySelector(".move", row), sinceEarlier(outlook, list));
}

function showMachineChanges() {
  const names = state.jobs.jobs.filter((_, job) => state.figures?.outlooks[job].machineChanges.length).map(({ name }) => name);
  const more = names.length > NAMED_JOBS ? ` and ${names.length - NAMED_JOBS} more` : "";
  setText(byId("machine-changes"), names.length ? `On another machine than in the earlier plan: ${names.slice(0, NAMED_JOBS).join(", ")}${more}.` : "");
}

subscribe(() => [state.jobs], showStages);
subscribe(() => [state.jobs, state.stage], buildBoard);
subscribe(() => [state.jobs, state.stage, shown(), state.figures], arrangeBoard);
subscribe(() => [state.figures], showMachineChanges);

// The board is one stop of the Tab key, and the arrows go on from there.
board.addEventListener("focusin", ({ target }) => {
  board.querySelectorAll('li[tabindex="0"]').forEach((row) => row.setAttribute("tabindex", "-1"));
  /** @type {Element} */ (target).closest("li")?.setAttribute("tabindex", "0");
});
