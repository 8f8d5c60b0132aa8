// What the sequence on the page gives: a first estimate at once, and the full figures when it comes to rest.

/** A sequence is at rest when it has not changed for so long. */
const REST_MS = 200;

/** The sequence whose full figures are on the page, if they are. @type {number[] | null} */
let figured = null;
let restTimer = 0;

/** @param {Figures} figures */
function showFigures({ sequence, key, changes, lateness, turns, isEstimate }) {
  figured = isEstimate ? null : sequence;
  byId("figures").replaceChildren(...key.map(({ title, value, note }) =>
    element("div", [element("dt", [title]), element("dd", [value], "value"), element("dd", [isEstimate && plan.state === "ready" ? "a first estimate" : note], "note")])));
  Object.assign(byId("figures").dataset, { sequence: sequence.join("-"), precision: isEstimate ? "estimate" : "full" });
  const chips = changes.map(({ name, sign, amount }) =>
    element("span", [sign ? `${sign > 0 ? "+" : "−"}${amount} ${name}` : `same ${name}`], `badge ${["better", "", "worse"][sign + 1]}`));
  const lead = chips.length ? "Against the recommended" : "This is the recommended sequence.";
  byId("changes").replaceChildren(element("b", [lead]), ...chips);
  write(byId("lateness"), lateness ?? "The sequence");
  showOutlooks(sequence, turns);
}

/** @returns {Promise<Figures>} */
function askFigures(isEstimate = false) {
  return ask(`${API}/figures`, { query: { ...sequenceQuery(), ...(isEstimate && { estimate: "" }) } });
}

// An estimate for a place that a drag has just left is still shown, or a steady drag would show none.
const estimate = latestOnly(async () => {
  const figures = await askFigures(true);
  if (!isSame(shown.sequence, figured)) showFigures(figures);
});

const settle = latestOnly(async () => {
  const figures = await askFigures();
  if (plan.state !== "ready" || !isSame(shown.sequence, figures.sequence)) return;
  showFigures(figures);
  await showReport();
});

/** @param {boolean} isHeld Whether a job is still in her hand. */
function refigure(isHeld) {
  clearTimeout(restTimer);
  if (!isSame(shown.sequence, figured)) byId("figures").dataset.precision = "stale";
  byId("report").classList.toggle("stale", !isSame(shown.sequence, reported));
  watch(estimate);
  if (!isHeld) restTimer = setTimeout(() => watch(settle), REST_MS);
}
