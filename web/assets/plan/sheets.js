// Every sheet with its columns, and above each the choice of what it is. An open question shows its likely answer.
//
// The elements stay while their content changes, so that an answer takes neither the focus nor an open list from her.

import { byId, bySelector, cloneTemplate, setText, syncChildren } from "../common/dom.js";
import { state, subscribe } from "./state.js";
import { submit } from "./sync.js";
/** @import { ColumnAnswer, ColumnView, Offer, SheetView, Source } from "../types/app.js" */

const MARKS = /** @type {Record<Source, string>} */ ({ file: "", asked: "To check", answered: "Your answer", remembered: "Remembered" });
/** The value of the option that opens a field for any unit. No unit is written so. */
const OTHER_UNIT = "…";

/** The answers that are on their way. Until the last has arrived, the page is ahead of the state. */
let unsaved = 0;

/** @param {ColumnAnswer} answer */
async function give(answer) {
  unsaved += 1;
  byId("sheets").ariaBusy = "true";
  await submit({ kind: "answer", columns: [answer] });
  unsaved -= 1;
  showSheets();
}

/** The likely answer to each open question, as the page shows it. @returns {ColumnAnswer[]} */
export function likelyAnswers() {
  const all = (state.draft?.sheets ?? []).flatMap((sheet) => [sheet, ...sheet.columns]);
  return all.filter(({ source }) => source === "asked").map(({ answer }) => answer);
}

/** @param {string} selector @param {Element} within */
function selectOf(selector, within) {
  return /** @type {HTMLSelectElement} */ (bySelector(selector, within));
}

/** @param {string[]} texts */
function offersOf(texts) {
  return [...new Set(texts)].filter(Boolean).map((text) => ({ name: text, label: text }));
}

/** @param {HTMLSelectElement} select @param {string} label @param {Pick<Offer, "name" | "label">[]} offers @param {string} chosen */
function showChoice(select, label, offers, chosen) {
  syncChildren(select, offers, ["option"], (option, { name, label }) => {
    if (option.getAttribute("value") !== name) option.setAttribute("value", name);
    setText(option, label);
  });
  if (select.value !== chosen) select.value = chosen;
  Object.assign(select, { ariaLabel: label, title: select.selectedOptions[0]?.text ?? "" });
  select.disabled = !state.plan.mayWrite || state.plan.state === "searching";
}

/** Where the choice comes from, and the way to take an answer back. @param {Element} item @param {SheetView | ColumnView} view @param {string} name @param {HTMLElement} select */
function showSource(item, { source, question, answer }, name, select) {
  item.setAttribute("data-source", source);
  setText(bySelector(".source .mark", item), MARKS[source]);
  setText(bySelector(".why", item), question ?? "");
  Object.assign(bySelector(".source button", item), {
    hidden: source === "file" || source === "asked",
    ariaLabel: `Take back the answer for ${name}`,
    onclick: () => {
      select.focus();
      give({ ...answer, role: "", unit: "" });
    },
  });
}

