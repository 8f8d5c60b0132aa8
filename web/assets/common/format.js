// Numbers and words, as the pages show them.

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 20 });

/** @param {number} value */
export function formatNumber(value, digits = 4) {
  const whole = Math.floor(Math.log10(Math.abs(value) || 1)) + 1;
  if (whole > 12 || whole < -5) return Number(value.toPrecision(digits)).toExponential();
  return GROUPED.format(Number(value.toPrecision(Math.max(digits, whole))));
}

const ORDINALS = new Intl.PluralRules("en", { type: "ordinal" });

/** `3rd`, which nobody takes for the name of a job. @param {number} position From 0. */
export function ordinal(position) {
  const endings = /** @type {Record<string, string>} */ ({ one: "st", two: "nd", few: "rd" });
  return `${position + 1}${endings[ORDINALS.select(position + 1)] ?? "th"}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} whole */
export function formatCount(whole) {
  return whole.toLocaleString("en");
}

/** @param {number} seconds */
export function formatDuration(seconds) {
  if (seconds < 90) return `${Math.max(Math.round(seconds), 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${formatCount(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}
