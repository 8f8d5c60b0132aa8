// The requests about this plan. Each names the version that the page shows.

import { request, urlOf } from "../common/request.js";
import { thisBrowser } from "../common/upload.js";
import { state } from "./state.js";
/** @import { DraftView, FiguresView, JobsView, PlanStatus, Preview } from "../types/app.js" */
/** @import { Unsaved } from "./state.js" */

export const ID = location.pathname.split("/").pop() ?? "";
const PATH = `api/plans/${ID}`;

/** The status with which mombo answers a request about a version that is out of date. */
export const OUT_OF_DATE = 409;

function at(version = state.version) {
  return { version: String(version) };
}

/** @param {{version: number, preview: number | null}} of */
function seen({ version, preview }) {
  return { ...at(version), ...(preview !== null && { preview: String(preview) }) };
}

export const api = {
  /** Of the latest version. @returns {Promise<PlanStatus>} */
  status: () => request(PATH),
  adopt: () => request(`${PATH}/browser`, { method: "POST", body: thisBrowser() }),
  /** @returns {Promise<DraftView>} */
  draft: () => request(`${PATH}/workbook`, { query: at() }),
  /** @param {number} version @returns {Promise<JobsView>} */
  jobs: (version) => request(`${PATH}/jobs`, { query: at(version) }),
  /** @param {Preview} body @returns {Promise<FiguresView>} */
  figures: (body) => request(`${PATH}/figures`, { method: "POST", body }),
  /** Gives the version that it makes. @param {Unsaved} unsaved @returns {Promise<number>} */
  act: ({ key, action }) => request(`${PATH}/actions`, { method: "POST", body: { version: state.version, key, action, browser: thisBrowser() } }),
  /** @param {number} seconds */
  extend: (seconds) => request(`${PATH}/search`, { method: "PATCH", query: at(), body: { seconds } }),
  /** @param {string} question @param {{version: number, preview: number | null}} of @param {Record<string, string>} about @param {AbortSignal} signal */
  ask: (question, of, about, signal) => request(`${PATH}/${question}`, { query: { ...seen(of), ...about }, signal }),
  /** @returns {Promise<Blob>} */
  changedWorkbook: () => request(`${PATH}/changed`, { query: at(), isFile: true }),
  stop: () => request(`${PATH}/search`, { method: "DELETE", query: at() }),
};

export function answeredUrl() {
  return urlOf(`${PATH}/answered`, at());
}

/** @param {string} file @param {{version: number, preview: number | null}} of @param {Record<string, string>} [query] */
export function fileUrl(file, of, query) {
  return urlOf(`plans/${ID}/${file}`, { ...seen(of), ...query });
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
