// The plan's page. Each part subscribes to the state as it is imported, and this one shows or hides them.

import { byId, setText } from "../common/dom.js";
import { state, subscribe, update } from "./state.js";
import { startSyncing } from "./sync.js";
import "./header.js";
import "./saving.js";
import "./upload.js";
import "./workbook.js";
import "./settings.js";
import "./dragging.js";
import "./keys.js";
import "./search.js";
import "./promising.js";
import "./suggestions.js";
import "./adjustments.js";
import "./actual.js";

const OUTDATED = "The start, the goal or an answer has changed since this was planned. Search again to take that up.";

function showView() {
  for (const id of ["missing", "workbook", "plan"]) byId(id).hidden = id !== state.view;
  byId("head").hidden = state.view === "missing";
  byId("to-workbook").ariaCurrent = String(state.view === "workbook");
  byId("to-plan").ariaCurrent = String(state.view === "plan");
}

function showNotices() {
  const { failure, isOutdated, search, state: phase } = state.plan;
  const lost = search?.lostPins.length ? `No longer pinned, since the workbook does not allow it: ${search.lostPins.join(", ")}.` : "";
  setText(byId("notice"), phase === "searching" ? "" : (failure ?? (isOutdated ? OUTDATED : lost)));
  setText(byId("batches"), search?.batches ?? "");
  setText(byId("failure"), phase === "draft" ? (failure ?? "") : "");
}

function showPane() {
  byId("panes").dataset.shown = state.pane;
  for (const button of byId("switch").querySelectorAll("button")) button.ariaPressed = String(button.value === state.pane);
}

/** What last had the focus. @type {HTMLElement | undefined} */
let focused;

/** When the control that she has used is gone, the keyboard goes on to the search or to the lists. */
function keepFocus() {
  const isLost = focused?.getClientRects().length === 0 && [focused, document.body].includes(/** @type {HTMLElement} */ (document.activeElement));
  if (!isLost || state.view !== "plan") return;
  const next = state.plan.state === "searching" ? byId("searching") : document.querySelector('#turns li[tabindex="0"]');
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

subscribe(() => [state.view], showView);
subscribe(() => [state.plan], showNotices);
subscribe(() => [state.pane], showPane);
subscribe(() => [state.plan, state.newer, state.figures, state.refusal], keepFocus);

byId("switch").addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && update({ pane: target.value }));
addEventListener("focusin", ({ target }) => (focused = target instanceof HTMLElement ? target : undefined));
startSyncing();
