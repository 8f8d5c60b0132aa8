// The state of the plan's page. `update` is the one way to change it, and each part of the page subscribes to what it shows.
//
// What she sees is a version of the plan, with her unsaved actions on top, and then the move in her hand.

/** @import { Action, Change, DraftView, FiguresView, JobsView, ListView, PlanStatus } from "../types/app.js" */

/**
 * @typedef {object} Unsaved An action that mombo has not confirmed.
 * @property {number} key By which mombo knows it, should it arrive twice.
 * @property {Action} action
 * @property {boolean} [isSent] Whether it may have arrived.
 * @property {string} [refusal] Why it cannot be done, once that is known.
 *
 * @typedef {object} State Its values are replaced and never changed, so a subscriber can compare them by identity.
 * @property {"loading" | "missing" | "workbook" | "plan"} view
 * @property {string} pane What the plan shows where there is no room for both: "sequence" or "report".
 * @property {number} version The one that she sees, and that every request names.
 * @property {Readonly<PlanStatus>} plan What mombo last said of it. It is empty until the first answer.
 * @property {Readonly<PlanStatus> | null} newer The latest version, if the page is out of date.
 * @property {readonly Unsaved[]} unsaved The oldest first.
 * @property {boolean} isBehind Whether an action has been saved whose effect the page has yet to load.
 * @property {boolean} isCutOff Whether the last try to save or to load failed.
 * @property {string} refusal Why the last thing that she tried cannot be done.
 * @property {DraftView | null} draft
 * @property {JobsView} jobs Loaded anew for each search and each result.
 * @property {number} stage The one whose lists are in view. The crew's list counts as the one after the last.
 * @property {readonly ListView[]} lists What she has settled on. During a search, the best so far.
 * @property {readonly (readonly ListView[])[]} earlierLists Those before each of her last moves, so that Undo shows at once.
 * @property {{job: number, move: Change | null, lists: readonly ListView[]} | null} drag The job in her hand, and what dropping it would do.
 * @property {number} edition Grows whenever the figures have to be asked for again.
 * @property {(FiguresView & {edition: number}) | null} figures The last to arrive, which may be of an earlier edition.
 * @property {readonly number[][]} trail The seconds of search, and the best plan's first criterion then.
 * @property {boolean} isStopping
 */

/** The part of the state that starts afresh with each search, and again with its result. */
export const FRESH = { lists: [], earlierLists: [], drag: null, figures: null, trail: [], isStopping: false };

const NO_ENTRIES = { orders: [], products: [], machines: [], freeName: "", isDated: false, hasActualTimes: false, lostInWriting: "" };

/** @type {Readonly<State>} */
export const state = {
  view: "loading",
  pane: "sequence",
  version: 0,
  plan: /** @type {PlanStatus} */ ({}),
  newer: null,
  unsaved: [],
  isBehind: false,
  isCutOff: false,
  refusal: "",
  draft: null,
  jobs: { noun: "", plan: "", start: null, jobs: [], lists: [], stages: [], crew: null, entries: NO_ENTRIES },
  stage: 0,
  edition: 0,
  ...FRESH,
};

/** @type {(() => void)[]} */
const subscribers = [];

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  for (const notify of subscribers) notify();
}

/** The same for what makes the figures stale. @param {Partial<State>} changes */
export function revise(changes) {
  update({ ...changes, edition: state.edition + 1 });
}

/**
 * Calls `react` after each update that changes one of the values that `select` gives. Earlier subscribers come first.
 * @param {() => unknown[]} select @param {() => unknown} react
 */
export function subscribe(select, react) {
  let last = select();
  subscribers.push(() => {
    const before = last;
    last = select();
    if (last.some((value, place) => value !== before[place])) react();
  });
}

/** The lists on the page. */
export function shown() {
  return state.drag?.lists ?? state.lists;
}

/** Whether an action of one of these kinds is not saved yet. @param {Action["kind"][]} kinds */
export function isUnsaved(...kinds) {
  return state.unsaved.some(({ action }) => kinds.includes(action.kind));
}

/** Whether an action starts a search. @param {Action} action */
export function isSearch(action) {
  return action.kind === "search" || action.kind === "try";
}

/** Whether an action has yet to be saved or loaded, without which the figures of what she sees cannot be had. */
export function awaitsResult() {
  return state.isBehind || isUnsaved("undo", "redo", "adjust", "takeBack");
}

/** Whether figures can be had for an action before it is saved. @param {Action} action @returns {action is Change} */
export function canPreview(action) {
  return ["move", "pin", "take", "reset"].includes(action.kind);
}
