// Requests to the coordinator, and the banner that says when one fails.

import { byId, setText } from "./dom.js";
import { capitalised } from "./format.js";

/** Built from its parts, since fetch refuses an address that has a password in it. */
export const ROOT = new URL(byId("home").getAttribute("href") ?? "", location.origin + location.pathname);
const NO_ANSWER = "mombo does not answer. If its window was closed, start it again: your plans are kept.";

const KEPT_ALIVE_BYTES = 32_768;
/** By this mombo knows its own pages behind a proxy that changes the host. */
const OWN_PAGE = { "x-mombo-page": "1" };
/** What a proxy means by these statuses. Its own words are a page of HTML. @type {Record<number, string>} */
const PROXY_FAULTS = { 413: "The proxy in front of mombo lets nothing so large through. Ask for its limit to be raised.", 502: NO_ANSWER, 503: NO_ANSWER, 504: NO_ANSWER };

/** An answer that is no success. A `status` of 0 stands for none at all. */
export class RequestError extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path From the root. @param {Record<string, string>} query */
export function urlOf(path, query = {}) {
  return Object.assign(new URL(path, ROOT), { search: new URLSearchParams(query).toString() }).href;
}

/**
 * Gives the answer's JSON or its file, or throws a RequestError. A body is a file, or goes as JSON.
 * @param {string} path
 * @param {{method?: string, query?: Record<string, string>, body?: Blob | object, signal?: AbortSignal, isFile?: boolean}} options
 */
export async function request(path, { method, query, body, signal, isFile } = {}) {
  const bytes = new Blob([JSON.stringify(body)]);
  // A change arrives even if the page is closed just after it, which browsers do for small ones alone.
  const json = { body: bytes, headers: { ...OWN_PAGE, "content-type": "application/json" }, keepalive: bytes.size < KEPT_ALIVE_BYTES };
  const content = !body || body instanceof Blob ? { body, headers: OWN_PAGE } : json;
  const silent = () => Promise.reject(new RequestError(NO_ANSWER, 0));
  const response = await fetch(urlOf(path, query), { method, signal, ...content }).catch(silent);
  if (response.ok) return (isFile ? response.blob() : response.json()).catch(silent);
  const isOwn = response.headers.get("content-type")?.startsWith("text/plain");
  const text = isOwn ? (await response.text().catch(silent)).trim() : (PROXY_FAULTS[response.status] ?? `the answer was an error, number ${response.status}`);
  throw new RequestError(capitalised(text).replace(/[^.?]$/, "$&."), response.status);
}

/** @param {string} text Empty when all is well. */
export function showError(text) {
  setText(byId("trouble"), text);
  byId("trouble").hidden = !text;
}

/** Shows the error if a request of `work` fails. @param {() => Promise<unknown>} work */
export async function showingErrors(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    showError(error.message);
  }
}

/** The same for something that the user has just asked for, which makes any earlier error stale. @param {() => Promise<unknown>} work */
export function runAction(work) {
  showError("");
  return showingErrors(work);
}
