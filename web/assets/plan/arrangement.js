// Changing the sequence and the pins, saving them, and going back.

import { byId } from "../common/dom.js";
import { api, enqueue } from "./api.js";
import { isSame, shown, state, subscribe, update } from "./state.js";
/** @import { Arrangement } from "./state.js" */

/** Of several moves that wait for their turn, the first saves them all. */
async function save() {
  const { arrangement, saved, plan } = state;
  if (arrangement === saved) return;
  await api.change({ ...arrangement, search: plan.search?.number });
  update({ saved: arrangement });
}

/** @param {Arrangement} arrangement @param {readonly Arrangement[]} undoStack */
function settleOn(arrangement, undoStack) {
  update({ arrangement, undoStack, drag: null });
  if (state.plan.mayWrite) enqueue(save);
}

/** Takes up a change of hers, which Undo can take back. It ends any drag. @param {Arrangement} next */
export function rearrange(next) {
  const { arrangement, undoStack } = state;
  if (next.pins === arrangement.pins && isSame(next.sequence, arrangement.sequence)) update({ drag: null });
  else settleOn(next, [...undoStack, arrangement]);
}

/** Takes another whole sequence. The pins stay as far as it begins in the same way. @param {number[]} sequence */
export function replaceSequence(sequence) {
  const { sequence: old, pins } = state.arrangement;
  const differs = sequence.findIndex((job, position) => job !== old[position]);
  rearrange({ sequence, pins: differs < 0 ? pins : Math.min(pins, differs) });
}

function undo() {
  const before = state.undoStack.at(-1);
  if (before && !state.drag) settleOn(before, state.undoStack.slice(0, -1));
}

subscribe(() => [shown(), state.undoStack], () => {
  byId("undo").hidden = state.undoStack.length === 0;
  byId("reset").hidden = isSame(shown().sequence, state.jobs.recommended);
});

byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", () => replaceSequence(state.jobs.recommended ?? state.arrangement.sequence));
addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && state.view === "plan" && !(event.target instanceof HTMLInputElement)) undo();
});
