// The lists of jobs: the sequence at a glance, those that are late, and the table of all.

import { byId, element } from "../common/dom.js";
import { capitalised, formatNumber, ordinal } from "../common/format.js";
import { AT_RISK, LATE, plan } from "./data.js";
import { fillTable, jobButton, riskBadge, wrapped } from "./tables.js";
import { moment } from "./times.js";
/** @import { Picked, Turn } from "./data.js" */
/** @import { Column } from "./tables.js" */

const MOST_CHIPS = 60;
const MOST_LATE = 8;
const PHONE_PIXELS = 640;

/** @param {Picked} picked @param {boolean} isBrief */
function columnsOf({ sequence: { outlook, risks }, table }, isBrief) {
  // The first time in a row has its day, and the others have theirs only if it is another.
  const when = (/** @type {Turn} */ turn, /** @type {number | undefined} */ time) => {
    const isAlone = !plan.start?.dated || !table || innerWidth < PHONE_PIXELS || (isBrief && time === turn.median);
    return moment(time ?? 0, { beside: isAlone ? undefined : isBrief ? turn.median : turn.start });
  };
  /** @type {Column<Turn>[]} */
  const columns = [[capitalised(plan.noun), jobButton, "title"]];
  // Where each machine has its own list, a job has no one turn.
  if (!plan.hasLists) columns.unshift(["Turn", ({ position }) => ordinal(position), "turn"]);
  for (const { name, texts } of plan.columns) columns.push([name, ({ job }) => wrapped(texts[job]), "name"]);
  if (!isBrief && !plan.columns.length) columns.push(["Sublots", ({ job }) => formatNumber(plan.sublots[job])]);
  if (table && !isBrief) columns.push(["Starts", ({ start }) => moment(start)]);
  if (table && !(isBrief && outlook)) columns.push(["Ends", (turn) => when(turn, turn.end)]);
  if (outlook) columns.push(["Expected", (turn) => when(turn, turn.median)]);
  if (outlook?.p95) columns.push(["19 times in 20", (turn) => when(turn, turn.p95)]);
  if (plan.due.length) columns.push(["Due", ({ job }) => (plan.due[job] === null ? "" : moment(plan.due[job] ?? 0))]);
  if (outlook?.chances) columns.push(["On time", ({ job, chance }) => (plan.due[job] === null ? "" : (chance ?? ""))]);
  if (risks) columns.push(["", riskBadge]);
  return columns;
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
  fillTable(byId("late-jobs"), columnsOf(picked, true), isCut && !isWhole ? unsafe.slice(0, MOST_LATE) : unsafe);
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
  fillTable(byId("jobs"), columnsOf(picked, false), found);
  const hint = found.length ? " Press Enter to see the first in the chart." : "";
  byId("found").textContent = query.trim() ? `${formatNumber(found.length)} of ${formatNumber(picked.turns.length)} match.${hint}` : "";
}
