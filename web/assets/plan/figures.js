// What the lists on the page give: a first estimate at once, and the full figures when they come to rest.

import { byId, element, setText } from "../common/dom.js";
import { RequestError, showingErrors } from "../common/request.js";
import { OUT_OF_DATE, api, latestOnly } from "./api.js";
import { refuse } from "./outbox.js";
import { loadReport } from "./report.js";
import { awaitsResult, canPreview, state, subscribe, update } from "./state.js";
import { allSaved } from "./sync.js";
/** @import { Change, FiguresView } from "../types/app.js" */

/** The lists are at rest when they have not changed for so long. */
const REST_MS = 200;

let restTimer = 0;

/** What the lists are, or what they are compared with. @param {boolean} isUnmoved Whether they are the result's. */
function standing(isUnmoved) {
  const [search, { plan }] = [state.plan.search, state.jobs];
  if (search?.isCarriedOver) return isUnmoved ? `Your ${plan} with the change, not searched again.` : "Against before your moves";
  if (!isUnmoved) return "Against the recommended";
  return search?.tried ? `The recommended ${plan} with what you tried.` : `This is the recommended ${plan}.`;
}

/** @param {FiguresView} figures */
function showFigures({ key, changes, effect, lateness, isEstimate, isRecommended }) {
  const isRough = isEstimate && state.plan.state === "ready";
  byId("figures").replaceChildren(...key.map(({ title, value, note, was }) => {
    const aside = was === null ? element("dd", [isRough ? "a first estimate" : note], "note") : element("dd", [was === value ? "as before" : `was ${was}`], "note was");
    return element("div", [element("dt", [title]), element("dd", [value], "value"), aside]);
  }));
  const badges = changes.map(({ name, sign, amount }) =>
    element("span", [sign ? `${sign > 0 ? "+" : "−"}${amount} ${name}` : `same ${name}`], `badge ${["better", "", "worse"][sign + 1]}`));
  byId("changes").replaceChildren(element("b", [standing(isRecommended)]), ...badges);
  // Its line stays during a drag, or the rows would move from under her hand.
  if (!state.drag) setText(byId("effect"), effect?.join(" ") ?? "");
  setText(byId("lateness"), lateness ?? `The ${state.jobs.plan}`);
}

/** How well the figures tell of the lists on the page. */
function precision() {
  if (state.figures?.edition !== state.edition) return "stale";
  return state.figures.isEstimate ? "estimate" : "full";
}

/**
 * Asks for the figures of what she sees, with the version that they are of. An Undo or a change to the shop must be saved before that is known.
 * @param {boolean} isEstimate
 */
async function fetchFigures(isEstimate) {
  if (awaitsResult()) return undefined;
  const { version, edition, jobs, drag } = state;
  const tried = state.unsaved.filter(({ action }) => canPreview(action));
  const changes = /** @type {Change[]} */ ([...tried.map(({ action }) => action), ...(drag?.move ? [drag.move] : [])]);
  const figures = await api.figures({ version, changes, isEstimate });
  if (jobs !== state.jobs) return undefined;
  // Any change behind the unsaved ones is the move in her hand.
  const inHand = figures.refused.find(({ place }) => place === tried.length);
  if (drag && state.drag) update({ refusal: inHand?.reason ?? "" });
  for (const { place, reason } of figures.refused) {
    if (place < tried.length) refuse(tried[place], reason);
  }
  return { ...figures, version, edition };
}

/** The full figures of what she sees, whose version and preview a download or a question names. */
export async function figuresAsShown() {
  if (awaitsResult() && !state.newer && !state.isCutOff) await allSaved();
  const figures = await fetchFigures(false);
  if (!figures) throw new RequestError("Your last change is not saved yet. Try again once it is.", 0);
  return figures;
}

/** @param {boolean} isEstimate */
async function load(isEstimate) {
  if (state.view !== "plan" || (state.plan.state === "searching" && !state.plan.progress?.best)) return;
  const figures = await fetchFigures(isEstimate).catch((error) => {
    // The search has just ended, or else the page says that it is out of date.
    if (!(error instanceof RequestError) || error.status !== OUT_OF_DATE) throw error;
  });
  if (!figures) return;
  const isCurrent = figures.edition === state.edition;
  // An estimate for a place that a drag has just left is still shown, or a steady drag would show none.
  if (isEstimate ? precision() === "full" : !isCurrent) return;
  const isSettled = !state.drag && (isCurrent || state.plan.state === "searching");
  update({ figures, ...(isSettled && { lists: figures.lists }) });
  if (!isEstimate && !state.drag) await loadReport(figures);
}

const loadEstimate = latestOnly(() => load(true));
const loadFullFigures = latestOnly(() => load(false));

function loadFigures() {
  clearTimeout(restTimer);
  showingErrors(loadEstimate);
  if (!state.drag && state.plan.state === "ready") restTimer = setTimeout(() => showingErrors(loadFullFigures), REST_MS);
}

subscribe(() => [state.figures], () => (state.figures ? showFigures(state.figures) : byId("figures").replaceChildren()));
subscribe(() => [precision()], () => (byId("figures").dataset.precision = precision()));
subscribe(() => [state.edition], loadFigures);
