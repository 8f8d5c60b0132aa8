// What the coordinator says of this plan, and the one queue through which it is changed.

/**
 * @typedef {Record<string, string>} Answers By option. In a change, an empty text takes one back.
 * @typedef {{label: string, answers: Answers}} Choice
 *
 * As `http/app/searches.rs` of the coordinator writes them:
 * @typedef {{share: number, seconds: number, secondsLeft: number | null, tried: number, hasWorkers: boolean,
 *   waiting: string, best: number[] | null}} Progress
 * @typedef {{name: string, file: string, state: "draft" | "searching" | "ready", mayWrite: boolean, remembered: boolean,
 *   isUpdate: boolean, earlier: {id: string, name: string} | null, failure: string | null, isOutdated: boolean,
 *   search: {number: number, size: string} | null, progress: Progress | null, sequence: number[] | null, pins: number}} Status
 *
 * As `draft.rs` and `problem.rs` of `app` write them:
 * @typedef {{columns: string[], rows: [number, string[]][], cell: [row: number, column: number]}} Excerpt
 * @typedef {{name: string, label: string, example: string | null}} Field
 * @typedef {{place: string | null, cause: string, help: string, isQuestion: boolean, choices: Choice[], fields: Field[],
 *   excerpt: Excerpt | null}} Problem
 * @typedef {{letters: string, heading: string, role: string, isUsed: boolean, isMachine: boolean, values: string, cells: string[],
 *   change: Choice | null}} ReadColumn
 * @typedef {{name: string, columns: ReadColumn[], more: number}} ReadTable
 * @typedef {{size: string, facts: [label: string, text: string][], tables: ReadTable[], start: string | null, goal: string,
 *   goals: {goal: string, label: string, note: string}[], spread: number | null, deadline: string | null,
 *   seconds: number | null}} Reading
 * @typedef {{answers: Answers, given: {name: string, label: string, text: string}[], problem: Problem | null,
 *   reading: Reading | null}} Workbook
 *
 * As `figures.rs` of `app` writes them. Jobs count from 1:
 * @typedef {{noun: string, start: string | null, jobs: {name: string, detail: string, due: string | null}[], running: number,
 *   recommended: number[] | null}} Jobs
 * @typedef {{done: string, risk: number, chance: string | null, movedFrom: number | null, isNew: boolean}} Outlook
 * @typedef {{sequence: number[], key: {title: string, value: string, note: string}[], lead: {title: string, value: number},
 *   lateness: string | null, changes: {name: string, sign: number, amount: string}[], turns: Outlook[],
 *   isEstimate: boolean}} Figures
 */

const ID = location.pathname.split("/").pop() ?? "";
const API = `api/plans/${ID}`;

/** @type {Status} */
let plan;

/** The sequence on the page. It is the page's own until it is saved. */
const shown = {
  /** @type {Jobs} */ line: { noun: "", start: null, jobs: [], running: 0, recommended: null },
  /** @type {number[]} */ sequence: [],
  pins: 0,
};

/** @type {Promise<unknown>} */
let lastChange = Promise.resolve();

/** Changes go one after another, so that a later one never overtakes an earlier. @param {() => Promise<unknown>} work */
function inTurn(work) {
  return attempt(() => (lastChange = lastChange.then(work, work)));
}

/** @param {object} body */
function patch(body) {
  return ask(API, { method: "PATCH", body });
}

/** @param {number[]} one @param {number[] | null} other */
function isSame(one, other) {
  return one.length === other?.length && one.every((job, place) => job === other[place]);
}

/** The query that names the sequence on the page. */
function sequenceQuery() {
  return { sequence: shown.sequence.join("-") };
}

/**
 * Wraps work that only matters for the latest state: it never runs twice at once, and runs again if it was called meanwhile.
 * @param {() => Promise<unknown>} work
 */
function latestOnly(work) {
  let [isBusy, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isBusy) return;
    isBusy = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isBusy = false;
    }
  };
}
