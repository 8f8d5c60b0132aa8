// The head of the page: the plan's name, its downloads, and the way to delete it.

import { byId, bySelector, setText } from "../common/dom.js";
import { ROOT, runAction } from "../common/request.js";
import { offerToDelete } from "../common/upload.js";
import { ID, fileUrl } from "./api.js";
import { figuresAsShown } from "./figures.js";
import { isUnsaved, state, subscribe, update } from "./state.js";
import { submit } from "./sync.js";

const nameField = /** @type {HTMLInputElement} */ (byId("name"));

function showHeader() {
  const { name, file, search, earlier, mayWrite, state: phase } = state.plan;
  document.title = `${name} · mombo`;
  document.body.classList.toggle("read-only", !mayWrite);
  nameField.readOnly = !mayWrite;
  if (document.activeElement !== nameField && !isUnsaved("rename")) nameField.value = name;
  const start = search && state.jobs.start && `from ${state.jobs.start}`;
  setText(byId("subtitle"), [search?.size ?? file, start, earlier && "updates"].filter(Boolean).join(" · "));
  setText(byId("earlier"), earlier?.name ?? "");
  Object.assign(byId("earlier"), { href: earlier?.id ?? "", hidden: !earlier });
  setText(bySelector("#choose span"), phase === "draft" ? "Another file" : "Updated workbook");
  byId("choose").hidden = phase === "searching";
  byId("downloads").hidden = phase !== "ready";
  bySelector("#head .tabs").hidden = phase === "draft";
}

/** An emptied field gets the old name back. */
function rename() {
  nameField.value = nameField.value.trim() || state.plan.name;
  submit({ kind: "rename", name: nameField.value }, { plan: { ...state.plan, name: nameField.value } });
}

/** Downloads a file of the plan that she sees, saved or not. A plain link would fail in silence. @param {string} file */
async function download(file) {
  const figures = await figuresAsShown();
  Object.assign(document.createElement("a"), { href: fileUrl(file, figures, { download: "" }), download: "" }).click();
}

function closeDownloads() {
  if (byId("downloads").contains(document.activeElement)) bySelector("#downloads summary").focus();
  byId("downloads").removeAttribute("open");
}

subscribe(() => [state.plan, state.jobs], showHeader);

byId("delete").addEventListener("click", () => offerToDelete({ id: ID, name: state.plan.name }, () => {
  update({ unsaved: [] });
  location.replace(ROOT);
}));
nameField.addEventListener("change", rename);
for (const button of byId("downloads").querySelectorAll("button")) {
  button.addEventListener("click", () => runAction(() => download(button.value)));
}
addEventListener("click", ({ target }) => bySelector("#downloads summary").contains(/** @type {Node} */ (target)) || closeDownloads());
byId("downloads").addEventListener("keydown", ({ key }) => key === "Escape" && closeDownloads());
