// The requests about this plan, and the order in which they go.

import { request, runAction, urlOf } from "../common/request.js";
/** @import { Changes, DraftView, FiguresView, JobsView, PlanStatus } from "../types/app.js" */

export const ID = location.pathname.split("/").pop() ?? "";
const PATH = `api/plans/${ID}`;

export const api = {
  /** @returns {Promise<PlanStatus>} */
  status: () => request(PATH),
  /** @returns {Promise<DraftView>} */
  draft: () => request(`${PATH}/workbook`),
  /** @returns {Promise<JobsView>} */
  jobs: () => request(`${PATH}/jobs`),
  /** @param {number[]} sequence @returns {Promise<FiguresView>} */
  figures: (sequence) => request(`${PATH}/figures`, { query: { sequence: sequence.join("-") } }),
  /** @param {number[]} sequence @returns {Promise<FiguresView>} */
  estimate: (sequence) => request(`${PATH}/figures`, { query: { sequence: sequence.join("-"), estimate: "" } }),
  /** @param {Changes} body */
  change: (body) => request(PATH, { method: "PATCH", body }),
  /** @param {number} [seconds] */
  search: (seconds) => request(`${PATH}/search`, { method: "POST", body: { seconds } }),
  stop: () => request(`${PATH}/search`, { method: "DELETE" }),
  delete: () => request(PATH, { method: "DELETE" }),
};

/** @param {string} file @param {number[]} sequence @param {Record<string, string>} [query] */
export function fileUrl(file, sequence, query) {
  return urlOf(`plans/${ID}/${file}`, { sequence: sequence.join("-"), ...query });
}

/** @type {Promise<unknown>} */
let lastChange = Promise.resolve();

/** Changes go one after another, so that a later one never overtakes an earlier. @param {() => Promise<unknown>} change */
export function enqueue(change) {
  return runAction(() => (lastChange = lastChange.then(change, change)));
}

/**
 * Wraps work that only matters for the latest state: it never runs twice at once, and runs again if it was called meanwhile.
 * @param {() => Promise<unknown>} work
 */
export function latestOnly(work) {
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
