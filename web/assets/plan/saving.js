// Says whether her changes are saved, whether the page is out of date, and why something cannot be done.

import { byId, setText } from "../common/dom.js";
import { portableActions } from "./outbox.js";
import { isSearch, state, subscribe, update } from "./state.js";
import { showLatest } from "./sync.js";

/** @param {number} count */
function changes(count) {
  return count === 1 ? "1 change" : `${count} changes`;
}

function showSaved() {
  const { unsaved, plan, newer, isCutOff } = state;
  const isStuck = unsaved.length > 0 && (!plan.mayWrite || newer !== null || isCutOff);
  const retry = isCutOff && plan.mayWrite && !newer ? " yet. This page keeps trying" : "";
  const count = unsaved.filter(({ action }) => !isSearch(action)).length;
  document.body.classList.toggle("cut-off", isCutOff);
  setText(byId("saved"), isStuck ? `${count ? `${changes(count)} not saved` : "Search not started"}${retry}` : unsaved.length ? "Saving…" : "Saved");
  byId("saved").classList.toggle("worse", isStuck);
}

function showNewer() {
  const { newer } = state;
  byId("newer").hidden = !newer;
  if (!newer) return;
  const [own, isSearching] = [portableActions().length, newer.state === "searching"];
  const theirs = isSearching ? "is being searched in another window" : `was changed in another window (${newer.lastChange})`;
  const hers = own ? ` Your ${changes(own)} here ${own === 1 ? "is" : "are"} not saved${isSearching ? ", and can be added when the search ends" : ""}.` : "";
  setText(byId("newer-text"), `This page is out of date: the plan ${theirs}.${hers}`);
  byId("add-mine").hidden = own === 0 || isSearching;
  setText(byId("show-latest"), own ? "Drop my changes" : "Show the latest plan");
  byId("show-latest").classList.toggle("primary", own === 0);
}

function showRefusal() {
  setText(byId("refusal-text"), state.refusal);
  byId("refusal").hidden = !state.refusal;
}

subscribe(() => [state.unsaved, state.view, state.newer, state.isCutOff], showSaved);
subscribe(() => [state.newer, state.unsaved], showNewer);
subscribe(() => [state.refusal], showRefusal);

byId("add-mine").addEventListener("click", () => showLatest(true));
byId("show-latest").addEventListener("click", () => showLatest(false));
byId("refusal-close").addEventListener("click", () => update({ refusal: "" }));
