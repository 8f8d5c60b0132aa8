// The sequence as a list, with a row for each job.

const RISKS = ["", "at risk", "late"];
const list = byId("turns");

/** By job, from 1. @type {Map<number, HTMLElement>} */
const rows = new Map();

function buildList() {
  rows.clear();
  shown.line.jobs.forEach(({ name, detail, due }, index) => {
    const row = copyOf("turn");
    row.dataset.job = String(index + 1);
    write(part(".name", row), name);
    write(part(".detail", row), detail);
    write(part(".due-by", row), due ? `due ${due}` : "");
    rows.set(index + 1, row);
  });
  list.replaceChildren();
}

/** @param {number} job */
function rowOf(job) {
  return /** @type {HTMLElement} */ (rows.get(job));
}

/** Puts the rows in the order of the sequence. The one with the focus is never taken out, so it keeps that and a drag. */
function arrangeList() {
  const wanted = shown.sequence.map(rowOf);
  const kept = wanted.findIndex((row) => row.contains(document.activeElement));
  let next = list.firstElementChild;
  wanted.forEach((row, position) => {
    if (position === kept) next = row;
    if (row === next) next = row.nextElementSibling;
    else list.insertBefore(row, next);
    showPlace(row, position);
  });
  if (!list.querySelector('li[tabindex="0"]')) wanted[0].tabIndex = 0;
}

/** @param {HTMLElement} row @param {number} position */
function showPlace(row, position) {
  const [isRunning, isPinned] = [position < shown.line.running, position < shown.pins];
  const state = `${position} ${isPinned} ${plan.state}`;
  if (row.dataset.state === state) return;
  row.dataset.state = state;
  write(part(".place", row), ordinal({ position }));
  row.classList.toggle("pinned", isPinned);
  row.classList.toggle("fixed", isRunning || plan.state !== "ready");
  const title = isRunning ? "Running, as the workbook says" : isPinned ? "Unpin from here on" : "Pin up to here";
  Object.assign(part(".pin", row), { title, ariaLabel: title, ariaPressed: String(isPinned), disabled: isRunning || plan.state !== "ready" });
}

/** @param {number[]} sequence @param {Outlook[]} outlooks By position. */
function showOutlooks(sequence, outlooks) {
  outlooks.forEach(({ done, risk, chance, movedFrom, isNew }, position) => {
    const row = rows.get(sequence[position]);
    if (!row) return;
    write(part(".done", row), `done ${done}`);
    write(part(".risk", row), RISKS[risk]);
    write(part(".move", row), isNew ? "new" : movedFrom ? `was ${ordinal({ position: movedFrom - 1 })}` : "");
    Object.assign(part(".risk", row), { className: `badge risk risk-${risk}`, title: chance ? `Its chance of being on time: ${chance}` : "" });
  });
}

// The list is one stop of the Tab key, and the arrows go on from there.
list.addEventListener("focusin", ({ target }) => {
  list.querySelectorAll('li[tabindex="0"]').forEach((row) => row.setAttribute("tabindex", "-1"));
  /** @type {Element} */ (target).closest("li")?.setAttribute("tabindex", "0");
});
