// Her actions until mombo has confirmed them. They go one after another, and outlast a reload of the page.

import { RequestError } from "../common/request.js";
import { ID, OUT_OF_DATE, api } from "./api.js";
import { canPreview, isSearch, revise, state, subscribe, update } from "./state.js";
/** @import { Action } from "../types/app.js" */
/** @import { Unsaved } from "./state.js" */

const STORAGE_KEY = `mombo-unsaved-${ID}`;
/** The statuses that say of an action that it will never do. After any other failure it is sent again. */
const REFUSALS = [400, 413, 422];
const SERVER_ERROR = 500;

/** @param {Action} action @returns {Unsaved} */
export function unsavedOf(action) {
  return { key: crypto.getRandomValues(new Uint32Array(1))[0], action };
}

/** Gives an action up, and says why. A search that waits behind it was meant for another plan. @param {Unsaved} refused @param {string} refusal */
export function refuse(refused, refusal) {
  if (!state.unsaved.includes(refused)) return;
  refused.refusal = refusal;
  const unsaved = state.unsaved.filter((other) => other !== refused && !isSearch(other.action));
  revise({ unsaved, refusal, earlierLists: [] });
}

/** Sends all that is unsaved, unless the page is out of date. Gives whether a search has started. */
export async function sendUnsaved() {
  let hasSearched = false;
  while (state.unsaved.length && state.plan.mayWrite && !state.newer) {
    const next = state.unsaved[0];
    next.isSent = true;
    try {
      const version = await api.act(next);
      const isShown = canPreview(next.action) || next.action.kind === "rename";
      update({ version, unsaved: state.unsaved.filter((other) => other !== next), isBehind: state.isBehind || !isShown });
      hasSearched ||= isSearch(next.action);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      if (error.status === OUT_OF_DATE) break;
      // A search that mombo cannot start is no work of hers to keep, and would hold up what is.
      if (!REFUSALS.includes(error.status) && !(isSearch(next.action) && error.status === SERVER_ERROR)) throw error;
      refuse(next, error.message);
    }
  }
  return hasSearched;
}

/** Those of her unsaved actions that mean the same on a colleague's version. An Undo there would take back his change. */
export function portableActions() {
  /** @type {Action[]} */
  const actions = [];
  for (const { action } of state.unsaved) {
    if (action.kind === "undo") actions.pop();
    else if (action.kind !== "redo" && !isSearch(action)) actions.push(action);
  }
  return actions;
}

/** Takes up what this tab had not saved when it was last loaded, with the version that it showed. */
export function restoreUnsaved() {
  const stored = withStorage((storage) => storage.getItem(STORAGE_KEY));
  if (!stored) return;
  const { version, plan, unsaved } = JSON.parse(stored);
  update({ version, plan, unsaved: unsaved.map((/** @type {Unsaved} */ each) => ({ ...each, isSent: plan.mayWrite })) });
}

/** @template T @param {(storage: Storage) => T} work */
function withStorage(work) {
  try {
    return work(sessionStorage);
  } catch {
    // A browser that keeps nothing for sites still warns before the page is left.
    return undefined;
  }
}

subscribe(() => [state.unsaved, state.version], () => {
  const { version, plan, unsaved } = state;
  withStorage((storage) => (unsaved.length ? storage.setItem(STORAGE_KEY, JSON.stringify({ version, plan, unsaved })) : storage.removeItem(STORAGE_KEY)));
});

addEventListener("beforeunload", (event) => state.unsaved.length && state.plan.mayWrite && event.preventDefault());
