// What stands in the way of a plan, the answers that were given, and what the plan will rest on.

import { byId, bySelector, element, setText, syncChildren } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { answeredUrl } from "./api.js";
import { likelyAnswers } from "./sheets.js";
import { state, subscribe } from "./state.js";
import { allSaved, submit } from "./sync.js";
/** @import { Answers, ColumnAnswer, DraftView, ExcerptView, Problem, QuestionView, ReadingView, Remedy } from "../types/app.js" */
/** @typedef {{answers?: Answers, columns?: ColumnAnswer[]}} Changes */

const FACTS = /** @type {Record<string, string>} */ ({ ignored: "Left out", first: "Running", note: "Notes", jobs: "To plan" });

/**
 * The button is gone once the page is drawn again, so the keyboard goes on to what comes next.
 * @param {() => Changes} changes Asked for when the changes before it have been saved.
 */
async function answerByClick(changes) {
  const button = document.activeElement;
  await allSaved();
  await submit({ kind: "answer", ...changes() });
  const next = state.draft?.questions ? "questions" : state.draft?.problem ? "problem" : "plan-it";
  if (document.activeElement === document.body || document.activeElement === button) byId(next).focus();
}

/** @param {string} label @param {Changes} changes @param {string} className */
function answerButton(label, changes, className) {
  return Object.assign(element("button", [label], className), { onclick: () => answerByClick(() => changes) });
}

/** The buttons or the field for an option that a remedy names. @param {Remedy} remedy */
function controlsOf({ option, label, choices, example }) {
  if (choices.length) return choices.map(([value, words]) => answerButton(words, { answers: { [option]: value } }, "choice"));
  const input = Object.assign(document.createElement("input"), { type: "text", placeholder: example, required: true });
  const form = element("form", [element("label", [label, input]), element("button", ["Use"])], "field");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    answerByClick(() => ({ answers: { [option]: input.value } }));
  });
  return [form];
}

/** @param {Problem} problem @param {boolean} isRead Whether it is only the start or the goal that is at fault. */
function showProblem({ place, cause, help, remedies, excerpt }, isRead) {
  setText(byId("problem-title"), isRead ? "This cannot be planned yet" : `${state.plan.file} cannot be read as it is`);
  setText(byId("problem-place"), place ? `${place}:` : "");
  setText(byId("problem-cause"), `${cause}.`);
  setText(byId("problem-help"), `${help}${help.endsWith("?") ? "" : "."}`);
  const mended = Object.assign(element("button", ["Choose the mended file"], remedies.length ? "" : "primary"), { onclick: () => byId("file").click() });
  byId("choices").replaceChildren(...remedies.flatMap(controlsOf), ...(isRead || state.plan.state !== "draft" ? [] : [mended]));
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

/** What she has picked or typed stays while the question is open. @param {QuestionView} question */
function itemOf({ text, option, choices, lead }) {
  const earlier = [...byId("other-questions").querySelectorAll("li")].find((item) => item.dataset.about === text + option);
  if (earlier) return earlier;
  const select = document.createElement("select");
  select.append(...choices.map(([value, label]) => new Option(label, value)), ...(lead ? [new Option("Something else…", lead)] : []));
  const input = Object.assign(document.createElement("input"), { type: "text", ariaLabel: "What it means", hidden: true });
  select.onchange = () => Object.assign(input, { hidden: select.value !== lead, value: "" });
  const item = element("li", [element("label", [element("span", [text]), select]), input]);
  Object.assign(item.dataset, { about: text + option, option });
  return item;
}

/** @param {DraftView} draft */
function showQuestions({ questions, otherQuestions }) {
  byId("questions").hidden = byId("go-on").hidden = questions === 0;
  setText(byId("questions-title"), questions === 1 ? "One question before we go on" : `${questions} questions before we go on`);
  byId("marked").hidden = questions === otherQuestions.length;
  byId("other-questions").replaceChildren(...otherQuestions.map(itemOf));
}

/** The answers to all open questions, as the page shows them. @returns {Changes} */
function shownAnswers() {
  /** @type {Answers} */
  const answers = {};
  for (const item of byId("other-questions").querySelectorAll("li")) {
    const option = item.dataset.option ?? "";
    const text = [...item.querySelectorAll("select"), ...item.querySelectorAll("input")].map(({ value }) => value).join("");
    answers[option] = option === "column" && answers.column ? `${answers.column}\n${text}` : text;
  }
  return { answers, columns: likelyAnswers() };
}

/** @param {DraftView} draft */
function showGiven({ given, sheets, reading, isRemembered, saving }) {
  const hasColumns = sheets.some((sheet) => [sheet, ...sheet.columns].some(({ source }) => source === "answered" || source === "remembered"));
  byId("given").hidden = given.length === 0 && !hasColumns;
  const source = isRemembered ? "Remembered from your last file with these headings." : "This browser remembers them for your next file with these headings.";
  const chips = given.length ? ` Click one to take it back${reading ? "" : ", if it is the cause"}.` : "";
  setText(byId("given-note"), source + chips);
  byId("given-list").replaceChildren(...given.map(({ label, ...undo }) => answerButton(label, undo, "answer")));
  byId("saving").hidden = !saving;
  byId("save-columns").setAttribute("href", answeredUrl());
  if (saving) setText(byId("saving-note"), saving);
}

/** @param {ReadingView} reading */
function showFacts({ facts, cautions }) {
  syncChildren(byId("cautions"), cautions, ["p"], (line, text) => Object.assign(line, { className: "caution", textContent: `${text}.` }));
  const lines = facts.filter(([label]) => label !== "start" && label !== "goal").flatMap(([label, text], place, all) => [
    ...(label === all[place - 1]?.[0] ? [] : [element("dt", [FACTS[label] ?? capitalised(label)])]),
    element("dd", [capitalised(text)]),
  ]);
  byId("facts").replaceChildren(...lines);
}

/** @param {DraftView} draft */
function showDraft(draft) {
  const { problem, reading } = draft;
  byId("problem").hidden = !problem;
  byId("basis").hidden = byId("cautions").hidden = byId("aim").hidden = !reading;
  if (problem) showProblem(problem, Boolean(reading));
  if (reading) showFacts(reading);
  showQuestions(draft);
  showGiven(draft);
}

subscribe(() => [state.draft], () => state.draft && showDraft(state.draft));

byId("accept").addEventListener("click", () => answerByClick(shownAnswers));
