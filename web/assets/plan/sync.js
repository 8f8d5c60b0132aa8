// Keeps the state in step with the coordinator's plan. The page's address says whether the workbook is in view.

import { NO_ANSWER, RequestError, showError } from "../common/request.js";
import { thisBrowser } from "../common/upload.js";
import { api, latestOnly } from "./api.js";
import { freshState, isSame, state, update } from "./state.js";
/** @import { Changes, PlanStatus, SearchProgress } from "../types/app.js" */

const BETWEEN_POLLS_MS = 250;
const BETWEEN_RETRIES_MS = 1000;

let pollTimer = 0;
let isCutOff = false;

/** Opens the view that the plan's state and the address ask for. */
export async function openView() {
  const { plan } = state;
  update({ view: plan.state === "draft" || location.hash === "#workbook" ? "workbook" : "plan" });
  // A file that the command added has met no browser yet, and so no remembered answers.
  if (plan.awaitsBrowser && plan.mayWrite) await api.change({ browser: thisBrowser() });
  if (state.view === "workbook") update({ draft: await api.draft() });
  if (plan.state === "draft" && plan.failure) showError(plan.failure);
}

/** Loads a search that has begun or ended. @param {PlanStatus} plan */
async function openSearch(plan) {
  const jobs = await api.jobs();
  const isReady = plan.state === "ready";
  const sequence = isReady ? (plan.sequence ?? jobs.recommended ?? []) : [];
  update({ plan, jobs, pane: isReady ? state.pane : "sequence", ...freshState({ sequence, pins: plan.pins }) });
}

/** Takes up a search's best sequence, if that is a new one. @param {SearchProgress} progress */
async function followBest({ best, seconds }) {
  if (!best || isSame(best, state.arrangement.sequence)) return;
  const figures = await api.estimate(best);
  const arrangement = { ...state.arrangement, sequence: best };
  update({ arrangement, saved: arrangement, figures, trail: [...state.trail, [seconds, figures.lead.value]] });
}

async function refresh() {
  const plan = await api.status();
  const loadedFor = `${plan.state} ${plan.search?.number}`;
  const isNew = loadedFor !== state.loadedFor;
  if (isNew && plan.search) await openSearch(plan);
  else update({ plan });
  if (isNew) {
    await openView();
    update({ loadedFor });
  }
  if (plan.progress) await followBest(plan.progress);
}

/** Loads the plan, and goes on doing so while it is searched or the coordinator is away. */
export const poll = latestOnly(async () => {
  clearTimeout(pollTimer);
  try {
    await refresh();
    if (isCutOff) showError("");
    isCutOff = false;
    if (state.plan.state === "searching") pollTimer = setTimeout(poll, BETWEEN_POLLS_MS);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    if (error.status === 404) return update({ view: "missing" });
    isCutOff = true;
    showError(error.status === 502 ? NO_ANSWER : error.message);
    pollTimer = setTimeout(poll, BETWEEN_RETRIES_MS);
  }
});

/** Starts a search, or gives more time to the one that is under way. @param {number} [seconds] */
export async function startSearch(seconds) {
  await api.search(seconds);
  if (state.plan.state === "searching") return;
  history.replaceState(null, "", location.pathname);
  // It may fail before the next poll, which then finds the plan as it was.
  update({ loadedFor: "" });
  await poll();
}

/** Saves answers, and shows what is then read. @param {Changes} changes */
export async function saveChanges(changes) {
  await api.change({ ...changes, browser: thisBrowser() });
  const draft = await api.draft();
  update({ draft, plan: { ...state.plan, isOutdated: state.plan.state !== "draft" } });
}
