// Moving and pinning, and going back. The page shows a change at once, and mombo's answer then puts the lists right.

import { byId, setText } from "../common/dom.js";
import { ordinal } from "../common/format.js";
import { canPreview, isUnsaved, revise, shown, state, subscribe } from "./state.js";
import { submit } from "./sync.js";
/** @import { Change, ListView } from "../types/app.js" */

/** The list that has a job, among those of the stage in view, and its place there. @param {number} job */
export function placeOf(job, lists = shown()) {
  const list = state.jobs.stages[state.stage]?.lists.find((each) => lists[each]?.jobs.includes(job));
  return list === undefined ? undefined : { list, place: lists[list].jobs.indexOf(job) };
}

function mayChange() {
  return state.plan.state === "ready" && !isUnsaved("search", "try");
}

/** @param {number} job */
export function mayMove(job) {
  const at = placeOf(job);
  return mayChange() && at !== undefined && at.place >= shown()[at.list].fixed;
}

/** @param {number} job */
export function isPinned(job) {
  const at = placeOf(job);
  return at !== undefined && at.place < shown()[at.list].fixed + shown()[at.list].pins;
}

/**
 * The change that puts a job at a place of a list, or as near as it may go, with the lists to show meanwhile.
 * @param {number} job @param {number} list @param {number} wanted
 * @returns {{move: Change | null, lists: readonly ListView[]}}
 */
export function moveOf(job, list, wanted) {
  const from = placeOf(job, state.lists);
  const others = state.lists[list].jobs.filter((other) => other !== job);
  const place = Math.max(state.lists[list].fixed, Math.min(others.length, wanted));
  if (!from || (from.list === list && from.place === place)) return { move: null, lists: state.lists };

  const lists = [...state.lists];
  const old = lists[from.list];
  lists[from.list] = { ...old, jobs: old.jobs.filter((other) => other !== job), pins: old.pins - Number(from.place < old.fixed + old.pins) };
  const { fixed, pins } = lists[list];
  lists[list] = { fixed, jobs: [...others.slice(0, place), job, ...others.slice(place)], pins: pins + Number(place < fixed + pins) };
  const { jobs } = state.jobs;
  return { move: { kind: "move", job: jobs[job].id, list, before: jobs[others[place]]?.id ?? null }, lists };
}

/** Makes a change, which ends any drag. @param {Change | null} change @param {readonly ListView[]} lists */
export function rearrange(change, lists = state.lists) {
  if (change && mayChange()) submit(change, { lists, earlierLists: [...state.earlierLists, state.lists], drag: null });
  else if (state.drag) revise({ drag: null });
}

/** Tells a screen reader where a job is. @param {number} job */
export function announce(job) {
  const at = placeOf(job);
  if (!at) return;
  const machine = state.jobs.lists[at.list];
  setText(byId("moved"), `${state.jobs.jobs[job].name} is ${ordinal(at.place)}${machine && ` on ${machine}`}${isPinned(job) ? ", pinned" : ""}.`);
}

/** @param {number} job @param {number} list @param {number} place */
export function moveTo(job, list, place) {
  const { move, lists } = moveOf(job, list, place);
  if (mayMove(job)) rearrange(move, lists);
  announce(job);
}

/** @param {number} job */
export function togglePin(job) {
  const at = placeOf(job);
  if (!at || !mayMove(job)) return;
  const pins = !isPinned(job);
  const lists = state.lists.map((each, list) => (list === at.list ? { ...each, pins: at.place - each.fixed + Number(pins) } : each));
  rearrange({ kind: "pin", job: state.jobs.jobs[job].id, list: at.list, isPinned: pins }, lists);
  announce(job);
}

/** Whether her last action has not left the page, so that it can simply be forgotten. */
function canForget() {
  const last = state.unsaved.at(-1);
  return last !== undefined && !last.isSent && canPreview(last.action);
}

/** @param {"undo" | "redo"} step */
function canTake(step) {
  if (!mayChange() || state.drag) return false;
  if (step === "undo" && canForget()) return true;
  return state.plan.mayWrite && !state.newer && (state.plan[step] !== null || (step === "undo" && state.earlierLists.length > 0));
}

function undo() {
  if (!canTake("undo")) return;
  const shownAtOnce = { lists: state.earlierLists.at(-1) ?? state.lists, earlierLists: state.earlierLists.slice(0, -1) };
  if (canForget()) revise({ ...shownAtOnce, unsaved: state.unsaved.slice(0, -1), refusal: "" });
  else submit({ kind: "undo" }, shownAtOnce);
}

function redo() {
  if (canTake("redo")) submit({ kind: "redo" });
}

/** A button stays while it has the focus, so that the keyboard does not lose its place. @param {"undo" | "redo"} step */
function showStep(step) {
  const [button, isOffered] = [byId(step), canTake(step) || (state.drag !== null && !byId(step).hidden)];
  button.hidden = !isOffered && document.activeElement !== button;
  button.ariaDisabled = String(!isOffered);
  button.title = state.plan[step] ?? "";
}

subscribe(() => [state.plan, state.unsaved, state.newer, state.drag], () => {
  showStep("undo");
  showStep("redo");
  setText(byId("last-change"), state.unsaved.length || !(state.plan.undo ?? state.plan.redo) ? "" : `${state.plan.lastChange}.`);
});
subscribe(() => [state.figures], () => (byId("reset").hidden = state.figures?.isRecommended ?? true));

byId("undo").addEventListener("click", undo);
byId("redo").addEventListener("click", redo);
byId("reset").addEventListener("click", () => rearrange({ kind: "reset" }));
addEventListener("keydown", ({ ctrlKey, metaKey, shiftKey, key, target }) => {
  if (!(ctrlKey || metaKey) || state.view !== "plan" || target instanceof HTMLInputElement) return;
  if (key.toLowerCase() === "z") (shiftKey ? redo : undo)();
});
