// Keeps the page in step with mombo: it saves what is unsaved, and then looks whether the plan has moved on.
//
// One loop does both, so a version that it finds and did not make itself is somebody else's. The page then stays on hers.
// The page's address says whether the workbook is in view.

import { RequestError, showError } from "../common/request.js";
import { OUT_OF_DATE, api, latestOnly } from "./api.js";
import { portableActions, restoreUnsaved, sendUnsaved, unsavedOf } from "./outbox.js";
import { FRESH, canPreview, isSearch, isUnsaved, revise, state, update } from "./state.js";
/** @import { Action, PlanStatus } from "../types/app.js" */
/** @import { State } from "./state.js" */

const SEARCH_POLL_MS = 250;
const IDLE_POLL_MS = 3000;
const RETRY_MS = 1000;

let timer = 0;
/** Whether the page goes on to the latest version: when it opens, while it follows a search, and when she asks. */
let wantsLatest = true;
/** The search whose jobs have been loaded, and the version whose workbook has. */
const loaded = { search: "", draft: -1 };
/** @type {(() => void)[]} */
const waiting = [];

/** Shows a version of the plan. @param {PlanStatus} plan @param {number} version */
async function open(plan, version) {
  const search = `${plan.state} ${plan.search?.version}`;
  const isOtherSearch = search !== loaded.search;
  const [before, jobs] = [state.version, isOtherSearch && plan.search ? await api.jobs(version) : state.jobs];
  if (before !== state.version) return;
  const view = plan.state === "draft" || location.hash === "#workbook" ? "workbook" : "plan";
  const stage = state.stage < jobs.stages.length + Number(jobs.crew !== null) ? state.stage : 0;
  const isOtherVersion = version !== state.version;
  const hasBetter = JSON.stringify(plan.progress?.best) !== JSON.stringify(state.plan.progress?.best);
  const isStale = isOtherSearch || isOtherVersion || hasBetter || state.isBehind || state.isCutOff || view !== state.view;
  if (state.isCutOff) showError("");
  loaded.search = search;
  (isStale ? revise : update)({
    ...(isOtherVersion && { earlierLists: [] }),
    ...(isOtherSearch && { ...FRESH, jobs, stage, pane: plan.state === "ready" ? state.pane : "sequence" }),
    plan, version, view, isBehind: false, isCutOff: false,
  });
  if (view === "workbook" && loaded.draft !== version) await openDraft();
}

/** An answer that she has given meanwhile is ahead of what arrives, and the next round loads it. */
async function openDraft() {
  const [version, draft] = [state.version, await api.draft()];
  if (state.draft && isUnsaved("answer")) return;
  loaded.draft = version;
  update({ draft });
}

async function refresh() {
  if (await sendUnsaved()) {
    wantsLatest = true;
    history.replaceState(null, "", location.pathname);
  }
  const [version, latest] = [state.version, await api.status()];
  // A file that the command added has met no browser yet, and so no remembered answers.
  if (latest.awaitsBrowser && latest.mayWrite) await api.adopt();
  // She has gone on to another version meanwhile, and the next round is due.
  if (version !== state.version) return;
  if (latest.version === version || wantsLatest) {
    await open(latest, latest.version);
    wantsLatest = latest.state === "searching";
    update({ newer: null });
  } else {
    update({ newer: latest });
    await open(state.plan, version);
  }
}

/** Saves and loads now, and then again and again. */
export const sync = latestOnly(async () => {
  clearTimeout(timer);
  let pause = IDLE_POLL_MS;
  try {
    await refresh();
    if (state.plan.state === "searching") pause = SEARCH_POLL_MS;
    if (state.unsaved.length === 0) waiting.splice(0).forEach((resolve) => resolve());
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    if (error.status === 404) return update({ view: "missing", unsaved: [], newer: null });
    pause = RETRY_MS;
    // A search has ended between two requests, or the page already says that it is out of date.
    if (error.status !== OUT_OF_DATE) {
      showError(error.message);
      update({ isCutOff: true });
    }
  }
  // A page that is out of sight and has nothing to save looks again when it comes back.
  if (!document.hidden || state.unsaved.length) timer = setTimeout(sync, pause);
});

/** Waits until all is saved, and the page shows what came of it. That may take until mombo is back. @returns {Promise<void>} */
export function allSaved() {
  return new Promise((resolve) => {
    waiting.push(resolve);
    sync();
  });
}

/**
 * The one way to act on the plan. Once all is saved it gives why the action was refused, if it was.
 * @param {Action} action @param {Partial<State>} [shown] What the page shows of it at once.
 */
export async function submit(action, shown) {
  const unsaved = unsavedOf(action);
  const keepsEarlier = canPreview(action) || action.kind === "rename";
  const changes = { unsaved: [...state.unsaved, unsaved], refusal: "", ...(!keepsEarlier && { earlierLists: [] }), ...shown };
  (["rename", "answer"].includes(action.kind) || isSearch(action) ? update : revise)(changes);
  await allSaved();
  return unsaved.refusal;
}

/** Leaves the version that is out of date for the latest. @param {boolean} keepsChanges Whether hers are made again on that. */
export function showLatest(keepsChanges) {
  const { newer } = state;
  if (!newer) return;
  const unsaved = keepsChanges ? portableActions().map(unsavedOf) : [];
  loaded.draft = -1;
  wantsLatest = unsaved.length === 0;
  update({ unsaved, version: newer.version, plan: newer, newer: null, isBehind: true, earlierLists: [] });
  sync();
}

export function startSyncing() {
  restoreUnsaved();
  wantsLatest = state.unsaved.length === 0;
  addEventListener("hashchange", sync);
  document.addEventListener("visibilitychange", () => document.hidden || sync());
  sync();
}
