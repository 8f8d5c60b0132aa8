// The list of plans, and the ways to a new one.

/** @typedef {{id: string, name: string, createdAt: number, size: string | null, state: string, isUpdate: boolean}} Entry */

const STATES = /** @type {Record<string, string>} */ ({ draft: "Not planned yet", searching: "Searching", ready: "Ready" });
const DATES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
const BETWEEN_LOOKS_MS = 2000;

let mayWrite = false;
let listed = "";
let nextLook = 0;

/** @param {Entry} plan */
function entryOf(plan) {
  const [entry, date] = [copyOf("entry"), new Date(plan.createdAt * 1000)];
  part("a", entry).setAttribute("href", `plans/${plan.id}`);
  write(part(".name", entry), plan.name);
  write(part("a .note", entry), [plan.size, plan.isUpdate && "updates an earlier plan"].filter(Boolean).join(" · "));
  Object.assign(part(".badge", entry), { className: `badge ${plan.state}`, textContent: STATES[plan.state] });
  Object.assign(part("time", entry), { dateTime: date.toISOString(), textContent: DATES.format(date) });
  Object.assign(part("button", entry), { title: "Delete", ariaLabel: `Delete ${plan.name}`, onclick: () => offerToDelete(plan, listPlans) });
  return entry;
}

async function listPlans() {
  /** @type {{mayWrite: boolean, plans: Entry[]}} */
  const answer = await ask("api/plans");
  mayWrite = answer.mayWrite;
  document.body.classList.toggle("read-only", !mayWrite);
  byId("read-only").hidden = mayWrite;
  byId("no-plans").hidden = answer.plans.length > 0;
  if (listed !== JSON.stringify(answer)) byId("plans").replaceChildren(...answer.plans.map(entryOf));
  listed = JSON.stringify(answer);
  clearTimeout(nextLook);
  if (answer.plans.some(({ state }) => state === "searching")) nextLook = setTimeout(() => listPlans().catch(() => {}), BETWEEN_LOOKS_MS);
}

acceptFiles(() => (mayWrite ? "Drop it to make a new plan" : ""), (file) => upload(file).then(openPlan));
byId("example").addEventListener("click", () => attempt(async () => openPlan((await ask("api/example", { method: "POST", query: { now: now() } })).id)));
addEventListener("pageshow", () => attempt(listPlans));
