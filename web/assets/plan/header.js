// The head of the page: the plan's name, its downloads, and the ways to update or delete it.

import { byId, bySelector, setText } from "../common/dom.js";
import { ROOT, urlOf } from "../common/request.js";
import { acceptFiles, offerToDelete, openPlan, upload } from "../common/upload.js";
import { ID, api, enqueue, fileUrl } from "./api.js";
import { shown, state, subscribe, update } from "./state.js";

const nameField = /** @type {HTMLInputElement} */ (byId("name"));

function showHeader() {
  const { name, file, search, earlier, mayWrite, state: phase } = state.plan;
  document.title = `${name} · mombo`;
  document.body.classList.toggle("read-only", !mayWrite);
  nameField.readOnly = !mayWrite;
  const start = search && state.jobs.start && `from ${state.jobs.start}`;
  setText(byId("subtitle"), [search?.size ?? file, start, earlier && "updates"].filter(Boolean).join(" · "));
  setText(byId("earlier"), earlier?.name ?? "");
  Object.assign(byId("earlier"), { href: earlier?.id ?? "", hidden: !earlier });
  setText(bySelector("#choose span"), phase === "draft" ? "Another file" : "Updated workbook");
  byId("choose").hidden = phase === "searching";
  byId("downloads").hidden = phase !== "ready";
  bySelector("#head .tabs").hidden = phase === "draft";
}

function showName() {
  if (document.activeElement !== nameField) nameField.value = state.plan.name;
}

function linkDownloads() {
  for (const link of document.querySelectorAll("[data-file]")) {
    link.setAttribute("href", fileUrl(link.getAttribute("data-file") ?? "", shown().sequence, { download: "" }));
  }
}

async function rename() {
  const name = nameField.value.trim() || state.plan.name;
  await api.change({ name });
  update({ plan: { ...state.plan, name } });
  // An emptied field gets the old name back, which is no change of the state.
  showName();
}

/** What dropping a file would do, or nothing if none is wanted. */
export function invitation() {
  const { plan } = state;
  if (!plan.mayWrite || plan.state === "searching") return "";
  return plan.state === "draft" ? "Drop it to take the place of this file" : "Drop the updated workbook, to plan again and see what moves";
}

/** A file takes the place of a draft's. On a plan that is made it begins a new one, so that the old is kept. @param {File} file */
async function takeFile(file) {
  const { plan } = state;
  const id = await upload(file, plan.state === "draft" ? plan.earlier?.id : ID);
  if (plan.state !== "draft") return openPlan(id);
  await api.delete();
  location.replace(urlOf(`plans/${id}`));
}

subscribe(() => [state.plan, state.jobs], showHeader);
subscribe(() => [state.plan.name], showName);
subscribe(() => [shown().sequence], linkDownloads);

acceptFiles(invitation, (file) => enqueue(() => takeFile(file)));
byId("delete").addEventListener("click", () => offerToDelete({ id: ID, name: state.plan.name }, () => location.replace(ROOT)));
nameField.addEventListener("keydown", ({ key }) => key === "Enter" && nameField.blur());
nameField.addEventListener("change", () => enqueue(rename));
addEventListener("click", ({ target }) => {
  if (!bySelector("#downloads summary").contains(/** @type {Node} */ (target))) byId("downloads").removeAttribute("open");
});
byId("downloads").addEventListener("keydown", ({ key }) => key === "Escape" && byId("downloads").removeAttribute("open"));
