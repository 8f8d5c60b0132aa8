// What the pages of a coordinator share: asking it, saying what went wrong, and keeping elements in step with data.

/** Built from its parts, since fetch refuses an address that has a password in it. */
const ROOT = new URL(byId("home").getAttribute("href") ?? "", location.origin + location.pathname);
const SILENCE = "mombo does not answer. If its window was closed, start it again: your plans are kept.";

/** An answer that is no success. A `status` of 0 stands for none at all. */
class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path From the root. @param {Record<string, string>} query */
function address(path, query = {}) {
  return Object.assign(new URL(path, ROOT), { search: new URLSearchParams(query).toString() }).href;
}

/**
 * Gives the answer's JSON, or throws a Refusal. A body is a file, or goes as JSON.
 * @param {string} path @param {{method?: string, query?: Record<string, string>, body?: Blob | object}} request
 */
async function ask(path, { method, query, body } = {}) {
  // A change arrives even if the page is closed just after it.
  const json = { body: JSON.stringify(body), headers: { "content-type": "application/json" }, keepalive: true };
  const content = !body || body instanceof Blob ? { body } : json;
  const silent = () => Promise.reject(new Refusal(SILENCE, 0));
  const response = await fetch(address(path, query), { method, ...content }).catch(silent);
  if (response.ok) return response.json().catch(silent);
  const text = (await response.text().catch(silent)).trim();
  throw new Refusal(capitalised(text).replace(/[^.?]$/, "$&."), response.status);
}

/** @param {string} text Empty when all is well. */
function showTrouble(text) {
  write(byId("trouble"), text);
  byId("trouble").hidden = !text;
}

/** Says so if `work` is refused. @param {() => Promise<unknown>} work */
async function watch(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showTrouble(error.message);
  }
}

/** The same for something that the user has just asked for, which makes any earlier word stale. @param {() => Promise<unknown>} work */
function attempt(work) {
  showTrouble("");
  return watch(work);
}

/** @param {string} selector @param {ParentNode} within */
function part(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/** A new element from the template of this id. @param {string} id */
function copyOf(id) {
  return document.importNode(part("*", /** @type {HTMLTemplateElement} */ (byId(id)).content), true);
}

/** Leaves text that has not changed alone, so that a reader can select it. @param {Element} element @param {string} text */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives `parent` a child for each item, and makes only those that it lacks.
 * @template T
 * @param {Element} parent @param {T[]} items
 * @param {string[]} tags The children's, in rotation.
 * @param {(child: Element, item: T) => void} show
 */
function fill(parent, items, tags, show) {
  items.forEach((item, place) => {
    show(parent.children[place] ?? parent.appendChild(document.createElement(tags[place % tags.length])), item);
  });
  while (parent.children.length > items.length) parent.lastElementChild?.remove();
}

/** @param {string} text */
function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} whole */
function count(whole) {
  return whole.toLocaleString("en");
}

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 90) return `${Math.max(Math.round(seconds), 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${count(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}
