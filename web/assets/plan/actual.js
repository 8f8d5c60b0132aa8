// Did it come true? The plan that this one updates, against the actual times in its workbook.

import { byId, element } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { actIn } from "./adjustments.js";
import { actionButton, ask } from "./asking.js";
import { state, subscribe } from "./state.js";
/** @import { ActualView, AdjustmentView } from "../types/app.js" */

/** What mombo offers to change. @type {AdjustmentView[]} */
let correction = [];

function hasActualTimes() {
  return state.plan.isUpdate && state.view === "workbook" && Boolean(state.draft?.hasActualTimes);
}

/** Offers the part of the correction that the plan lacks. */
function showCorrection() {
  const open = correction.filter(({ label }) => !state.plan.adjustments.some((own) => own.label === label));
  const use = () => actIn(byId("actual"), { kind: "adjust", adjustments: open.map(({ adjustment }) => adjustment) });
  const changes = element("ul", open.map(({ label }) => element("li", [label])));
  const offered = [element("b", ["To plan with what has been learnt:"]), changes, actionButton("Use the correction", use, "primary")];
  const taken = correction.length ? [element("p", ["The correction is among your changes."], "note")] : [];
  byId("correction").replaceChildren(...(open.length ? offered : taken));
}

/** @param {ActualView} actual */
function comparisonOf({ sentences: [first, ...others], rows: [headings, ...rows], correction: offered }) {
  correction = offered;
  showCorrection();
  const cells = (/** @type {string[]} */ row, /** @type {string} */ tag) => element("tr", row.map((text, column) => element(column ? tag : "th", [row === headings ? capitalised(text) : text], column ? "" : "name")));
  byId("actual-table").replaceChildren(element("thead", [cells(headings ?? [], "th")]), element("tbody", rows.map((row) => cells(row, "td"))));
  byId("actual-orders").hidden = rows.length === 0;
  return [element("p", [element("b", [first])]), ...others.map((sentence) => element("p", [sentence]))];
}

function compare() {
  byId("actual").hidden = !hasActualTimes();
  if (!hasActualTimes()) return;
  correction = [];
  showCorrection();
  byId("actual-orders").hidden = true;
  ask(byId("comparison"), "Comparing the earlier plan with what happened…", "actual", {}, comparisonOf);
}

subscribe(() => [hasActualTimes(), JSON.stringify(state.draft?.answers)], compare);
subscribe(() => [JSON.stringify(state.plan.adjustments)], showCorrection);
subscribe(() => [state.jobs], () => (byId("ask-actual").hidden = !(state.plan.isUpdate && state.jobs.entries.hasActualTimes)));

// On paper every order is shown.
addEventListener("beforeprint", () => byId("actual-orders").setAttribute("open", ""));
