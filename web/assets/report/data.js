// The plan's data as `src/report/data.rs` writes it, and how to unpack it. No time is worked out here.

import { byId } from "../common/dom.js";
/** @import { Bars, ReportData, SequenceData } from "../types/report.js" */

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
 * @typedef {object} JobBar One job in one lane, or several that follow each other. The crew's bars are changeovers.
 * @property {number} lane
 * @property {number} place In the lane, from 0.
 * @property {number} machine
 * @property {number[]} positions Of its jobs.
 * @property {number[]} change Its changeover. Like `wait`, it has no length if there is none.
 * @property {number} start
 * @property {number} leave
 * @property {number[]} wait
 * @property {number[]} shares Of working, changing over and being blocked.
 *
 * @typedef {object} SublotBar
 * @property {JobBar} whole Its job's bar.
 * @property {number} sublot
 * @property {number} enter
 * @property {number} start
 * @property {number} finish
 * @property {number} leave
 * @property {SublotBar} [next] The same sublot on its next machine.
 *
 * @typedef {object} Timetable Its lists run by lane.
 * @property {number} jobsPerBar
 * @property {number} makespan
 * @property {JobBar[][]} jobs
 * @property {SublotBar[][] | null} sublots
 * @property {number[][][]} overruns When work runs on through a stop.
 *
 * @typedef {{machines: number[][], crew: number[][]}} Lists Each machine's jobs, and the crew's jobs with their machines.
 * @typedef {{index: number, sequence: SequenceData, turns: Turn[], lists: Lists | null, table: Timetable | null}} Picked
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

/** @param {string} text */
function periods(text) {
  const { time, hasMore } = unpacker(text);
  const list = [];
  while (hasMore()) list.push([time(), time()]);
  return list;
}

const calendars = plan.calendars.map(periods);
/** Each machine's stops. */
export const stops = plan.calendarOf.map((place) => (place === null ? [] : calendars[place]));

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
  const lists = sequence.lists === null ? null : unpackLists(sequence.lists);
  return { index, sequence, turns, lists, table: timetable && unpackTimetable(timetable, turns) };
}

/** @param {string} text @returns {Lists} */
function unpackLists(text) {
  const { whole, hasMore } = unpacker(text);
  const crew = [];
  const machines = plan.machines.map(() => Array.from({ length: whole() }, whole));
  while (hasMore()) crew.push([whole(), whole()]);
  return { machines, crew };
}

/** @param {Bars} bars @param {Turn[]} turns @returns {Timetable} */
function unpackTimetable(bars, turns) {
  const jobs = jobBars(bars, turns);
  return {
    jobsPerBar: bars.jobsPerBar,
    makespan: Math.max(...turns.map(({ end }) => end)),
    jobs,
    sublots: bars.sublots ? sublotBars(bars.sublots, turns, jobs) : null,
    overruns: bars.overruns.map(periods),
  };
}

/** @param {Bars} bars @param {Turn[]} turns @returns {JobBar[][]} */
function jobBars({ jobs, jobsPerBar, turns: packedTurns }, turns) {
  const [{ whole, time }, number] = [unpacker(jobs), unpacker(packedTurns).whole];
  const ofLine = turns.map(({ position }) => [position]);
  return plan.lanes.map(({ machine }, lane) => {
    const entries = plan.hasLists ? Array.from({ length: number() }, () => [number(), machine ?? number()]) : ofLine;
    return Array.from({ length: Math.ceil(entries.length / jobsPerBar) }, (_, place) => {
      const own = entries.slice(place * jobsPerBar, (place + 1) * jobsPerBar);
      const times = { change: [time(), time()], start: time(), leave: time(), wait: [time(), time()] };
      const shares = [whole() / 100, whole() / 100, whole() / 100];
      return { lane, place, machine: machine ?? own[0][1], positions: own.map(([position]) => position), ...times, shares };
    });
  });
}

/** @param {string} text @param {Turn[]} turns @param {JobBar[][]} jobs With a bar for each job. */
function sublotBars(text, turns, jobs) {
  const { time } = unpacker(text);
  const ways = turns.map(() => /** @type {JobBar[]} */ ([]));
  for (const bar of jobs.flat().filter((bar) => !isCrew(bar.lane))) ways[bar.positions[0]].push(bar);
  const byBar = jobs.map((row) => row.map(() => /** @type {SublotBar[]} */ ([])));
  for (const { job, position } of turns) {
    for (let sublot = 0; sublot < plan.sublots[job]; sublot++) {
      const visits = ways[position].map((whole) => ({ whole, sublot, enter: time(), start: time(), finish: time(), leave: time() }));
      visits.forEach((visit, step) => byBar[visit.whole.lane][visit.whole.place].push(Object.assign(visit, { next: visits[step + 1] })));
    }
  }
  return byBar.map((row) => row.flat());
}

/** @param {number} lane */
export function isCrew(lane) {
  return plan.lanes[lane].machine === null;
}

/** The bars of a job: those on its machines in turn, and then the crew's. @param {Timetable} table @param {number} position */
export function barsOfJob({ jobs }, position) {
  return jobs.flatMap((row) => row.filter(({ positions }) => positions.includes(position)));
}

/** Those of some periods in order that reach between two times. @param {number[][]} periods @param {number} from @param {number} to */
export function between(periods, from, to) {
  return periods.slice(firstPast(periods, (period) => period[1] > from), firstPast(periods, (period) => period[0] >= to));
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
