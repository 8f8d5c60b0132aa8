// The plan's page. Each part subscribes to the state as it is imported, and this one shows or hides them.

import { byId, setText } from "../common/dom.js";
import { runAction } from "../common/request.js";
import { state, subscribe, update } from "./state.js";
import { openView, poll } from "./sync.js";
import "./header.js";
import "./workbook.js";
import "./settings.js";
import "./moving.js";
import "./figures.js";
import "./search.js";

const OUTDATED = "The start, the goal or an answer has changed since this was planned. Search again to take that up.";

function showView() {
  for (const id of ["missing", "workbook", "plan"]) byId(id).hidden = id !== state.view;
  byId("head").hidden = state.view === "missing";
  byId("to-workbook").ariaCurrent = String(state.view === "workbook");
  byId("to-plan").ariaCurrent = String(state.view === "plan");
}

function showNotice() {
  const { plan } = state;
  const notice = plan.state === "searching" ? "" : (plan.failure ?? (plan.isOutdated ? OUTDATED : ""));
  setText(byId("notice"), notice);
  byId("notice").hidden = !notice;
}

function showPane() {
  byId("panes").dataset.shown = state.pane;
  for (const button of byId("switch").querySelectorAll("button")) button.ariaPressed = String(button.value === state.pane);
}

subscribe(() => [state.view], showView);
subscribe(() => [state.plan], showNotice);
subscribe(() => [state.pane], showPane);

byId("switch").addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && update({ pane: target.value }));
addEventListener("hashchange", () => ["workbook", "plan"].includes(state.view) && runAction(openView));
poll();
