// The list of plans, and the ways to a new one.

import { byId, bySelector, cloneTemplate, setText } from "../common/dom.js";
import { oneAtATime } from "../common/presses.js";
import { request, runAction } from "../common/request.js";
import { acceptFiles, addPlan, offerToDelete, openPlan, upload } from "../common/upload.js";
/** @import { PlanEntry, PlanList } from "../types/app.js" */

const STATES = { draft: "Not planned yet", searching: "Searching", ready: "Ready", damaged: "Damaged" };
const DATES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
const BETWEEN_POLLS_MS = 2000;
/** A list of up to so many plans needs no search. */
const SHORT_LIST = 6;
const findField = /** @type {HTMLInputElement} */ (byId("find-plan"));

let mayWrite = false;
let listed = "";
let pollTimer = 0;

/** @param {PlanEntry} plan */
function entryOf(plan) {
  const entry = cloneTemplate("entry");
  bySelector("a", entry).setAttribute("href", `plans/${plan.id}`);
  setText(bySelector(".name", entry), plan.name);
  setText(bySelector("a .note", entry), [plan.size, plan.isUpdate && "updates an earlier plan"].filter(Boolean).join(" · "));
  Object.assign(bySelector(".badge", entry), { className: `badge ${plan.state}`, textContent: STATES[plan.state] });
  if (plan.createdAt !== null) {
    const date = new Date(plan.createdAt * 1000);
    Object.assign(bySelector("time", entry), { dateTime: date.toISOString(), textContent: DATES.format(date) });
  }
  Object.assign(bySelector("button", entry), { title: "Delete", ariaLabel: `Delete ${plan.name}`, onclick: () => offerToDelete(plan, afterDeleting) });
  return entry;
}

/** Shows the plans whose entries have every word that she has typed. */
function filterPlans() {
  const [words, entries] = [findField.value.toLowerCase().split(/\s+/), [...byId("plans").querySelectorAll("li")]];
  for (const entry of entries) entry.hidden = !words.every((word) => entry.textContent?.toLowerCase().includes(word));
  findField.hidden = entries.length <= SHORT_LIST && !findField.value;
  byId("none-found").hidden = entries.length === 0 || entries.some((entry) => !entry.hidden);
}

/** The button that had the focus is gone with its plan. */
async function afterDeleting() {
  await listPlans();
  byId("your-plans").focus();
}

async function listPlans() {
  /** @type {PlanList} */
  const answer = await request("api/plans");
  mayWrite = answer.mayWrite;
  document.body.classList.toggle("read-only", !mayWrite);
  byId("read-only").hidden = mayWrite;
  byId("kept").hidden = !answer.isKept;
  byId("not-kept").hidden = answer.isKept;
  byId("no-plans").hidden = answer.plans.length > 0;
  if (listed !== JSON.stringify(answer)) byId("plans").replaceChildren(...answer.plans.map(entryOf));
  listed = JSON.stringify(answer);
  filterPlans();
  clearTimeout(pollTimer);
  if (answer.plans.some(({ state }) => state === "searching")) pollTimer = setTimeout(() => listPlans().catch(() => {}), BETWEEN_POLLS_MS);
}

acceptFiles(() => (mayWrite ? "Drop it to make a new plan" : ""), (file) => upload(file).then(openPlan));
for (const button of byId("examples").querySelectorAll("button")) {
  button.addEventListener("click", oneAtATime(() => runAction(() => addPlan("api/example", { name: button.value }).then(openPlan))));
}
findField.addEventListener("input", filterPlans);
addEventListener("pageshow", () => runAction(listPlans));