/** @param {Element} item @param {ColumnView} column @param {SheetView} sheet */
function showColumn(item, column, sheet) {
  if (!item.firstChild) item.append(...cloneTemplate("column").children);
  const { letters, heading, cells, values, answer, statedUnit, isUsed } = column;
  const name = heading || `column ${letters}`;
  const [role, machine, unit] = [".role", ".machine", ".unit"].map((selector) => selectOf(selector, item));
  const otherUnit = /** @type {HTMLInputElement} */ (bySelector(".other-unit", item));

  item.classList.toggle("unused", !isUsed);
  bySelector(".choices", item).hidden = !sheet.isUsed;
  showChoice(role, `Role of ${name}`, answer.role ? sheet.roles : [{ name: "", label: "Not read yet" }, ...sheet.roles], answer.role);
  role.onchange = () => give({ ...answer, role: role.value, machine: "", unit: "" });

  const offer = sheet.roles.find((each) => each.name === answer.role);
  const machines = offer?.takesMachine ? offersOf([...sheet.machines, answer.machine]) : [];
  showChoice(machine, `Machine of ${name}`, [{ name: "", label: "No machine named" }, ...machines], answer.machine);
  machine.hidden = machines.length === 0;
  const giveAsShown = (/** @type {string} */ chosen) => give({ ...answer, role: role.value, machine: machine.value, unit: chosen });
  machine.onchange = () => giveAsShown(answer.unit);

  const units = offersOf([...(offer?.units ?? []), answer.unit]);
  const unanswered = { name: "", label: statedUnit ? `${statedUnit}, as written` : "Unit as written" };
  showChoice(unit, `Unit of ${name}`, [unanswered, ...units, { name: OTHER_UNIT, label: "Another unit…" }], answer.unit);
  unit.hidden = units.length === 0;
  unit.onchange = () => {
    otherUnit.hidden = unit.value !== OTHER_UNIT;
    if (otherUnit.hidden) giveAsShown(unit.value);
    else otherUnit.focus();
  };
  otherUnit.ariaLabel = `Another unit of ${name}`;
  otherUnit.onchange = () => {
    giveAsShown(otherUnit.value);
    if (document.activeElement === otherUnit) unit.focus();
    Object.assign(otherUnit, { hidden: true, value: "" });
  };

  setText(bySelector(".heading small", item), letters);
  setText(bySelector(".heading bdi", item), heading);
  syncChildren(bySelector(".cells", item), cells, ["bdi"], setText);
  setText(bySelector(".values", item), values);
  // A doubt that several columns share is spelled out once.
  const isFirst = sheet.columns.find(({ question }) => question === column.question) === column;
  showSource(item, { ...column, question: isFirst ? column.question : null }, name, role);
}

/** @param {SheetView} sheet */
function summaryOf({ source, columns, more, isHidden, isUsed }) {
  const asked = [source, ...columns.map((column) => column.source)].filter((each) => each === "asked").length;
  const used = columns.length ? `${columns.filter((column) => column.isUsed).length} of ${columns.length} columns used` : "used";
  return [isHidden && "hidden", asked ? `${asked} to check` : isUsed ? used : "not used", more && `${more} more columns not shown`].filter(Boolean).join(" · ");
}

/** @param {Element} details @param {SheetView} sheet */
function showSheet(details, sheet) {
  if (!details.firstChild) details.append(...cloneTemplate("sheet").children);
  const name = sheet.name || state.plan.file;
  const part = selectOf(".part select", details);
  setText(bySelector("summary b", details), name);
  setText(bySelector("summary .note", details), summaryOf(sheet));
  bySelector(".part", details).hidden = !sheet.name;
  showChoice(part, `What the sheet ${name} is`, state.draft?.parts ?? [], sheet.answer.role);
  part.onchange = () => give({ ...sheet.answer, role: part.value });
  showSource(bySelector(".part", details), sheet, `the sheet ${name}`, part);
  syncChildren(bySelector(".columns", details), sheet.columns, ["li"], (item, column) => showColumn(item, column, sheet));

  // A sheet unfolds when it first needs a look. After that it stays as she leaves it.
  const needsLook = sheet.isChief || [sheet, ...sheet.columns].some(({ source }) => source === "asked" || source === "remembered");
  if (needsLook && !details.hasAttribute("data-unfolded")) {
    details.toggleAttribute("data-unfolded", true);
    details.toggleAttribute("open", true);
  }
}

function showSheets() {
  if (!state.draft || unsaved) return;
  byId("sheets").ariaBusy = "false";
  byId("read").hidden = state.draft.sheets.length === 0 && !state.draft.reading;
  setText(byId("read-title"), state.draft.reading ? `Read: ${state.draft.reading.size}` : "Sheets and columns");
  syncChildren(byId("sheets"), state.draft.sheets, ["details"], showSheet);
}

subscribe(() => [state.draft], showSheets);
