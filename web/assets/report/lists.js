// The lists of jobs: the sequence at a glance, those that are late, and the table of all.

import { byId, element } from "../common/dom.js";
import { capitalised, formatNumber, ordinal } from "../common/format.js";
import { AT_RISK, LATE, plan } from "./data.js";
import { moment } from "./times.js";
/** @import { Picked, Turn } from "./data.js" */

/** @typedef {[heading: string, cell: (turn: Turn) => string | Node, style?: string]} Column */

const MOST_CHIPS = 60;
const MOST_LATE = 8;
const PHONE_PIXELS = 640;

/** A job's name, which shows it in the chart when it is pressed. @param {Turn} turn */
function jobButton({ job, position }) {
  const button = element("button", [plan.jobs[job]], "link");
  button.dataset.position = String(position);
  return button;
}

/** @param {Turn} turn */
function riskBadge({ risk }) {
  return risk ? element("span", [risk === AT_RISK ? "at risk" : "late"], `badge risk-${risk}`) : "";
}

/** A phone hides the columns of the style "extra". @param {Picked} picked @param {boolean} isBrief */
function columnsOf({ sequence: { outlook, risks }, table }, isBrief) {
  // The first time in a row has its day, and the others have theirs only if it is another.
  const when = (/** @type {Turn} */ turn, /** @type {number | undefined} */ time) => {
    const isAlone = !plan.start?.dated || !table || innerWidth < PHONE_PIXELS || (isBrief && time === turn.median);
    return moment(time ?? 0, { beside: isAlone ? undefined : isBrief ? turn.median : turn.start });
  };
  /** @type {Column[]} */
  const columns = [["Turn", ({ position }) => ordinal(position), "turn"], [capitalised(plan.noun), jobButton, "name"]];
  for (const { name, texts } of plan.columns) columns.push([name, ({ job }) => texts[job], "name extra"]);
  if (!isBrief && !plan.columns.length) columns.push(["Sublots", ({ job }) => formatNumber(plan.sublots[job]), "extra"]);
  if (table && !isBrief) columns.push(["Starts", ({ start }) => moment(start), risks ? "extra" : ""]);
  if (table && !(isBrief && outlook)) columns.push(["Ends", (turn) => when(turn, turn.end), risks && outlook ? "extra" : ""]);
  if (outlook) columns.push(["Expected", (turn) => when(turn, turn.median), risks ? "" : "extra"]);
  if (outlook?.p95) columns.push(["19 times in 20", (turn) => when(turn, turn.p95), risks ? "extra" : ""]);
  if (plan.due.length) columns.push(["Due", ({ job }) => (plan.due[job] === null ? "" : moment(plan.due[job] ?? 0))]);
  if (outlook?.chances) columns.push(["On time", ({ job, chance }) => (plan.due[job] === null ? "" : (chance ?? ""))]);
  if (risks) columns.push(["", riskBadge, outlook?.chances ? "extra" : ""]);
  return columns;
}

/** @param {string} id @param {Column[]} columns @param {Turn[]} turns */
function fillTable(id, columns, turns) {
  const head = element("tr", columns.map(([heading, , style]) => element("th", [heading], style)));
  const body = element("tbody", []);
  for (const turn of turns) {
    body.append(element("tr", columns.map(([, cell, style], index) => element(index === 1 ? "th" : "td", [cell(turn)], style)), `risk-${turn.risk}`));
  }
  byId(id).replaceChildren(...(turns.length ? [element("thead", [head]), body] : []));
}

/** @param {Picked} picked */
export function listChips({ turns }) {
  const most = innerWidth < PHONE_PIXELS && turns.length > MOST_CHIPS / 2 ? MOST_CHIPS / 4 : MOST_CHIPS;
  const chips = turns.slice(0, most).map((turn) => element("li", [element("small", [ordinal(turn.position)]), jobButton(turn)], `risk-${turn.risk}`));
  const more = turns.length - most;
  if (more > 0) chips.push(element("li", [`and ${formatNumber(more)} more, listed below`], "more"));
  byId("chips").replaceChildren(...chips);
}

/** The late jobs, and then those at risk. @param {Picked} picked @param {boolean} isWhole */
export function listLate(picked, isWhole) {
  const unsafe = [LATE, AT_RISK].flatMap((risk) => picked.turns.filter((turn) => turn.risk === risk));
  const isCut = unsafe.length > MOST_LATE + 2;
  fillTable("late-jobs", columnsOf(picked, true), isCut && !isWhole ? unsafe.slice(0, MOST_LATE) : unsafe);
  Object.assign(byId("all-late"), { hidden: !isCut, textContent: isWhole ? "Show fewer" : `Show all ${formatNumber(unsafe.length)}` });
}

/** The jobs that have `query` in their name or in one of their own columns. @param {Picked} picked @param {string} query */
export function matches({ turns }, query) {
  const wanted = query.trim().toLowerCase();
  const has = (/** @type {string} */ text) => text.toLowerCase().includes(wanted);
  return turns.filter(({ job }) => has(plan.jobs[job]) || plan.columns.some(({ texts }) => has(texts[job])));
}

/** @param {Picked} picked @param {string} query */
export function listJobs(picked, query) {
  const found = matches(picked, query);
  fillTable("jobs", columnsOf(picked, false), found);
  const hint = found.length ? " Press Enter to see the first in the chart." : "";
  byId("found").textContent = query.trim() ? `${formatNumber(found.length)} of ${formatNumber(picked.turns.length)} match.${hint}` : "";
}
