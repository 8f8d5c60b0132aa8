// The start, the goal and the few other things that a plan is made for.

import { byId, bySelector, element, setText, syncChildren } from "../common/dom.js";
import { formatDuration, formatNumber } from "../common/format.js";
import { oneAtATime } from "../common/presses.js";
import { localTime } from "../common/upload.js";
import { state, subscribe, update } from "./state.js";
import { allSaved, submit } from "./sync.js";
/** @import { Answers, ReadingView } from "../types/app.js" */

const SPREADS = [0, 0.05, 0.1, 0.2, 0.3];
const CREW_SIZES = [1, 2, 3, 4];
const SEARCH_SECONDS = [5, 30, 120, 600];
const startField = /** @type {HTMLInputElement} */ (byId("start"));
const settings = /** @type {HTMLFormElement} */ (byId("settings"));

/** What the form last showed of the workbook's reading. Only what differs from it is an answer. @type {Answers} */
let baseline = {};
/** All settings that are on their way. Any of them may yet be refused. @type {Promise<unknown>} */
let saving = Promise.resolve();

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
function showSettings({ start, goal, goals, spread, badDay, orderVariation, crew, timeZone, deadline, seconds }) {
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
  byId("crew-size").hidden = crew === 0;
  setOptions("crew", CREW_SIZES, crew, (size) => (size === 1 ? "One changeover at a time" : `${size} changeovers at a time`));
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
    crew: String(crew),
    "time-zone": timeZone ?? "",
    seconds: String(seconds ?? SEARCH_SECONDS[0]),
  };
  // What she has typed meanwhile stays.
  for (const [name, value] of Object.entries(baseline)) {
    const isTyped = name in waiting || (name === "start" && startField.validity.badInput);
    if (!isTyped) /** @type {HTMLInputElement} */ (settings.elements.namedItem(name)).value = value;
  }
  if (goals.length === 1) /** @type {HTMLInputElement} */ (bySelector("#goals input")).checked = true;
  const unset = start ? `The workbook starts at ${start.slice(0, 5)}, on no day in particular.` : "With a start, the plan tells its times by the clock.";
  setText(byId("start-note"), isDated ? "" : unset);
  setText(byId("plan-it"), state.plan.state === "draft" && !state.plan.isUpdate ? "Plan" : "Plan again");
  if (deadline) byId("more").setAttribute("open", "");
}

/** @returns {Answers} */
function changedSettings() {
  const entries = [...new FormData(settings)].map(([name, value]) => [name, String(value)]);
  // A start that is half typed reads as empty, which would mean none.
  const whole = entries.filter(([name]) => name !== "start" || !startField.validity.badInput);
  return Object.fromEntries(whole.filter(([name, value]) => name in baseline && value !== baseline[name]));
}

/** Says beside a field what is wrong with it, or with an empty text that nothing is. @param {string} name @param {string} text */
function showFault(name, text) {
  const field = bySelector(`[name="${name}"]`, settings);
  const note = document.getElementById(`${name}-fault`) ?? Object.assign(element("p", [], "fault"), { id: `${name}-fault`, role: "alert" });
  (field.closest(".field, #goals") ?? field).after(note);
  setText(note, text);
  field.ariaInvalid = String(Boolean(text));
  if (text) field.closest("details")?.setAttribute("open", "");
}

/** Saves one setting. One that is refused stays in its field, to be mended. @param {string} name @param {string} value */
async function saveSetting(name, value) {
  const before = baseline[name];
  baseline[name] = value;
  const refusal = await submit({ kind: "answer", answers: { [name]: name === "start" ? value.replace("T", " ") : value } });
  showFault(name, refusal ?? "");
  if (!refusal) return;
  baseline[name] = before;
  /** @type {HTMLInputElement} */ (settings.elements.namedItem(name)).value = value;
  update({ refusal: "" });
}

async function saveSettings() {
  const changes = changedSettings();
  for (const name of Object.keys(baseline).filter((name) => !(name in changes))) {
    showFault(name, name === "start" && startField.validity.badInput ? "Give both the day and the time, or clear the field." : "");
  }
  await (saving = Promise.all([saving, ...Object.entries(changes).map(([name, value]) => saveSetting(name, value))]));
}

async function plan() {
  await saveSettings();
  await allSaved();
  const atFault = settings.querySelector('[aria-invalid="true"]') ?? (state.draft?.problem && byId("problem"));
  if (atFault instanceof HTMLElement) atFault.focus();
  else await submit({ kind: "search", seconds: null });
}

subscribe(() => [state.draft], () => state.draft?.reading && showSettings(state.draft.reading));
subscribe(() => [state.plan], () => byId("fields").toggleAttribute("disabled", !state.plan.mayWrite || state.plan.state === "searching"));

// A date is taken when it is left, since it passes through nonsense while it is typed.
settings.addEventListener("change", ({ target }) => target !== startField && saveSettings());
startField.addEventListener("blur", saveSettings);
byId("start-now").addEventListener("click", () => {
  startField.value = localTime().replace(" ", "T");
  saveSettings();
});
// Leaving a field may show or clear its fault, which would move the button from under the press. It saves the fields itself.
byId("plan-it").addEventListener("mousedown", (event) => event.preventDefault());
const planOnce = oneAtATime(plan);
settings.addEventListener("submit", (event) => {
  event.preventDefault();
  planOnce();
});
