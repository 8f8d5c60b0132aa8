// One press of a button does its work once.

// The second click of a double click is swallowed wherever it lands, since another button may stand there by then.
addEventListener("click", (event) => {
  const button = event.target instanceof Element ? event.target.closest("button") : null;
  if (event.detail < 2 || !button || button.hasAttribute("data-repeats")) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

/** Wraps work so that a call does nothing while an earlier one is under way. @param {() => Promise<unknown>} work */
export function oneAtATime(work) {
  let isBusy = false;
  return async () => {
    if (isBusy) return;
    isBusy = true;
    await work().finally(() => (isBusy = false));
  };
}
