// Bringing a file, by the picker or by dropping it anywhere, and deleting a plan.

import { byId, bySelector, setText } from "./dom.js";
import { RequestError, request, runAction, urlOf } from "./request.js";
/** @import { Browser, PlanLink } from "../types/app.js" */

const BROWSER_KEY = "mombo-browser";

/** What this computer's clock shows, as `2027-03-01 06:00`. The shop's time is the planner's, not the server's. */
export function localTime() {
  const date = new Date();
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

/** This browser's time zone, and the random word under which its answers are remembered. @returns {Browser} */
export function thisBrowser() {
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  try {
    const id = localStorage.getItem(BROWSER_KEY) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
    localStorage.setItem(BROWSER_KEY, id);
    return { id, zone };
  } catch {
    // A browser that keeps nothing for sites is asked each time.
    return { id: "", zone };
  }
}

/** Covers the page with a text, or uncovers it if that is empty. @param {string} text */
export function setOverlay(text) {
  setText(bySelector("#overlay p"), text);
  byId("overlay").hidden = !text;
}

/** Gives the new plan's id. @param {string} path @param {Record<string, string>} [query] @param {Blob} [body] */
export async function addPlan(path, query, body) {
  const { id: browser, zone } = thisBrowser();
  /** @type {PlanLink} */
  const { id } = await request(path, { method: "POST", query: { ...query, now: localTime(), browser, zone }, body });
  return id;
}

/** Makes a plan of a file, and gives its id. @param {File} file @param {Record<string, string>} [earlier] The plan on whose page it is brought. */
export async function upload(file, earlier) {
  const limit = Number(byId("file").dataset.limit);
  if (file.size > limit * 2 ** 20) {
    throw new RequestError(`${file.name} is past the limit of ${limit} MB. Remove the sheets and the pictures that the plan does not need.`, 413);
  }
  setOverlay(`Reading ${file.name}…`);
  try {
    const unreadable = () => Promise.reject(new RequestError(`${file.name} cannot be opened. Give a saved file, and not a folder.`, 0));
    const body = new Blob([await file.arrayBuffer().catch(unreadable)]);
    return await addPlan("api/plans", { name: file.name, ...earlier }, body);
  } finally {
    setOverlay("");
  }
}

/** @param {string} id */
export function openPlan(id) {
  location.assign(urlOf(`plans/${id}`));
}

/** @param {() => string} invitation What a drop would do, or nothing if none is wanted. @param {(file: File) => Promise<unknown>} take */
export function acceptFiles(invitation, take) {
  const input = /** @type {HTMLInputElement} */ (byId("file"));
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    // The same file may be chosen again, once it is mended.
    if (file) runAction(() => take(file)).then(() => (input.value = ""));
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOverlay(invitation());
  });
  byId("overlay").addEventListener("dragleave", () => setOverlay(""));
  byId("overlay").addEventListener("click", () => setOverlay(""));
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    setOverlay("");
    if (invitation()) runAction(() => take(file));
  });
}

/** Deletes a plan once she has said so twice, and then goes on. @param {{id: string, name: string}} plan @param {() => unknown} then */
export function offerToDelete({ id, name }, then) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("confirm"));
  setText(byId("confirm-title"), `Delete “${name}”?`);
  byId("confirm-no").onclick = () => dialog.close();
  byId("confirm-yes").onclick = () => {
    dialog.close();
    runAction(() => request(`api/plans/${id}`, { method: "DELETE" }).then(then));
  };
  dialog.showModal();
}
