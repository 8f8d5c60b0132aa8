// What would help most? Each suggestion can be tried with a new search.

import { byId, element } from "../common/dom.js";
import { actionButton, ask, offer, submitFrom } from "./asking.js";
/** @import { SuggestionView } from "../types/app.js" */

const dialog = /** @type {HTMLDialogElement} */ (byId("help"));

/** @param {SuggestionView[]} suggestions */
function listOf(suggestions) {
  if (!suggestions.length) return [element("p", ["Nothing was found that would surely help this plan."])];
  const offers = suggestions.map(({ sentence, adjustment }, place) =>
    offer([sentence], actionButton("Try it", () => submitFrom(dialog, { kind: "try", adjustment }), place ? "" : "primary")));
  return [element("ul", offers, "offers")];
}

export function openSuggestions() {
  dialog.showModal();
  ask(byId("suggestions"), "Trying overtime and other changes on this plan…", "suggestions", {}, listOf);
}

byId("ask-help").addEventListener("click", openSuggestions);
