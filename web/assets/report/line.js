// The timetable of an order on mean times. It is worked out here, since a hundred stored ones would not fit the page.

/**
 * @typedef {object} Run One job's passage down the line; each list has an entry for each machine.
 * @property {number} job
 * @property {number[]} before When the previous job left.
 * @property {number[]} start When the first sublot starts.
 * @property {number[]} leave When the last sublot leaves.
 * @property {number[]} working
 * @property {number[]} blocked
 *
 * @typedef {{runs: Run[], makespan: number, working: number[], blocked: number[]}} Timetable
 */

/**
 * When a sublot leaves each machine, given when the previous one did.
 * @param {number[]} previous @param {number[]} times
 */
function pass(previous, times) {
  let clock = previous[0];
  return times.map((time, machine) => (clock = Math.max(clock + time, previous[machine + 1] ?? 0)));
}

/** When that sublot starts on each machine. @param {number[]} previous @param {number[]} leave */
function starts(previous, leave) {
  return [previous[0], ...leave.slice(0, -1)];
}

/** @param {number} job @param {number[]} before @returns {Run} */
function runJob(job, before) {
  const times = plan.times[job];
  const blocked = times.map(() => 0);
  let leave = before;
  for (let left = plan.sublots[job]; left > 0; ) {
    const next = pass(leave, times);
    const shifts = next.map((time, machine) => time - leave[machine]);
    // Once a sublot shifts every machine alike, so does each one after it.
    const repeats = shifts.every((shift) => Math.abs(shift - shifts[0]) <= 1e-13 * next[0]) ? left : 1;
    starts(leave, next).forEach((start, machine) => {
      blocked[machine] += repeats * Math.max(0, next[machine] - (start + times[machine]));
    });
    leave = next.map((time) => time + (repeats - 1) * shifts[0]);
    left -= repeats;
  }
  const working = times.map((time) => time * plan.sublots[job]);
  return { job, before, start: starts(before, pass(before, times)), leave, working, blocked };
}

/** @param {Run[]} runs @param {"working" | "blocked"} state */
function totals(runs, state) {
  return plan.machines.map((_, machine) => runs.reduce((sum, run) => sum + run[state][machine], 0));
}

/** @param {number[]} sequence @returns {Timetable} */
function timetable(sequence) {
  let leave = plan.machines.map(() => 0);
  const runs = sequence.map((job) => {
    const run = runJob(job, leave);
    leave = run.leave;
    return run;
  });
  return { runs, makespan: Math.max(...leave), working: totals(runs, "working"), blocked: totals(runs, "blocked") };
}

/** Each sublot of a run, on every machine. @param {Run} run */
function* sublotsOf(run) {
  let previous = run.before;
  for (let sublot = 0; sublot < plan.sublots[run.job]; sublot++) {
    const leave = pass(previous, plan.times[run.job]);
    const start = starts(previous, leave);
    yield { sublot, start, finish: start.map((time, machine) => time + plan.times[run.job][machine]), leave };
    previous = leave;
  }
}
