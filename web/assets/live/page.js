// Polls the overview and keeps the page in step with it.

import { byId, bySelector, cloneTemplate, setText, syncChildren } from "../common/dom.js";
import { formatCount, formatDuration, formatNumber } from "../common/format.js";
import { request, showError, urlOf } from "../common/request.js";
import { drawFront } from "./front.js";
/** @import { Overview, OverviewEntry, Worker } from "../types/overview.js" */
/** @import { StandingsPage } from "../types/standings.js" */
/** @import { Point } from "./front.js" */

const BETWEEN_POLLS_MS = 1000;
const PATIENCE_MS = 10_000;
const EARLIER_FRONTS = 5;
const WORKER_ROWS = 500;

/**
 * @typedef {{element: HTMLElement, fronts: Point[][], ranked: number, isAsking: boolean}} Card
 * `ranked` counts the runs that its standings were last asked for at.
 * @type {Map<number, Card>}
 */
const cards = new Map();

/** @param {string} criterion Such as `p95:makespan`. */
function inWords(criterion) {
  const [statistic, measure] = criterion.split(":");
  return statistic === "std" ? `deviation of ${measure}` : `${statistic} ${measure}`;
}

/** The unit of a criterion's values. Late jobs are counted, and have none. @param {string} criterion @param {string} unit Of time. */
function unitOf(criterion, unit) {
  return criterion.endsWith(":late") ? "" : unit;
}

/** @param {OverviewEntry} submission */
function facts({ solve, batch, front, running, evaluations, seconds }) {
  const rows = [];
  if (batch) {
    const failed = batch.failed ? `, ${formatCount(batch.failed)} failed` : "";
    rows.push(["Runs", `${formatCount(batch.done)} of ${formatCount(batch.runs)} done${failed}`]);
    rows.push(["At work", formatCount(running)], ["CPU time", formatDuration(seconds)]);
  }
  if (solve) {
    rows.push(["Islands", running ? formatCount(running) : `none now, ${formatCount(solve.islands)} at most`]);
    rows.push(["Migrants", `${formatCount(solve.migrants_sent)} sent, ${formatCount(solve.migrants_accepted)} accepted`]);
  }
  rows.push(["Sequences tried", formatCount(evaluations)]);
  if (solve && front.length) {
    const least = [front[0][0], front[front.length - 1][1]];
    rows.push(["Front", `${formatCount(front.length)} ${front.length === 1 ? "sequence" : "sequences"}`]);
    rows.push(...solve.goal.map((name, at) => [`Least ${inWords(name)}`, `${formatNumber(least[at], 5)} ${unitOf(name, solve.unit)}`.trim()]));
  }
  return rows;
}

/**
 * @param {OverviewEntry} submission
 * @param {number} now
 */
function pace({ progress, seconds_left, ended_at, state, waiting }, now) {
  const done = `${Math.floor(progress * 100)} %`;
  if (ended_at !== null) return `${done}, ended ${formatDuration(now - ended_at)} ago`;
  if (waiting) return `${done}, waiting: ${waiting}`;
  if (state === "queued") return `${done}, waiting for a worker`;
  return seconds_left === null ? done : `${done}, about ${formatDuration(seconds_left)} left`;
}

/** Whether it is worth more time or workers. No line breaks before a percent sign. @param {OverviewEntry} submission */
function advice({ solve }) {
  if (!solve?.prospect) return "";
  return `${solve.prospect.time_finding} ${solve.prospect.workers_finding}`.replaceAll(" %", "\u00a0%");
}

/** @param {number} id */
function cardOf(id) {
  const card = cards.get(id) ?? { element: cloneTemplate("card"), fronts: [], ranked: 0, isAsking: false };
  card.element.id = `submission-${id}`;
  cards.set(id, card);
  return card;
}

/** @param {Card} card @param {number} id @param {number} done */
async function showStandings(card, id, done) {
  if (card.isAsking || card.ranked === done) return;
  card.isAsking = true;
  /** @type {StandingsPage | null} */
  const standings = await request(`submissions/${id}/standings.json`).catch(() => null);
  card.isAsking = false;
  if (!standings) return;
  card.ranked = done;
  const box = bySelector(".standings", card.element);
  syncChildren(bySelector("thead tr", box), standings.rows.length ? standings.header : [], ["th"], setText);
  syncChildren(bySelector("tbody", box), standings.rows, ["tr"], (row, cells) => syncChildren(row, cells, ["td"], setText));
  setText(bySelector(".finding", box), standings.finding);
  setText(bySelector(".note", box), standings.note);
  bySelector("a", box).setAttribute("href", `submissions/${id}/report.html`);
  box.hidden = false;
}

