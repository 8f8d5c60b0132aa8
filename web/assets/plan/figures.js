// What the sequence on the page gives: a first estimate at once, and the full figures when it comes to rest.

import { byId, element, setText } from "../common/dom.js";
import { showingErrors } from "../common/request.js";
import { api, latestOnly } from "./api.js";
import { loadReport } from "./report.js";
import { isSame, shown, state, subscribe, update } from "./state.js";
/** @import { FiguresView } from "../types/app.js" */

/** A sequence is at rest when it has not changed for so long. */
const REST_MS = 200;

let restTimer = 0;

/** @param {FiguresView} figures */
function showFigures({ sequence, key, changes, lateness, isEstimate }) {
  const isRough = isEstimate && state.plan.state === "ready";
  byId("figures").replaceChildren(...key.map(({ title, value, note }) =>
    element("div", [element("dt", [title]), element("dd", [value], "value"), element("dd", [isRough ? "a first estimate" : note], "note")])));
  byId("figures").dataset.sequence = sequence.join("-");
  const badges = changes.map(({ name, sign, amount }) =>
    element("span", [sign ? `${sign > 0 ? "+" : "−"}${amount} ${name}` : `same ${name}`], `badge ${["better", "", "worse"][sign + 1]}`));
  const lead = badges.length ? "Against the recommended" : "This is the recommended sequence.";
  byId("changes").replaceChildren(element("b", [lead]), ...badges);
  setText(byId("lateness"), lateness ?? "The sequence");
}

/** How well the figures tell of the sequence on the page. */
function precision() {
  if (!isSame(shown().sequence, state.figures?.sequence)) return "stale";
  return state.figures?.isEstimate ? "estimate" : "full";
}

// An estimate for a place that a drag has just left is still shown, or a steady drag would show none.
const loadEstimate = latestOnly(async () => {
  if (state.plan.state !== "ready") return;
  const figures = await api.estimate(shown().sequence);
  if (precision() !== "full") update({ figures });
});

const loadFullFigures = latestOnly(async () => {
  if (state.plan.state !== "ready") return;
  const figures = await api.figures(shown().sequence);
  if (state.plan.state !== "ready" || !isSame(shown().sequence, figures.sequence)) return;
  update({ figures });
  await loadReport();
});

function loadFigures() {
  clearTimeout(restTimer);
  showingErrors(loadEstimate);
  if (!state.drag) restTimer = setTimeout(() => showingErrors(loadFullFigures), REST_MS);
}

subscribe(() => [state.figures], () => (state.figures ? showFigures(state.figures) : byId("figures").replaceChildren()));
subscribe(() => [precision()], () => (byId("figures").dataset.precision = precision()));
subscribe(() => [shown(), state.drag], loadFigures);
