// Finding a job in the lists, by a part of its name or of its details.

import { byId, setText } from "../common/dom.js";
import { placeOf } from "./arrangement.js";
import { board, rowOf } from "./list.js";
import { shown, state, update } from "./state.js";

const field = /** @type {HTMLInputElement} */ (byId("find"));

/** Marks a job's row and scrolls to it, at its first stage if the one in view does not have it. @param {number} job */
export function reveal(job) {
  const stage = state.jobs.stages.findIndex(({ lists }) => lists.some((list) => shown()[list]?.jobs.includes(job)));
  if (stage < 0) return;
  if (!placeOf(job)) update({ stage });
  board.querySelector(".found")?.classList.remove("found");
  rowOf(job).classList.add("found");
  rowOf(job).scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** The jobs that fit what she has typed. One that has just that name comes first. */
function matches() {
  const words = field.value.trim().toLowerCase();
  const jobs = state.jobs.jobs.map(({ name, detail }, job) => ({ job, isExact: name.toLowerCase() === words, text: `${name} ${detail}`.toLowerCase() }));
  return jobs.filter(({ text }) => words && text.includes(words)).sort((a, b) => Number(b.isExact) - Number(a.isExact)).map(({ job }) => job);
}

/** Which of the matches is marked. */
let turn = 0;

function showMatch() {
  const found = matches();
  board.querySelector(".found")?.classList.remove("found");
  setText(byId("found"), found.length ? `${(turn % found.length) + 1} of ${found.length}` : field.value.trim() && "None");
  if (found.length) reveal(found[turn % found.length]);
}

field.addEventListener("input", () => {
  turn = 0;
  showMatch();
});
// Enter goes on to the next match, or to the row of the only one. The Tab key goes to the marked row.
field.addEventListener("keydown", (event) => {
  const row = board.querySelector(".found");
  if (!(row instanceof HTMLElement)) return;
  if (event.key === "Enter" && matches().length > 1) {
    turn += 1;
    showMatch();
  } else if (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey)) {
    event.preventDefault();
    row.focus();
  }
});
