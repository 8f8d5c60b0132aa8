// Why is it late? In an order's dialog: where its time goes, and what it would cost the others to have it on time.

import { byId, element } from "../common/dom.js";
import { rearrange } from "./arrangement.js";
import { actionButton, ask, forgetAnswer } from "./asking.js";
import { reveal } from "./finding.js";
import { state } from "./state.js";
import { openSuggestions } from "./suggestions.js";
/** @import { DelaysView, DelayView, ExpeditedView } from "../types/app.js" */

/** The bar's key names so many parts. */
const NAMED_PARTS = 6;

/** Its length is the part's share of the order's time. @param {DelayView} part */
function barOf({ kind, text, share }) {
  const bar = element("span", [], `cause-${kind}`);
  bar.style.width = `${100 * share}%`;
  return element("li", [element("span", [text]), element("span", [bar], "track")]);
}

/** @param {DelaysView} delays */
function delaysOf({ sentence, parts }) {
  if (!sentence) return [element("p", ["This shop is too large to tell where the time goes."], "note")];
  // The bars repeat the sentence.
  return [element("p", [sentence]), Object.assign(element("ul", parts.slice(0, NAMED_PARTS).map(barOf), "delays"), { ariaHidden: "true" })];
}

/** @param {number} job @param {ExpeditedView} answer @param {() => void} close */
function remedyOf(job, { sentence, isPossible, plan }, close) {
  const take = (/** @type {object} */ taken) => {
    close();
    rearrange({ kind: "take", plan: taken, job: state.jobs.jobs[job].id });
    reveal(job);
  };
  const buttons = plan ? [actionButton(isPossible ? "Have it on time" : "Bring it forward", () => take(plan), isPossible ? "primary" : "")] : [];
  const help = element("button", ["What would help?"]);
  help.onclick = () => {
    close();
    openSuggestions();
  };
  return [element("p", [sentence]), element("p", [...buttons, help], "buttons")];
}

/** @param {number} job @param {() => void} close Closes the dialog. */
export function explain(job, close) {
  const [about, isReady] = [{ job: state.jobs.jobs[job].id }, state.plan.state === "ready"];
  const risk = isReady ? state.figures?.outlooks[job].risk : 0;
  byId("order-why").hidden = !isReady;
  byId("order-question").textContent = ["Where does its time go?", "Why is it at risk?", "Why is it late?"][risk ?? 0];
  forgetAnswer(byId("order-remedy"));
  if (isReady) ask(byId("order-delays"), "Following it through the shop…", "delays", about, delaysOf);
  if (risk) ask(byId("order-remedy"), "Looking for a way to have it on time…", "expedited", about, (/** @type {ExpeditedView} */ answer) => remedyOf(job, answer, close));
}
