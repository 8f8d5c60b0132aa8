// The sequence and the pins that she has settled on: showing them, keeping them, and going back.

/** @typedef {{sequence: number[], pins: number}} Arrangement */

/** @type {Arrangement[]} */
const undone = [];

/** @returns {Arrangement} */
function arrangement() {
  return { sequence: shown.sequence, pins: shown.pins };
}

/** Everything that depends on the sequence follows it. @param {Arrangement} next @param {boolean} isHeld */
function showArrangement({ sequence, pins }, isHeld) {
  Object.assign(shown, { sequence, pins });
  arrangeList();
  const own = pins - shown.line.running;
  write(byId("again"), own ? `Search around ${own === 1 ? "the pin" : `${own} pins`}` : "Search 30 s longer");
  byId("again").classList.toggle("primary", own > 0);
  byId("undo").hidden = undone.length === 0;
  byId("reset").hidden = isSame(sequence, shown.line.recommended);
  for (const link of document.querySelectorAll("[data-file]")) {
    link.setAttribute("href", address(`plans/${ID}/${link.getAttribute("data-file")}`, { ...sequenceQuery(), download: "" }));
  }
  refigure(isHeld);
}

let isUnsaved = false;

/** Of several moves that wait for their turn, the first saves them all. */
function save() {
  isUnsaved = true;
  inTurn(async () => {
    if (!isUnsaved) return;
    isUnsaved = false;
    await patch({ ...arrangement(), search: plan.search?.number });
  });
}

/** @param {Arrangement} next @param {Arrangement | null} before What Undo brings back. */
function rearrange(next, before = arrangement()) {
  const isChange = !before || next.pins !== before.pins || !isSame(next.sequence, before.sequence);
  if (isChange && before) undone.push(before);
  showArrangement(next, false);
  if (isChange && plan.mayWrite) save();
}

/** Takes another whole sequence. The pins stay as far as it begins in the same way. @param {number[]} sequence */
function replaceSequence(sequence) {
  const differs = sequence.findIndex((job, position) => job !== shown.sequence[position]);
  rearrange({ sequence, pins: differs < 0 ? shown.pins : Math.min(shown.pins, differs) });
}

function undo() {
  const before = drag ? undefined : undone.pop();
  if (before) rearrange(before, null);
}

byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", () => replaceSequence(shown.line.recommended ?? shown.sequence));
addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !byId("plan").hidden && !(event.target instanceof HTMLInputElement)) undo();
});
