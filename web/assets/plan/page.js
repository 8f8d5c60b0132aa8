// Keeps the page in step with the plan's state. Its address says whether the workbook is in view.

const BETWEEN_POLLS_MS = 250;
const BETWEEN_RETRIES_MS = 1000;
const nameField = /** @type {HTMLInputElement} */ (byId("name"));

/** The state and the search that the list was built for. */
let opened = "";
let pollTimer = 0;
let isCutOff = false;

function showHead() {
  const { name, file, state, search, earlier, mayWrite } = plan;
  document.title = `${name} · mombo`;
  document.body.classList.toggle("read-only", !mayWrite);
  if (document.activeElement !== nameField) Object.assign(nameField, { value: name, readOnly: !mayWrite });
  const start = search && shown.line.start && `from ${shown.line.start}`;
  write(byId("subtitle"), [search?.size ?? file, start, earlier && "updates"].filter(Boolean).join(" · "));
  write(byId("earlier"), earlier?.name ?? "");
  Object.assign(byId("earlier"), { href: earlier?.id ?? "", hidden: !earlier });
  write(part("#choose span"), state === "draft" ? "Another file" : "Updated workbook");
  byId("choose").hidden = state === "searching";
  byId("downloads").hidden = state !== "ready";
  part("#head .tabs").hidden = state === "draft";
  byId("head").hidden = false;
}

async function showView() {
  const isWorkbook = plan.state === "draft" || location.hash === "#workbook";
  [byId("workbook").hidden, byId("plan").hidden] = [!isWorkbook, isWorkbook];
  [byId("to-workbook").ariaCurrent, byId("to-plan").ariaCurrent] = [String(isWorkbook), String(!isWorkbook)];
  const outdated = "The start, the goal or an answer has changed since this was planned. Search again to take that up.";
  const notice = plan.state === "searching" ? "" : (plan.failure ?? (plan.isOutdated ? outdated : ""));
  write(byId("notice"), notice);
  byId("notice").hidden = !notice;
  if (isWorkbook) await loadWorkbook();
  if (plan.state === "draft" && plan.failure) showTrouble(plan.failure);
}

/** Builds the list for a search that has begun or ended. */
async function openSearch() {
  const [isReady, wasFocused] = [plan.state === "ready", byId("searching").contains(document.activeElement)];
  Object.assign(shown, { line: await ask(`${API}/jobs`), sequence: [], pins: plan.pins });
  [undone.length, trail, figured, byId("stop").ariaDisabled] = [0, [], null, null];
  buildList();
  forgetReport();
  for (const id of ["figures", "trail-chart"]) byId(id).replaceChildren();
  byId("searching").hidden = byId("trail").hidden = isReady;
  byId("standing").hidden = byId("report").hidden = byId("switch").hidden = !isReady;
  const keys = element("span", [" Or press Shift with ↑ or ↓, and P to pin."], "keys");
  byId("how").replaceChildren(...(isReady ? [`Drag any ${shown.line.noun} to move it, or pin the first few.`, keys] : ["The best sequence so far."]));
  if (!isReady) return byId("panes").setAttribute("data-shown", "sequence");
  showArrangement({ sequence: plan.sequence ?? shown.line.recommended ?? [], pins: plan.pins }, false);
  if (wasFocused) rowOf(shown.sequence[0]).focus({ preventScroll: true });
}

async function refresh() {
  plan = await ask(API);
  const state = `${plan.state} ${plan.search?.number}`;
  if (opened !== state) {
    if (plan.search) await openSearch();
    showHead();
    await showView();
    opened = state;
  }
  if (plan.progress) await showProgress(plan.progress);
}

/** Looks at the plan, and goes on looking while it is searched or the coordinator is away. */
const follow = latestOnly(async () => {
  clearTimeout(pollTimer);
  try {
    await refresh();
    if (isCutOff) showTrouble("");
    isCutOff = false;
    if (plan.state === "searching") pollTimer = setTimeout(follow, BETWEEN_POLLS_MS);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === 404) {
      for (const id of ["head", "workbook", "plan", "missing"]) byId(id).hidden = id !== "missing";
      return;
    }
    isCutOff = true;
    showTrouble(error.status === 502 ? SILENCE : error.message);
    pollTimer = setTimeout(follow, BETWEEN_RETRIES_MS);
  }
});

function invitation() {
  if (!plan?.mayWrite || plan.state === "searching") return "";
  return plan.state === "draft" ? "Drop it to take the place of this file" : "Drop the updated workbook, to plan again and see what moves";
}

/** A file takes the place of a draft's. On a plan that is made it begins a new one, so that the old is kept. @param {File} file */
async function takeFile(file) {
  await lastChange.catch(() => {});
  const id = await upload(file, plan.state === "draft" ? plan.earlier?.id : ID);
  if (plan.state !== "draft") return openPlan(id);
  await ask(API, { method: "DELETE" });
  location.replace(address(`plans/${id}`));
}

acceptFiles(invitation, takeFile);
byId("delete").addEventListener("click", () => offerToDelete({ id: ID, name: plan.name }, () => location.replace(ROOT)));
nameField.addEventListener("keydown", ({ key }) => key === "Enter" && nameField.blur());
nameField.addEventListener("change", () => inTurn(async () => {
  const name = nameField.value.trim() || plan.name;
  await patch({ name });
  plan.name = name;
  showHead();
}));
addEventListener("click", ({ target }) => {
  if (!part("#downloads summary").contains(/** @type {Node} */ (target))) byId("downloads").removeAttribute("open");
});
byId("downloads").addEventListener("keydown", ({ key }) => key === "Escape" && byId("downloads").removeAttribute("open"));
addEventListener("hashchange", () => attempt(showView));
follow();
