// The plan's data as `src/report/data.rs` writes it, and how to unpack it. No time is worked out here.

import { byId } from "../common/dom.js";
/** @import { ReportData, SequenceData } from "../types/report.js" */

/**
 * @typedef {object} Turn One job in a sequence.
 * @property {number} job
 * @property {number} position
 * @property {number} risk
 * @property {number} start
 * @property {number} end
 * @property {number} [median]
 * @property {number} [p95]
 * @property {string} [chance]
 *
 * @typedef {object} JobBar One job on one machine, or several that follow each other.
 * @property {number} position The first one's.
 * @property {number[]} change Its changeover. Like `wait`, it has no length if there is none.
 * @property {number} start
 * @property {number} leave
 * @property {number[]} wait
 * @property {number[]} shares Of working, changing over and being blocked.
 *
 * @typedef {{position: number, sublot: number, enter: number, start: number, finish: number, leave: number}} SublotBar
 * @typedef {{jobsPerBar: number, makespan: number, jobs: JobBar[][], sublots: SublotBar[][] | null}} Timetable By machine.
 * @typedef {{index: number, sequence: SequenceData, turns: Turn[], table: Timetable | null}} Picked
 */

/** @type {ReportData} */
export const plan = JSON.parse(byId("plan").textContent ?? "");
export const AT_RISK = 1;
export const LATE = 2;
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const DIGITS = new Map([...ALPHABET].map((letter, digit) => [letter, digit]));

/** Reads what `Packed` wrote, a number or a time at a time. @param {string} text */
function unpacker(text) {
  let [at, ticks] = [0, 0];
  const whole = () => {
    let [value, weight, digit] = [0, 1, 32];
    for (; digit >= 32; weight *= 32) {
      digit = DIGITS.get(text[at++]) ?? 0;
      value += (digit % 32) * weight;
    }
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  return { whole, time: () => (ticks += whole()) * plan.tick, hasMore: () => at < text.length };
}

/** Each machine's stops. */
export const stops = (() => {
  const lists = plan.calendars.map(unpacker).map(({ time, hasMore }) => {
    const list = [];
    while (hasMore()) list.push([time(), time()]);
    return list;
  });
  return plan.calendarOf.map((place) => (place === null ? [] : lists[place]));
})();

/** @param {number} index @returns {Picked} */
export function unpack(index) {
  const sequence = plan.sequences[index];
  const { order, risks, outlook, timetable } = sequence;
  const [jobs, spans] = [unpacker(order), unpacker(timetable?.spans ?? "")];
  const [medians, safeTimes] = [outlook?.median, outlook?.p95].map((text) => (text ? unpacker(text) : undefined));
  const turns = plan.jobs.map((_, position) => ({
    job: jobs.whole(),
    position,
    risk: Number(risks?.[position] ?? 0),
    start: spans.time(),
    end: spans.time(),
    median: medians?.time(),
    p95: safeTimes?.time(),
    chance: outlook?.chances?.[position],
  }));
  const table = timetable && {
    jobsPerBar: timetable.jobsPerBar,
    makespan: turns[turns.length - 1].end,
    jobs: jobBars(timetable.jobs, timetable.jobsPerBar),
    sublots: timetable.sublots ? sublotBars(timetable.sublots, turns) : null,
  };
  return { index, sequence, turns, table };
}

/** @param {string} text @param {number} jobsPerBar */
function jobBars(text, jobsPerBar) {
  const { whole, time, hasMore } = unpacker(text);
  const rows = plan.machines.map(() => /** @type {JobBar[]} */ ([]));
  for (let position = 0; hasMore(); position += jobsPerBar) {
    for (const row of rows) {
      const times = { change: [time(), time()], start: time(), leave: time(), wait: [time(), time()] };
      row.push({ position, ...times, shares: [whole() / 100, whole() / 100, whole() / 100] });
    }
  }
  return rows;
}

/** @param {string} text @param {Turn[]} turns */
function sublotBars(text, turns) {
  const { time } = unpacker(text);
  const rows = plan.machines.map(() => /** @type {SublotBar[]} */ ([]));
  for (const { job, position } of turns) {
    for (let sublot = 0; sublot < plan.sublots[job]; sublot++) {
      for (const row of rows) row.push({ position, sublot, enter: time(), start: time(), finish: time(), leave: time() });
    }
  }
  return rows;
}

/** The place of the first item that `isPast`, in a list where all later ones are too. @template T
 * @param {T[]} list @param {(item: T) => boolean} isPast */
export function firstPast(list, isPast) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = isPast(list[middle]) ? [low, middle] : [middle + 1, high];
  }
  return low;
}
