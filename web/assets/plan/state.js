// The state of the plan's page. `update` is the one way to change it, and each part of the page subscribes to what it shows.

/** @import { DraftView, FiguresView, JobsView, PlanStatus } from "../types/app.js" */

/**
 * @typedef {Readonly<{sequence: number[], pins: number}>} Arrangement Jobs from 1, and how many of the first are pinned.
 *
 * @typedef {object} State Its values are replaced and never changed, so a subscriber can compare them by identity.
 * @property {"loading" | "missing" | "workbook" | "plan"} view
 * @property {string} pane What a narrow screen shows of the plan: "sequence" or "report".
 * @property {Readonly<PlanStatus>} plan What the coordinator last said. It is empty until the first answer.
 * @property {string} loadedFor The plan's state and search that the rest was loaded for.
 * @property {DraftView | null} draft
 * @property {JobsView} jobs Loaded anew whenever a search begins or ends.
 * @property {Arrangement} arrangement What she has settled on. During a search, the best so far.
 * @property {Arrangement} saved What the coordinator has. It lags while a save is under way, or after one has failed.
 * @property {readonly Arrangement[]} undoStack The newest last.
 * @property {{job: number, arrangement: Arrangement} | null} drag The job in her hand, and what dropping it would give.
 * @property {FiguresView | null} figures The last to arrive, which may be of an earlier sequence.
 * @property {number[] | null} reported The sequence that the report speaks of.
 * @property {readonly number[][]} trail The seconds of search, and the best sequence's first criterion then.
 * @property {boolean} isStopping
 */

/** The part of the state that starts afresh with each search, and again with its result. @param {Arrangement} arrangement */
export function freshState(arrangement) {
  return { arrangement, saved: arrangement, undoStack: [], drag: null, figures: null, reported: null, trail: [], isStopping: false };
}

/** @type {Readonly<State>} */
export const state = {
  view: "loading",
  pane: "sequence",
  plan: /** @type {PlanStatus} */ ({}),
  loadedFor: "",
  draft: null,
  jobs: { noun: "", start: null, jobs: [], running: 0, recommended: null },
  ...freshState({ sequence: [], pins: 0 }),
};

/** @type {(() => void)[]} */
const subscribers = [];

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  for (const notify of subscribers) notify();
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

/** The arrangement on the page. */
export function shown() {
  return state.drag?.arrangement ?? state.arrangement;
}

/** @param {number[]} one @param {number[] | null | undefined} other */
export function isSame(one, other) {
  return one.length === other?.length && one.every((job, place) => job === other[place]);
}
