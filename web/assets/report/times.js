// Times in words, as `notation/src/times.rs` has them, and the ticks of an axis of time.

import { multiples, numberTicks, roundStep } from "../common/chart.js";
import { formatNumber } from "../common/format.js";
import { plan } from "./data.js";
/** @import { Scale, Tick } from "../common/chart.js" */

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const ROUND_SECONDS = [1, 2, 5, 10, 15, 30, ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440].map((n) => n * MINUTE)];
/** About how long the plan runs by the clock, in seconds. */
const LENGTH = plan.range[1] * plan.unitSeconds;
/** Whether the plan runs past midnight, so that a date stands beside every time of day. */
const IS_OVERNIGHT = plan.start !== null && (plan.start.seconds % DAY) + LENGTH >= DAY;

/** How many seconds the clock has been put forward, so many seconds after the start. @param {number} elapsed */
function putForward(elapsed) {
  const changes = plan.start?.changes ?? [];
  return (changes.filter(([when]) => when <= elapsed).pop() ?? changes[0])?.[1] ?? 0;
}

/** A length of time. @param {number} time @returns {string} */
export function span(time) {
  if (time < 0) return `-${span(-time)}`;
  const seconds = time * plan.unitSeconds;
  const minutes = seconds < 100 * DAY ? Math.round(seconds / MINUTE) : 60 * Math.round(seconds / HOUR);
  const hours = Math.floor(minutes / 60);
  if (minutes >= 60 && minutes < 6000) return inParts([hours, minutes % 60], ["h", "min"]);
  if (minutes >= 6000 && minutes < 1e8) return inParts([Math.floor(hours / 24), hours % 24, minutes % 60], ["d", "h", "min"]);
  if (seconds >= 0.1 && minutes < 60) return seconds < MINUTE ? `${formatNumber(seconds, 2)} s` : `${formatNumber(seconds / MINUTE, 2)} min`;
  return plan.unit ? `${formatNumber(time)} ${plan.unit}` : formatNumber(time);
}

/** @param {number[]} amounts @param {string[]} units */
function inParts(amounts, units) {
  return amounts.flatMap((amount, index) => (amount ? [`${formatNumber(amount)} ${units[index]}`] : [])).join(" ") || "0";
}

/** A length of time to the second, for two that lie close. @param {number} time */
function exactSpan(time) {
  const seconds = Math.round(time * plan.unitSeconds);
  const days = seconds >= 100 * HOUR ? Math.floor(seconds / DAY) : 0;
  const amounts = [days, Math.floor(seconds / HOUR) - 24 * days, Math.floor(seconds / MINUTE) % 60, seconds % MINUTE];
  return inParts(amounts, ["d", "h", "min", "s"]);
}

/**
 * A point in time: by the clock when the start is known, and then with its day unless that is the one of `beside`.
 * @param {number} time @param {{exact?: boolean, beside?: number}} how
 */
export function moment(time, { exact = LENGTH < 10 * MINUTE, beside } = {}) {
  const { start, unitSeconds } = plan;
  if (!start) return exact && time * unitSeconds >= MINUTE ? exactSpan(time) : exact && !unitSeconds ? formatNumber(time, 7) : span(time);
  const grain = exact ? 1 : MINUTE;
  const reading = (/** @type {number} */ time) => {
    const unchanged = Math.round((start.seconds + time * unitSeconds) / grain) * grain;
    return unchanged + putForward(unchanged - start.seconds);
  };
  const date = new Date(reading(time) * 1000);
  if (Number.isNaN(date.getTime())) return span(time);
  const clock = date.toISOString().slice(-13, exact ? -5 : -8);
  const days = Math.floor(reading(time) / DAY) - Math.floor(reading(beside ?? 0) / DAY);
  if (days === 0 && (beside !== undefined || !IS_OVERNIGHT || !start.dated)) return clock;
  const nights = Math.floor(reading(time) / DAY) - Math.floor(start.seconds / DAY);
  if (!start.dated) return nights ? `${clock} ${nights > 0 ? "+" : ""}${nights}d` : clock;
  const [weekday, day, month, year] = date.toUTCString().replace(",", "").split(" ");
  const isNear = Math.abs(nights) < 300;
  return isNear ? `${weekday} ${Number(day)} ${month} ${clock}` : `${Number(day)} ${month} ${year} ${clock}`;
}

/** `09:30 to 09:45`, with the seconds if it is short. @param {number} from @param {number} to */
export function period(from, to) {
  const exact = (to - from) * plan.unitSeconds < 10 * MINUTE || moment(from) === moment(to);
  const [begin, end] = [moment(from, { exact }), moment(to, { exact, beside: from })];
  return begin === end ? `${span(to - from)} at ${begin}` : `${begin} to ${end}`;
}

/** @param {number} seconds */
function roundSeconds(seconds) {
  return ROUND_SECONDS.find((round) => round >= seconds) ?? DAY * roundStep(seconds / DAY);
}

/** Ticks at round lengths of time. @param {Scale} along @param {number} spacing @returns {Tick[]} */
export function spanTicks(along, spacing) {
  const [from, to] = [along.from, along.to].map((time) => time * plan.unitSeconds);
  const gap = ((to - from) * spacing) / along.pixels;
  if (!(gap >= 0.3 && to < 1e12)) {
    return numberTicks(along, spacing).map(({ value, text }) => ({ value, text: plan.unit ? `${text} ${plan.unit}` : text }));
  }
  const values = multiples(from, to, roundSeconds(gap)).map((seconds) => seconds / plan.unitSeconds);
  return values.map((value) => ({ value, text: exactSpan(value) }));
}

/** Ticks at round times of day when the start is known. A new day is named. @param {Scale} along @returns {Tick[]} */
export function timeTicks(along) {
  const { start, unitSeconds } = plan;
  if (!start) return spanTicks(along, unitSeconds ? 92 : 64);
  const [from, to] = [along.from, along.to].map((time) => start.seconds + time * unitSeconds);
  const step = roundSeconds(((to - from) * (IS_OVERNIGHT ? 92 : 66)) / along.pixels);
  // Between two changes of the clock, its round readings lie evenly.
  const times = start.changes.flatMap(([when, ahead], index) => {
    const [begin, end] = [index ? start.seconds + when : -Infinity, start.seconds + (start.changes[index + 1]?.[0] ?? Infinity)];
    const readings = begin <= to && from < end ? multiples(Math.max(from, begin) + ahead, Math.min(to, end) + ahead, step) : [];
    return readings.filter((seconds) => seconds - ahead < end).map((seconds) => (seconds - ahead - start.seconds) / unitSeconds);
  });
  return times.map((value, index) => {
    const text = moment(value, { exact: step < MINUTE, beside: times[index - 1] });
    return { value, text: start.dated && IS_OVERNIGHT ? text.replace(/(?<=\S) 00:00$/, "") : text };
  });
}
