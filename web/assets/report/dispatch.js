// The dispatch list of each machine, pool and crew. On screen, a list is a line of names until it is opened.

import { paper } from "../common/chart.js";
import { byId, element } from "../common/dom.js";
import { capitalised, formatCount, ordinal } from "../common/format.js";
import { isCrew, plan } from "./data.js";
import { headingAbove } from "./rows.js";
import { fillTable, jobButton, riskBadge, wrapped } from "./tables.js";
import { moment } from "./times.js";
/** @import { JobBar, Lists, Picked, Turn } from "./data.js" */
/** @import { Column } from "./tables.js" */

/**
 * @typedef {object} Step A job on one machine. It has no bar where the chart has none for single jobs.
 * @property {number} machine
 * @property {number} turn In the machine's list.
 * @property {number} [from] The machine before it on its way.
 * @property {number} [to]
 * @property {JobBar} [bar]
 * @property {JobBar} [crewBar]
 *
 * @typedef {Turn & Step} Operation
 */

/** More names do not fit the line of a closed list. */
const MOST_NAMED = 40;
/** The lists that the reader has opened, by their place. They stay open when another plan is picked. */
const opened = new Set();

/** Each machine's operations, by job and in turn. @param {Picked} picked @param {Lists} lists */
function operationsOf({ turns, table }, lists) {
  const turnOf = new Map(turns.map((turn) => [turn.job, turn]));
  const latest = /** @type {Map<number, Operation>} */ (new Map());
  const byMachine = lists.machines.map((jobs, machine) => {
    const own = jobs.map((job, turn) => {
      const before = latest.get(job);
      /** @type {Operation} */
      const operation = { .../** @type {Turn} */ (turnOf.get(job)), machine, turn, from: before?.machine };
      if (before) before.to = machine;
      latest.set(job, operation);
      return operation;
    });
    return new Map(own.map((operation) => [operation.job, operation]));
  });
  for (const bar of table?.jobsPerBar === 1 ? table.jobs.flat() : []) {
    const operation = byMachine[bar.machine].get(turns[bar.positions[0]].job);
    if (operation) operation[isCrew(bar.lane) ? "crewBar" : "bar"] = bar;
  }
  return byMachine;
}

/** The machine before, or else the jobs that it waits for. @param {Operation} operation */
function origin({ job, from }) {
  if (from !== undefined) return plan.machines[from];
  return plan.after[job]?.length ? `after ${plan.after[job].map((other) => plan.jobs[other]).join(", ")}` : "";
}

/** @param {Operation[]} operations @param {Picked} picked @returns {Column<Operation>[]} */
function machineColumns(operations, picked) {
  const hasChange = (/** @type {Operation} */ { bar }) => bar !== undefined && bar.change[1] > bar.change[0];
  /** @type {Column<Operation>[]} */
  const columns = [["Turn", ({ turn }) => ordinal(turn), "turn"], [capitalised(plan.noun), jobButton, "title"]];
  if (picked.index === plan.subject && plan.marks.length) columns.push(["Change", ({ job }) => plan.marks[job], "name"]);
  if (plan.families.length) columns.push(["Family", ({ job }) => wrapped(plan.families[job]), "name"]);
  columns.push(["From", (operation) => wrapped(origin(operation)), "name"]);
  if (operations.some(hasChange)) columns.push(["Changeover", (own) => (hasChange(own) ? moment(own.bar?.change[0] ?? 0) : "")]);
  if (operations[0].bar) {
    columns.push(["Starts", ({ bar }) => moment(bar?.start ?? 0)]);
    columns.push(["Ends", ({ bar }) => moment(bar?.leave ?? 0, { beside: plan.start?.dated ? bar?.start : undefined })]);
  }
  columns.push(["To", ({ to }) => wrapped(to === undefined ? "finished" : plan.machines[to]), "name"]);
  if (plan.due.length) columns.push(["Due", ({ job }) => (plan.due[job] === null ? "" : moment(plan.due[job] ?? 0))], ["", riskBadge]);
  return columns;
}

/** @param {Operation[]} operations @param {Lists} lists @returns {Column<Operation>[]} */
function crewColumns(operations, lists) {
  const turns = new Map(operations.map((operation, turn) => [operation, turn]));
  const familyBefore = (/** @type {Operation} */ { machine, turn }) => {
    const isPool = plan.lists[machine].rule !== null;
    return isPool ? "" : turn ? plan.families[lists.machines[machine][turn - 1]] : (plan.setFor[machine] ?? "");
  };
  /** @type {Column<Operation>[]} */
  const columns = [["Turn", (operation) => ordinal(turns.get(operation) ?? 0), "turn"], [capitalised(plan.noun), jobButton, "title"]];
  columns.push(["Machine", ({ machine }) => wrapped(plan.machines[machine]), "name"]);
  if (plan.families.length) {
    columns.push(["From family", (own) => wrapped(familyBefore(own)), "name"], ["To family", ({ job }) => wrapped(plan.families[job]), "name"]);
  }
  if (operations[0].crewBar) {
    columns.push(["Starts", ({ crewBar }) => moment(crewBar?.start ?? 0)]);
    columns.push(["Ends", ({ crewBar }) => moment(crewBar?.leave ?? 0, { beside: plan.start?.dated ? crewBar?.start : undefined })]);
  }
  return columns;
}

/** One list. Its table is made when it is first opened. @param {number} place @param {Operation[]} operations
 * @param {Picked} picked @param {Lists} lists */
function listElement(place, operations, picked, lists) {
  const [{ name, rule }, isOfCrew] = [plan.lists[place], place === plan.machines.length];
  const noun = (isOfCrew ? "changeover" : plan.noun) + (operations.length === 1 ? "" : "s");
  const names = operations.slice(0, MOST_NAMED).map(({ job, machine }) => (isOfCrew ? `${plan.machines[machine]} for ` : "") + plan.jobs[job]);
  const count = element("small", [`${operations.length ? formatCount(operations.length) : "no"} ${noun}`]);
  const summary = element("summary", [element("b", [name]), count, element("span", [names.join(", ")])]);
  const table = element("table", [], "jobs");
  const details = element("details", [summary, element("p", [rule ?? ""], "note"), element("div", [table], "scroll")]);
  const fill = () => {
    if (table.childElementCount || !operations.length) return;
    fillTable(table, isOfCrew ? crewColumns(operations, lists) : machineColumns(operations, picked), operations);
    // The head is printed again on each page, and so tells whose list goes on there.
    const title = Object.assign(element("th", [name], "name"), { colSpan: table.querySelectorAll("thead th").length });
    table.querySelector("thead")?.prepend(element("tr", [title], "running-title"));
  };
  if (details.toggleAttribute("open", paper.inUse || opened.has(place))) fill();
  summary.addEventListener("click", () => {
    if (!opened.delete(place)) opened.add(place);
    fill();
  });
  return details;
}

/** @param {Picked} picked @param {Lists} lists */
export function listMachines(picked, lists) {
  const byMachine = operationsOf(picked, lists);
  const crew = lists.crew.flatMap(([job, machine]) => byMachine[machine].get(job) ?? []);
  const parts = plan.lists.flatMap((_, place) => {
    const [heading, list] = [headingAbove(plan.lists, place), listElement(place, [...(byMachine[place]?.values() ?? crew)], picked, lists)];
    return heading === undefined ? [list] : [element("h3", [heading]), list];
  });
  byId("lists").replaceChildren(...parts);
}