/**
 * @param {OverviewEntry} submission
 * @param {number} now
 */
function showSubmission(submission, now) {
  const { id, name, state, solve, front } = submission;
  const card = cardOf(id);
  const { element, fronts } = card;
  const kind = solve ? `a solve by ${solve.algorithm}` : "a study";
  element.dataset.state = state;
  setText(bySelector(".name", element), name);
  setText(bySelector(".state", element), state);
  if (submission.batch) showStandings(card, id, submission.batch.done);
  setText(bySelector(".what", element), `No. ${id}, ${kind}, sent ${formatDuration(now - submission.submitted_at)} ago`);
  setText(bySelector(".pace", element), pace(submission, now));
  setText(bySelector(".failure", element), submission.failure);
  setText(bySelector(".prospect", element), advice(submission));
  bySelector("progress", element).setAttribute("value", String(submission.progress));
  syncChildren(bySelector(".facts", element), facts(submission).flat(), ["dt", "dd"], setText);
  bySelector(".result", element).hidden = front.length === 0;
  bySelector(".report", element).setAttribute("href", `submissions/${id}/report.html`);
  bySelector(".json", element).setAttribute("href", `submissions/${id}/result.json`);
  if (solve?.goal.length === 2 && front.length && String(front) !== String(fronts[0])) {
    const titles = solve.goal.map((name) => [inWords(name), unitOf(name, solve.unit)].filter(Boolean).join(", in "));
    drawFront(bySelector("svg", element), front, fronts.flat(), titles);
    fronts.unshift(front);
    fronts.splice(EARLIER_FRONTS);
  }
  return element;
}

/** @param {Overview} overview */
function showSubmissions({ submissions, omitted, now }) {
  const live = submissions.filter(({ ended_at }) => ended_at === null);
  const ended = submissions.filter(({ ended_at }) => ended_at !== null);
  const elements = [...live, ...ended].map((submission) => showSubmission(submission, now));
  const list = byId("submissions");
  if (list.children.length !== elements.length || elements.some((card, place) => list.children[place] !== card)) {
    list.replaceChildren(...elements);
  }
  for (const [id, { element }] of cards) if (!element.isConnected) cards.delete(id);
  setText(byId("omitted"), omitted ? `${formatCount(omitted)} more are not shown. "mombo status --all" lists them.` : "");
  byId("no-submissions").hidden = submissions.length > 0;
}

/** @param {{version: string, commit: string}} build */
function release({ version, commit }) {
  return commit ? `${version} (${commit})` : version;
}

/** @param {Worker[]} workers */
function busy(workers) {
  const used = workers.reduce((sum, { running, threads }) => sum + Math.min(running, threads), 0);
  return `${formatCount(used)} of ${formatCount(workers.reduce((sum, { threads }) => sum + threads, 0))}`;
}

/** @param {Worker[]} workers */
function showWorkers(workers) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  workers.sort((one, other) => compare(one.platform?.name ?? "", other.platform?.name ?? ""));
  const rows = workers.slice(0, WORKER_ROWS).map((worker) => {
    const { platform } = worker;
    return platform ? [platform.name, busy([worker]), platform.kernel, release(platform), platform.cpu] : [];
  });
  const rest = workers.slice(WORKER_ROWS);
  if (rest.length) rows.push([`and ${formatCount(rest.length)} more`, busy(rest), "", "", ""]);
  syncChildren(byId("workers"), rows, ["tr"], (row, cells) => syncChildren(row, cells, ["td"], setText));
  byId("no-workers").hidden = workers.length > 0;
  byId("worker-table").hidden = workers.length === 0;
}

/** @param {Overview} overview */
function show(overview) {
  setText(byId("version"), release(overview));
  setText(byId("attached"), formatCount(overview.workers.length));
  setText(byId("busy"), busy(overview.workers));
  setText(byId("queued"), formatCount(overview.queued));
  showSubmissions(overview);
  showWorkers(overview.workers);
}

/** Shows the overview, or else says what is wrong. */
async function refresh() {
  const silence = "The coordinator does not answer. These are its last figures, and the page keeps trying.";
  const response = await fetch(urlOf("overview.json"), { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  if (response?.status === 401) return "The token is no longer accepted. Load the page again, and give the new one.";
  const overview = response?.ok && (await response.json().catch(() => null));
  if (!overview) return silence;
  show(overview);
  return "";
}

async function poll() {
  const trouble = await refresh();
  showError(trouble);
  bySelector("main").classList.toggle("stale", Boolean(trouble));
  // A frame comes only while the tab is in view, so a forgotten tab asks nothing of the coordinator.
  setTimeout(() => requestAnimationFrame(poll), BETWEEN_POLLS_MS);
}

poll();
