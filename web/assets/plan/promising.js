// When can we promise it? An enquiry, the dates for it, and the way to take one into the plan.

import { byId, element, setText } from "../common/dom.js";
import { actionButton, ask, forgetAnswer, offer, submitFrom } from "./asking.js";
import { reveal } from "./finding.js";
import { state, subscribe } from "./state.js";
/** @import { QuoteView } from "../types/app.js" */

const dialog = /** @type {HTMLDialogElement} */ (byId("promise"));
const [product, quantity, name] = /** @type {HTMLInputElement[]} */ (["product", "quantity", "name"].map((id) => byId(`enquiry-${id}`)));

/** The name of the order that she has just taken, until the lists show it. */
let taken = "";

function revealTaken() {
  const job = state.jobs.jobs.findIndex(({ id }) => id === taken);
  if (job < 0 || !state.lists.length) return;
  taken = "";
  reveal(job);
}

function showUnit() {
  const unit = state.jobs.entries.products.find((each) => each.name === product.value)?.unit;
  setText(byId("enquiry-unit"), unit ? `(${unit})` : "");
}

/** What she has typed stays for the next enquiry, but for a name that an order has by now. */
function openEnquiry() {
  const [{ products, orders, freeName }, picked] = [state.jobs.entries, product.value];
  product.replaceChildren(...products.map((each) => new Option(each.name, each.name, false, each.name === picked)));
  if (!name.value || orders.some((order) => order.name === name.value)) name.value = freeName;
  showUnit();
  dialog.showModal();
}

/** @param {QuoteView} quote @param {string} className */
function offerOf({ date, sentence, adjustment, plan }, className = "") {
  const take = () => {
    taken = name.value.trim();
    submitFrom(dialog, { kind: "adjust", adjustments: [adjustment], plan });
  };
  return offer([element("b", [date], "date"), sentence], actionButton("Take it into the plan", take, className));
}

/** @param {QuoteView[]} quotes */
function datesOf([first, ...earlier]) {
  const others = earlier.length ? [element("h3", ["Earlier, at a cost"]), element("ul", earlier.map((quote) => offerOf(quote)), "offers")] : [];
  return [element("ul", [offerOf(first, "primary")], "offers best"), ...others];
}

subscribe(() => [state.jobs], () => (byId("ask-promise").hidden = state.jobs.entries.products.length === 0));
subscribe(() => [state.lists], revealTaken);

byId("ask-promise").addEventListener("click", openEnquiry);
product.addEventListener("change", showUnit);
// A date must never stand under another enquiry than its own.
byId("enquiry").addEventListener("input", () => forgetAnswer(byId("dates")));
byId("enquiry").addEventListener("submit", (event) => {
  event.preventDefault();
  const enquiry = { order: name.value, product: product.value, quantity: quantity.value };
  ask(byId("dates"), "Looking for the earliest date…", "quotes", enquiry, datesOf);
});
