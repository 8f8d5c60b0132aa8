// Finding and making HTML elements. Text goes in as text, never as markup.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} selector @param {ParentNode} within */
export function bySelector(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/** A new element from the template of this id. @param {string} id */
export function cloneTemplate(id) {
  return document.importNode(bySelector("*", /** @type {HTMLTemplateElement} */ (byId(id)).content), true);
}

/** Leaves text that has not changed alone, so that a reader can select it. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives `parent` a child for each item, and makes only those that it lacks.
 * @template T
 * @param {Element} parent @param {T[]} items
 * @param {string[]} tags The children's, in rotation.
 * @param {(child: Element, item: T) => void} show
 */
export function syncChildren(parent, items, tags, show) {
  items.forEach((item, place) => {
    show(parent.children[place] ?? parent.appendChild(document.createElement(tags[place % tags.length])), item);
  });
  while (parent.children.length > items.length) parent.lastElementChild?.remove();
}

/** @param {string} tag @param {(string | Node)[]} children */
export function element(tag, children, className = "") {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
