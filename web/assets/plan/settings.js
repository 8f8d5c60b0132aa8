// The start, the goal and the few other things that a plan is made for.

import { byId, bySelector, element, setText, syncChildren } from "../common/dom.js";
import { formatDuration, formatNumber } from "../common/format.js";
import { localTime } from "../common/upload.js";
import { enqueue } from "./api.js";
import { state, subscribe } from "./state.js";
import { saveChanges, startSearch } from "./sync.js";
/** @import { Answers, ReadingView } from "../types/app.js" */

const SPREADS = [0, 0.05, 0.1, 0.2, 0.3];
const SEARCH_SECONDS = [5, 30, 120, 600];
const settings = /** @type {HTMLFormElement} */ (byId("settings"));

/** What the form last showed of the workbook's reading. Only what differs from it is an answer. @type {Answers} */
let baseline = {};

/** @param {string} id @param {number[]} usual @param {number} own @param {(value: number) => string} words */
function setOptions(id, usual, own, words) {
  const values = [...new Set([...usual, own])].sort((a, b) => a - b);
  syncChildren(byId(id), values, ["option"], (option, value) => {
    option.setAttribute("value", String(value));
    setText(option, words(value));
  });
}

/** A standard deviation, as a share. @param {number} share */
function typically(share) {
  return share ? `Typically ${formatNumber(100 * share)}% faster or slower` : "None";
}

/** @param {ReadingView} reading */
function showSettings({ start, goal, goals, spread, badDay, orderVariation, timeZone, deadline, seconds }) {
  const [waiting, isDated] = [changedSettings(), Boolean(start?.includes("-"))];
  if (byId("goals").dataset.goals !== JSON.stringify(goals)) {
    byId("goals").dataset.goals = JSON.stringify(goals);
    byId("goals").replaceChildren(...goals.map(({ goal, label, note }) => {
      const input = Object.assign(document.createElement("input"), { type: "radio", name: "goal", value: goal });
      return element("label", [input, element("span", [element("b", [label]), element("span", [note], "note")])], "option");
    }));
  }
  setOptions("spread", SPREADS, spread ?? 0, (share) => (share ? `Up to ${formatNumber(100 * share)}% either way` : "None"));
  setOptions("bad-day", SPREADS, badDay, typically);
  setOptions("order-variation", SPREADS, orderVariation, typically);
  const zones = [...new Set([timeZone ?? "", "UTC", ...Intl.supportedValuesOf("timeZone")])].sort();
  syncChildren(byId("time-zone"), zones, ["option"], (option, zone) => {
    option.setAttribute("value", zone);
    setText(option, zone.replaceAll("_", " ") || "None");
  });
  setOptions("seconds", SEARCH_SECONDS, seconds ?? SEARCH_SECONDS[0], (time) => (time < 1 ? `${formatNumber(time, 2)} s` : formatDuration(time)));
  baseline = {
    start: isDated ? (start ?? "").slice(0, 16).replace(" ", "T") : "",
    goal,
    deadline: deadline ?? "",
    spread: String(spread ?? 0),
    "bad-day": String(badDay),
    "order-variation": String(orderVariation),
    "time-zone": timeZone ?? "",
    seconds: String(seconds ?? SEARCH_SECONDS[0]),
  };
  // What she has typed meanwhile stays.
  for (const [name, value] of Object.entries(baseline)) {
    if (!(name in waiting)) /** @type {HTMLInputElement} */ (settings.elements.namedItem(name)).value = value;
  }
  if (goals.length === 1) /** @type {HTMLInputElement} */ (bySelector("#goals input")).checked = true;
  const unset = start ? `The workbook starts at ${start.slice(0, 5)}, on no day in particular.` : "With a start, the plan tells its times by the clock.";
  setText(byId("start-note"), isDated ? "" : unset);
  setText(byId("plan-it"), state.plan.state === "draft" && !state.plan.isUpdate ? "Plan" : "Plan again");
  /** @type {HTMLFieldSetElement} */ (byId("fields")).disabled = !state.plan.mayWrite || state.plan.state === "searching";
  if (deadline) byId("more").setAttribute("open", "");
}

/** @returns {Answers} */
function changedSettings() {
  const entries = [...new FormData(settings)].map(([name, value]) => [name, String(value)]);
  return Object.fromEntries(entries.filter(([name, value]) => name in baseline && value !== baseline[name]));
}

async function saveSettings() {
  const changes = changedSettings();
  if (Object.keys(changes).length === 0) return;
  Object.assign(baseline, changes);
  await saveChanges({ answers: { ...changes, ...(changes.start && { start: changes.start.replace("T", " ") }) } });
}

subscribe(() => [state.draft], () => state.draft?.reading && showSettings(state.draft.reading));

// A date is taken when it is left, since it passes through nonsense while it is typed.
settings.addEventListener("change", ({ target }) => target !== byId("start") && enqueue(saveSettings));
byId("start").addEventListener("blur", () => enqueue(saveSettings));
byId("start-now").addEventListener("click", () => {
  /** @type {HTMLInputElement} */ (byId("start")).value = localTime().replace(" ", "T");
  enqueue(saveSettings);
});
settings.addEventListener("submit", (event) => {
  event.preventDefault();
  enqueue(async () => {
    await saveSettings();
    if (state.draft?.problem) byId("problem").focus();
    else await startSearch();
  });
});
