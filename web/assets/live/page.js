// Polls the overview and keeps the page in step with it. Text goes in by textContent alone.

/**
 * What /overview.json holds; coordinator.proto describes the fields.
 * @typedef {{name: string, version: string, kernel: string, cpu: string}} Platform
 * @typedef {{platform: Platform, threads: number, running: number}} AttachedWorker
 * @typedef {{algorithm: string, goal: string[], islands: number, migrants_sent: number, migrants_accepted: number}} Solve
 * @typedef {{runs: number, done: number, failed: number}} Batch
 * @typedef {{id: number, name: string, state: string, failure: string, waiting: string, ended_at: number | null, progress: number,
 *   submitted_at: number, seconds_left: number | null, evaluations: number, seconds: number, running: number,
 *   solve: Solve | null, batch: Batch | null, front: Point[]}} Submission
 * @typedef {{now: number, version: string, workers: AttachedWorker[], queued: number, submissions: Submission[],
 *   omitted: number}} Overview
 */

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

/** @param {Submission} submission */
function facts({ solve, batch, front, running, evaluations, seconds }) {
  const rows = [];
  if (batch) {
    const failed = batch.failed ? `, ${count(batch.failed)} failed` : "";
    rows.push(["Runs", `${count(batch.done)} of ${count(batch.runs)} done${failed}`]);
    rows.push(["At work", count(running)], ["CPU time", duration(seconds)]);
  }
  if (solve) {
    rows.push(["Islands", running ? count(running) : `none now, ${count(solve.islands)} at most`]);
    rows.push(["Migrants", `${count(solve.migrants_sent)} sent, ${count(solve.migrants_accepted)} accepted`]);
  }
  rows.push(["Orders priced", count(evaluations)]);
  if (solve && front.length) {
    const least = [front[0][0], front[front.length - 1][1]];
    rows.push(["Front", `${count(front.length)} ${front.length === 1 ? "order" : "orders"}`]);
    rows.push(...solve.goal.map((name, at) => [`Least ${inWords(name)}`, number(least[at], 5)]));
  }
  return rows;
}

/**
 * @param {Submission} submission
 * @param {number} now
 */
function pace({ progress, seconds_left, ended_at, state, waiting }, now) {
  const done = `${Math.floor(progress * 100)} %`;
  if (ended_at !== null) return `${done}, ended ${duration(now - ended_at)} ago`;
  if (waiting) return `${done}, waiting: ${waiting}`;
  if (state === "queued") return `${done}, waiting for a worker`;
  return seconds_left === null ? done : `${done}, about ${duration(seconds_left)} left`;
}

/** @param {number} id */
function cardOf(id) {
  const card = cards.get(id) ?? { element: copyOf("card"), fronts: [], ranked: 0, isAsking: false };
  card.element.id = `submission-${id}`;
  cards.set(id, card);
  return card;
}

/** @param {Card} card @param {number} id @param {number} done */
async function showStandings(card, id, done) {
  if (card.isAsking || card.ranked === done) return;
  card.isAsking = true;
  /** @type {{header: string[], rows: string[][], note: string, finding: string} | null} */
  const standings = await ask(`submissions/${id}/standings.json`).catch(() => null);
  card.isAsking = false;
  if (!standings) return;
  card.ranked = done;
  const box = part(".standings", card.element);
  fill(part("thead tr", box), standings.rows.length ? standings.header : [], ["th"], write);
  fill(part("tbody", box), standings.rows, ["tr"], (row, cells) => fill(row, cells, ["td"], write));
  write(part(".finding", box), standings.finding);
  write(part(".note", box), standings.note);
  part("a", box).setAttribute("href", `submissions/${id}/report.html`);
  box.hidden = false;
}

/**
 * @param {Submission} submission
 * @param {number} now
 */
function showSubmission(submission, now) {
  const { id, name, state, solve, front } = submission;
  const card = cardOf(id);
  const { element, fronts } = card;
  const kind = solve ? `a solve by ${solve.algorithm}` : "a study";
  element.dataset.state = state;
  write(part(".name", element), name);
  write(part(".state", element), state);
  if (submission.batch) showStandings(card, id, submission.batch.done);
  write(part(".what", element), `No. ${id}, ${kind}, sent ${duration(now - submission.submitted_at)} ago`);
  write(part(".pace", element), pace(submission, now));
  write(part(".failure", element), submission.failure);
  part("progress", element).setAttribute("value", String(submission.progress));
  fill(part(".facts", element), facts(submission).flat(), ["dt", "dd"], write);
  part(".result", element).hidden = front.length === 0;
  part(".report", element).setAttribute("href", `submissions/${id}/report.html`);
  part(".json", element).setAttribute("href", `submissions/${id}/result.json`);
  if (solve?.goal.length === 2 && front.length && String(front) !== String(fronts[0])) {
    drawFront(part("svg", element), front, fronts.flat(), solve.goal.map(inWords));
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
  const list = part("#submissions");
  if (list.children.length !== elements.length || elements.some((card, place) => list.children[place] !== card)) {
    list.replaceChildren(...elements);
  }
  for (const [id, { element }] of cards) if (!element.isConnected) cards.delete(id);
  write(part("#omitted"), omitted ? `${count(omitted)} more are not shown. "mombo status --all" lists them.` : "");
  part("#no-submissions").hidden = submissions.length > 0;
}

/** @param {AttachedWorker[]} workers */
function busy(workers) {
  const used = workers.reduce((sum, { running, threads }) => sum + Math.min(running, threads), 0);
  return `${count(used)} of ${count(workers.reduce((sum, { threads }) => sum + threads, 0))}`;
}

/** @param {AttachedWorker[]} workers */
function showWorkers(workers) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  workers.sort((one, other) => compare(one.platform.name, other.platform.name));
  const rows = workers.slice(0, WORKER_ROWS).map((worker) => {
    const { name, kernel, version, cpu } = worker.platform;
    return [name, busy([worker]), kernel, version, cpu];
  });
  const rest = workers.slice(WORKER_ROWS);
  if (rest.length) rows.push([`and ${count(rest.length)} more`, busy(rest), "", "", ""]);
  fill(part("#workers"), rows, ["tr"], (row, cells) => fill(row, cells, ["td"], write));
  part("#no-workers").hidden = workers.length > 0;
  part("#worker-table").hidden = workers.length === 0;
}

/** @param {Overview} overview */
function show(overview) {
  write(part("#version"), overview.version);
  write(part("#attached"), count(overview.workers.length));
  write(part("#busy"), busy(overview.workers));
  write(part("#queued"), count(overview.queued));
  showSubmissions(overview);
  showWorkers(overview.workers);
}

/** Shows the overview, or else says what is wrong. */
async function refresh() {
  const silence = "The coordinator does not answer. These are its last figures, and the page keeps trying.";
  const response = await fetch(address("overview.json"), { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  if (response?.status === 401) return "The token is no longer accepted. Load the page again, and give the new one.";
  const overview = response?.ok && (await response.json().catch(() => null));
  if (!overview) return silence;
  show(overview);
  return "";
}

async function poll() {
  const trouble = await refresh();
  showTrouble(trouble);
  part("main").classList.toggle("stale", Boolean(trouble));
  // A frame comes only while the tab is in view, so a forgotten tab asks nothing of the coordinator.
  setTimeout(() => requestAnimationFrame(poll), BETWEEN_POLLS_MS);
}

poll();
