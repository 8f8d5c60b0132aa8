// One job, in a dialog: all that the lists have no room for, why it is late, and ways to change, move and pin it.

import { byId, element, setText } from "../common/dom.js";
import { ordinal } from "../common/format.js";
import { openEntry } from "./adjusting.js";
import { isPinned, mayMove, moveTo, placeOf, togglePin } from "./arrangement.js";
import { reveal } from "./finding.js";
import { explain } from "./lateness.js";
import { markInReport, showInChart } from "./report.js";
import { shown, state, subscribe, update } from "./state.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("order"));
const [machineField, placeField] = /** @type {HTMLSelectElement[]} */ ([byId("order-machine"), byId("order-place")]);

/** The job that the dialog was last opened for. */
let job = 0;

function showFacts() {
  const [{ name, detail, due }, outlook] = [state.jobs.jobs[job], state.figures?.outlooks[job]];
  const way = state.jobs.lists.filter((_, list) => shown()[list].jobs.includes(job)).join(" → ");
  const facts = [["Expected", outlook?.done], ["Due", due], ["On time", outlook?.chance], ["Way", way]];
  setText(byId("order-name"), name);
  setText(byId("order-detail"), detail);
  byId("order-facts").replaceChildren(...facts.flatMap(([label, text]) => (label && text ? [element("dt", [label]), element("dd", [text])] : [])));
}

/** Offers the places of the chosen machine's list, beginning with the nearest to the one that the job has. */
function showPlaces() {
  const [list, at] = [Number(machineField.value), placeOf(job)];
  const { jobs, fixed, pins } = shown()[list];
  const others = jobs.filter((other) => other !== job);
  const labels = [...others.map((other, place) => `${ordinal(place)}, before ${state.jobs.jobs[other].name}`), others.length ? "Last" : ordinal(0)];
  placeField.replaceChildren(...labels.map((label, place) => new Option(label, String(place))).slice(fixed));
  placeField.value = String(list === at?.list ? at.place : Math.min(others.length, Math.max(at?.place ?? 0, fixed + pins)));
}

/** @param {number} list */
function machineOption(list) {
  const isBarred = state.jobs.jobs[job].barred.includes(list);
  return Object.assign(new Option(`${state.jobs.lists[list]}${isBarred ? " (cannot make it)" : ""}`, String(list)), { disabled: isBarred });
}

/** @param {number} picked */
export function openOrder(picked) {
  job = picked;
  const at = placeOf(job);
  showFacts();
  explain(job, () => dialog.close());
  byId("order-more").hidden = state.plan.state !== "ready";
  byId("order-change").hidden = !state.jobs.entries.orders.some(({ name }) => name === state.jobs.jobs[job].id);
  byId("order-moving").hidden = !mayMove(job);
  if (at && mayMove(job)) {
    const { lists } = state.jobs.stages[state.stage];
    machineField.replaceChildren(...lists.map(machineOption));
    machineField.value = String(at.list);
    byId("order-machines").hidden = lists.length < 2;
    showPlaces();
    setText(byId("order-pin"), isPinned(job) ? "Unpin from here on" : "Pin up to here");
  }
  markInReport(job);
  dialog.showModal();
}

subscribe(() => [state.figures], () => dialog.open && showFacts());

machineField.addEventListener("change", showPlaces);
byId("order-chart").addEventListener("click", () => {
  dialog.close();
  update({ pane: "report" });
  showInChart(job);
});
byId("order-change").addEventListener("click", () => {
  dialog.close();
  openEntry(state.jobs.jobs[job].id);
});
byId("order-pin").addEventListener("click", () => {
  dialog.close();
  togglePin(job);
});
byId("order-move").addEventListener("click", () => {
  dialog.close();
  moveTo(job, Number(machineField.value), Number(placeField.value));
  reveal(job);
});
