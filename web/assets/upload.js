// Bringing a file, by the picker or by dropping it anywhere, and deleting a plan.

/** What this computer's clock shows, as `2027-03-01 06:00`. The shop's time is the planner's, not the server's. */
function now() {
  const date = new Date();
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

/** Covers the page with a word, or uncovers it. @param {string} text */
function veil(text) {
  write(part("#veil p"), text);
  byId("veil").hidden = !text;
}

/** Makes a plan of a file, and gives its id. @param {File} file @param {string} [earlier] @returns {Promise<string>} */
async function upload(file, earlier) {
  const limit = Number(byId("file").dataset.limit);
  if (file.size > limit * 2 ** 20) {
    throw new Refusal(`${file.name} is past the limit of ${limit} MB. Remove the sheets and the pictures that the plan does not need.`, 413);
  }
  veil(`Reading ${file.name}…`);
  try {
    const unreadable = () => Promise.reject(new Refusal(`${file.name} cannot be opened. Give a saved file, and not a folder.`, 0));
    const [query, body] = [{ name: file.name, now: now(), ...(earlier && { earlier }) }, new Blob([await file.arrayBuffer().catch(unreadable)])];
    return (await ask("api/plans", { method: "POST", query, body })).id;
  } finally {
    veil("");
  }
}

/** @param {string} id */
function openPlan(id) {
  location.assign(address(`plans/${id}`));
}

/** @param {() => string} invitation What a drop would do, or nothing if none is wanted. @param {(file: File) => Promise<unknown>} take */
function acceptFiles(invitation, take) {
  const input = /** @type {HTMLInputElement} */ (byId("file"));
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    // The same file may be chosen again, once it is mended.
    if (file) attempt(() => take(file)).then(() => (input.value = ""));
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    veil(invitation());
  });
  byId("veil").addEventListener("dragleave", () => veil(""));
  byId("veil").addEventListener("click", () => veil(""));
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    veil("");
    if (invitation()) attempt(() => take(file));
  });
}

/** Deletes a plan once she has said so twice, and then goes on. @param {{id: string, name: string}} plan @param {() => unknown} then */
function offerToDelete({ id, name }, then) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("confirm"));
  write(byId("confirm-title"), `Delete “${name}”?`);
  byId("confirm-no").onclick = () => dialog.close();
  byId("confirm-yes").onclick = () => {
    dialog.close();
    attempt(() => ask(`api/plans/${id}`, { method: "DELETE" }).then(then));
  };
  dialog.showModal();
}
