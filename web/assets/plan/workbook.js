// What was read from the workbook, or what stands in the way, and the answers that a click gives.

import { byId, bySelector, element, setText } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { enqueue } from "./api.js";
import { state, subscribe } from "./state.js";
import { saveAnswers } from "./sync.js";
/** @import { Answers, Choice, ColumnView, DraftView, ExcerptView, Field, GivenAnswer, Problem, ReadingView, TableView } from "../types/app.js" */

const FACTS = /** @type {Record<string, string>} */ ({ ignored: "Left out", first: "Running", note: "Notes", jobs: "To plan" });

/** The button is gone once the page is drawn again, so the keyboard goes on to what comes next. @param {Answers} answers */
function answerByClick(answers) {
  return enqueue(async () => {
    await saveAnswers(answers);
    if (document.activeElement === document.body) byId(state.draft?.problem ? "problem" : "plan-it").focus({ preventScroll: true });
  });
}

/** @param {Choice} choice */
function choiceButton({ label, answers }, className = "") {
  return Object.assign(element("button", [label], className), { onclick: () => answerByClick(answers) });
}

/** @param {Field} field */
function fieldOf({ name, label, example }) {
  const input = Object.assign(document.createElement("input"), { type: "text", placeholder: example ?? "", required: true });
  const form = element("form", [element("label", [label, input]), element("button", ["Use"])], "field");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    answerByClick({ [name]: input.value });
  });
  return form;
}

/** @param {Problem} problem @param {boolean} isRead Whether it is only the start or the goal that is at fault. */
function showProblem({ place, cause, help, isQuestion, choices, fields, excerpt }, isRead) {
  const title = isQuestion ? "One question before we go on" : isRead ? "This cannot be planned yet" : `${state.plan.file} cannot be read as it is`;
  byId("problem").className = isQuestion ? "question" : "fault";
  setText(byId("problem-title"), title);
  setText(byId("problem-place"), place ? `${place}:` : "");
  setText(byId("problem-cause"), `${cause}.`);
  setText(byId("problem-help"), isQuestion && !fields.length ? "" : `${help}${help.endsWith("?") ? "" : "."}`);
  const mended = Object.assign(element("button", ["Choose the mended file"], "primary"), { onclick: () => byId("file").click() });
  const ways = [...choices.map((choice) => choiceButton(choice, isQuestion ? "choice" : "")), ...fields.map(fieldOf)];
  byId("choices").replaceChildren(...(isQuestion || isRead || state.plan.state !== "draft" ? ways : [mended, ...ways]));
  bySelector("#problem .scroll").hidden = !excerpt;
  if (excerpt) showExcerpt(excerpt);
}

/** @param {ExcerptView} excerpt */
function showExcerpt({ columns, rows, cell: [faultRow, faultColumn] }) {
  const head = element("tr", [element("td", []), ...columns.map((letters) => element("th", [letters]))]);
  const body = rows.map(([number, cells], row) => {
    const cell = (/** @type {string} */ text, /** @type {number} */ column) =>
      row === faultRow && column === faultColumn ? element("td", [element("mark", [text || "(empty)"])], "at-fault") : element("td", [text]);
    return element("tr", [element("th", [String(number)]), ...cells.map(cell)]);
  });
  byId("excerpt").replaceChildren(element("thead", [head]), element("tbody", body));
  const [region, cell] = [bySelector("#problem .scroll"), bySelector(".at-fault")];
  region.scrollLeft += cell.getBoundingClientRect().right + 16 - region.getBoundingClientRect().right;
}

/** @param {GivenAnswer[]} given @param {boolean} isRead */
function showGiven(given, isRead) {
  byId("given").hidden = given.length === 0;
  const source = state.plan.remembered ? "Remembered from the last file with these headings." : "They are remembered for the next file with these headings.";
  setText(byId("given-note"), `${source} Click one to take it back${isRead ? "" : ", if it is the cause"}.`);
  const chip = (/** @type {GivenAnswer} */ { name, label, text }) => choiceButton({ label: `${label}: ${text}`, answers: { [name]: "" } }, "answer");
  byId("given-list").replaceChildren(...given.map(chip));
}

/** @param {TableView} table */
function tableOf({ columns }) {
  const row = (/** @type {string} */ tag, /** @type {(column: ColumnView, place: number) => (string | Node)[]} */ content, className = "") =>
    element("tr", columns.map((column, place) => element(tag, content(column, place), column.isUsed ? "" : "unused")), className);
  const role = (/** @type {ColumnView} */ { role, isMachine }) => element("span", [role], `badge role${isMachine ? " machine" : ""}`);
  const head = [row("th", (column) => [role(column)], "roles"), row("th", ({ letters, heading }) => [element("small", [letters]), heading])];
  const body = (columns[0]?.cells ?? []).map((_, place) => row("td", ({ cells }) => [cells[place]]));
  const range = (/** @type {ColumnView} */ { values }) => (values.startsWith('first "') ? "" : values.replace(/^first .*, from/, "from"));
  const foot = row("td", (column) => [range(column), ...(column.change ? [choiceButton(column.change, "link writes")] : [])]);
  return element("table", [element("thead", head), element("tbody", body), element("tfoot", [foot])], "sheet");
}

/** @param {ReadingView} reading */
function showReading({ size, tables, facts }) {
  setText(byId("read-title"), `Read: ${size}`);
  const wereOpen = [...byId("tables").children].map((details) => details.hasAttribute("open"));
  // The orders and their times come first, and unfolded.
  const isChief = (/** @type {TableView} */ table) => table === tables[0] || table.columns.filter(({ isMachine }) => isMachine).length > 1;
  byId("tables").replaceChildren(...[...tables.filter(isChief), ...tables.filter((table) => !isChief(table))].map((table, place) => {
    const used = table.columns.filter(({ isUsed }) => isUsed).length;
    const note = `${used} of ${table.columns.length} columns used${table.more ? `, and ${table.more} more not shown` : ""}`;
    const region = Object.assign(element("div", [tableOf(table)], "scroll"), { tabIndex: 0, role: "region", ariaLabel: table.name });
    const details = element("details", [element("summary", [element("b", [table.name.replace(/^sheet "(.*)"$/, "$1")]), element("span", [note], "note")]), region]);
    details.toggleAttribute("open", wereOpen[place] ?? isChief(table));
    return details;
  }));
  const lines = facts.filter(([label]) => label !== "start" && label !== "goal").flatMap(([label, text], place, all) => [
    ...(label === all[place - 1]?.[0] ? [] : [element("dt", [FACTS[label] ?? capitalised(label)])]),
    element("dd", [capitalised(text)]),
  ]);
  byId("facts").replaceChildren(...lines);
}

/** @param {DraftView} draft */
function showDraft({ problem, reading, given }) {
  byId("problem").hidden = !problem;
  byId("read").hidden = byId("aim").hidden = !reading;
  if (problem) showProblem(problem, Boolean(reading));
  if (reading) showReading(reading);
  showGiven(given, Boolean(reading));
}

subscribe(() => [state.draft], () => state.draft && showDraft(state.draft));
