// The list of her changes to the shop, and of those to an earlier plan that the updated workbook lacks.

import { byId, element, setText } from "../common/dom.js";
import { oneAtATime } from "../common/presses.js";
import { runAction } from "../common/request.js";
import { openDown, openEntry } from "./adjusting.js";
import { api } from "./api.js";
import { actionButton, offer, submitFrom } from "./asking.js";
import { isUnsaved, state, subscribe } from "./state.js";
import { allSaved, submit } from "./sync.js";
/** @import { Action, AdjustmentView } from "../types/app.js" */

const dialog = /** @type {HTMLDialogElement} */ (byId("adjustments"));

/** @param {(action: Action) => unknown} act */
function ownOffers(act) {
  return state.plan.adjustments.map(({ label, adjustment }) => {
    const mark = "shop" in adjustment ? [" ", element("span", ["on trial: not in the download"], "badge")] : [];
    return offer([label, ...mark], actionButton("Take back", () => act({ kind: "takeBack", label })));
  });
}

/** Acts from the workbook's page. The button goes with its change, so the keyboard goes on from `section`. @param {HTMLElement} section @param {Action} action */
export async function actIn(section, action) {
  if (isUnsaved("adjust", "takeBack")) return;
  await submit(action);
  if (document.activeElement === document.body) (section.hidden ? byId("plan-it") : section).focus();
}

/** @param {AdjustmentView[]} earlier */
function makeAgain(earlier) {
  return actIn(byId("own"), { kind: "adjust", adjustments: earlier.map(({ adjustment }) => adjustment) });
}

function showAdjustments() {
  const { adjustments: own = [], earlierAdjustments: earlier = [], state: phase } = state.plan;
  setText(byId("adjustment-count"), own.length ? String(own.length) : "");
  if (!state.plan.adjustments) return;
  byId("adjustment-list").replaceChildren(...ownOffers((action) => submitFrom(dialog, action)));
  byId("no-adjustments").hidden = own.length > 0;
  byId("changed-workbook").hidden = !own.some(({ adjustment }) => "workbook" in adjustment);
  setText(byId("printed-adjustments"), own.length ? `Changed since the workbook was saved: ${own.map(({ label }) => label).join("; ")}.` : "");
  const trials = own.filter(({ adjustment }) => "shop" in adjustment).map(({ label }) => label);
  setText(byId("trials"), trials.length ? `This plan counts on something that you only try: ${trials.join("; ")}.` : "");

  byId("own").hidden = own.length === 0 || phase === "searching";
  byId("own-list").replaceChildren(...ownOffers((action) => actIn(byId("own"), action)));
  byId("lacking").hidden = earlier.length === 0 || phase === "searching";
  byId("lacking-list").replaceChildren(...earlier.map((each) => offer([each.label], actionButton("Make it again", () => makeAgain([each])))));
  byId("make-all").hidden = earlier.length < 2;
}

function openAdjustments() {
  const { orders, lostInWriting } = state.jobs.entries;
  byId("adjust-order").hidden = byId("adjust-machine").hidden = orders.length === 0;
  setText(byId("lost-in-writing"), lostInWriting);
  dialog.showModal();
}

/** It is fetched first, since a plain link would fail in silence. */
async function downloadWorkbook() {
  if (state.unsaved.length && state.plan.mayWrite && !state.newer && !state.isCutOff) await allSaved();
  dialog.close();
  const href = URL.createObjectURL(await api.changedWorkbook());
  Object.assign(document.createElement("a"), { href, download: `${state.plan.file.replace(/\.[^.]*$/, "")}.xlsx` }).click();
  URL.revokeObjectURL(href);
}

subscribe(() => [JSON.stringify([state.plan.adjustments, state.plan.earlierAdjustments]), state.plan.state], showAdjustments);

byId("ask-adjust").addEventListener("click", openAdjustments);
byId("make-all").addEventListener("click", () => makeAgain(state.plan.earlierAdjustments));
byId("download-changed").addEventListener("click", oneAtATime(() => runAction(downloadWorkbook)));
for (const [id, open] of Object.entries({ "adjust-order": openEntry, "adjust-machine": openDown })) {
  byId(id).addEventListener("click", () => {
    dialog.close();
    open();
  });
}
