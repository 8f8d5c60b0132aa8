// What the dialogs share: a question whose answer takes a moment, and an action whose refusal is shown in place.

import { bySelector, element, setText } from "../common/dom.js";
import { RequestError } from "../common/request.js";
import { api } from "./api.js";
import { figuresAsShown } from "./figures.js";
import { state, subscribe, update } from "./state.js";
import { submit } from "./sync.js";
/** @import { Action } from "../types/app.js" */

/** The question that is under way for each place in which an answer is shown. @type {Map<HTMLElement, AbortController>} */
const pending = new Map();

/** Empties a place, and has mombo give up the question that was meant for it. @param {HTMLElement} place */
export function forgetAnswer(place) {
  pending.get(place)?.abort();
  pending.delete(place);
  place.removeAttribute("aria-busy");
  place.replaceChildren();
}

/**
 * Asks about the plan that she sees, saved or not, and fills `place` with what `show` makes of the answer.
 * @template T
 * @param {HTMLElement} place @param {string} meanwhile @param {string} question @param {Record<string, string>} about
 * @param {(answer: T) => Node[]} show
 */
export async function ask(place, meanwhile, question, about, show) {
  forgetAnswer(place);
  const control = new AbortController();
  pending.set(place, control);
  place.ariaBusy = "true";
  place.append(element("p", [meanwhile], "note waiting"));
  let content;
  try {
    content = show(await api.ask(question, state.view === "plan" ? await figuresAsShown() : { version: state.version, preview: null }, about, control.signal));
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    content = [element("p", [error.message], "fault")];
  }
  if (control.signal.aborted) return;
  forgetAnswer(place);
  place.append(...content);
}

/** Takes an action from a dialog. That closes once it is saved, or else says why it cannot be. @param {HTMLDialogElement} dialog @param {Action} action */
export async function submitFrom(dialog, action) {
  if (dialog.ariaBusy) return;
  const fault = bySelector(".refused", dialog);
  setText(fault, "");
  dialog.ariaBusy = "true";
  const refusal = await submit(action);
  dialog.ariaBusy = null;
  if (!refusal) return dialog.close();
  if (!dialog.open) return;
  setText(fault, refusal);
  fault.scrollIntoView({ block: "nearest" });
  update({ refusal: "" });
}

/** A button that only a token which writes is shown. @param {string} label @param {() => unknown} onclick */
export function actionButton(label, onclick, className = "") {
  return Object.assign(element("button", [label], `writes ${className}`), { type: "button", onclick });
}

/** A sentence, with what she can do about it beside it. @param {(string | Node)[]} text @param {HTMLElement} button */
export function offer(text, button) {
  const words = element("p", text);
  button.ariaDescription = words.textContent;
  return element("li", [words, button]);
}

const dialogs = /** @type {HTMLDialogElement[]} */ ([...document.querySelectorAll("dialog.about-plan")]);

for (const dialog of dialogs) {
  bySelector(".close", dialog).addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => {
    if (dialog.open) return;
    dialog.querySelectorAll(".reply").forEach((place) => forgetAnswer(/** @type {HTMLElement} */ (place)));
    setText(bySelector(".refused", dialog), "");
    dialog.ariaBusy = null;
  });
}

// An answer is about one result. And a dialog would hide the word that her action is not saved.
subscribe(() => [state.jobs], () => dialogs.forEach((dialog) => dialog.close()));
subscribe(() => [state.newer, state.isCutOff, state.unsaved], () => {
  if (state.newer || state.isCutOff) dialogs.filter((dialog) => dialog.ariaBusy).forEach((dialog) => dialog.close());
});
