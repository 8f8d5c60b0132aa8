// The lists of jobs: the sequence at a glance, those that are late, and the table of all.

import { byId, element } from "../common/dom.js";
import { capitalised, formatNumber, ordinal } from "../common/format.js";
import { AT_RISK, LATE, plan } from "./data.js";
import { moment } from "./times.js";
/** @import { Picked, Turn } from "./data.js" */

/** @typedef {[heading: string, cell: (turn: Turn) => string | Node, style?: string]} Column */

const [MOST_CHIPS, MOST_LATE] = [60, 8];

/** A job's name, which shows it in the chart when it is pressed. @param {Turn} turn */
function jobButton({ job, position }) {
  const button = element("button", [plan.jobs[job]], "link");
  button.dataset.position = String(position);
  return button;
}

/** @param {Picked} picked @param {boolean} isBrief @returns {Column[]} */
function columnsOf({ sequence, table }, isBrief) {
  const { outlook, risks } = sequence;
  // The first time in a row has its day, and the others have theirs only if it is another.
  const when = (/** @type {number | undefined} */ time, /** @type {Turn} */ { start, mean }) =>
    moment(time ?? 0, { beside: !plan.start?.dated || !table || innerWidth < 640 ? undefined : isBrief ? (time === mean ? undefined : mean) : start });
  const mark = (/** @type {Turn} */ { risk }) => (risk ? element("span", [risk === AT_RISK ? "at risk" : "late"], `badge risk-${risk}`) : "");
  /** @type {[unknown, ...Column][]} */
  const columns = [
    [true, "Turn", ({ position }) => ordinal(position), "turn"],
    [true, capitalised(plan.noun), jobButton, "name"],
    ...plan.columns.map(({ name, texts }) => /** @type {[unknown, ...Column]} */ ([true, name, ({ job }) => texts[job], "name extra"])),
    [!isBrief && !plan.columns.length, "Sublots", ({ job }) => formatNumber(plan.sublots[job]), "extra"],
    [table && !isBrief, "Starts", ({ start }) => moment(start), risks ? "extra" : ""],
    [table && !(isBrief && outlook), "Ends", (turn) => when(turn.end, turn), risks && outlook ? "extra" : ""],
    [outlook, "Expected", (turn) => when(turn.mean, turn), risks ? "" : "extra"],
    [outlook?.p95, "19 times in 20", (turn) => when(turn.p95, turn), risks ? "extra" : ""],
    [plan.due.length, "Due", ({ job }) => (plan.due[job] === null ? "" : moment(plan.due[job] ?? 0))],
    [outlook?.chances, "On time", ({ job, chance }) => (plan.due[job] === null ? "" : chance ?? "")],
    [risks, "", mark, outlook?.chances ? "extra" : ""],
  ];
  return columns.filter(([isShown]) => isShown).map(([, ...column]) => column);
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
  const most = innerWidth < 640 && turns.length > MOST_CHIPS / 2 ? MOST_CHIPS / 4 : MOST_CHIPS;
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
