// The Gantt chart: a row for each machine, with every sublot once they are wide enough to see.

/**
 * @typedef {object} Rows Where the machines' rows lie.
 * @property {Scale} x Time to pixels, held inside the chart.
 * @property {(machine: number) => number} top
 * @property {number} bar A bar's height.
 */

const LEAST_SUBLOT_PIXELS = 5;
const COLUMN_PIXELS = 9;

/** Zooming ends where about two sublots fill the chart. */
const MOST_ZOOM = Math.max(2, plan.sublots.reduce((sum, count) => sum + count, 0) / 2);

/**
 * Starts a chart with a named row for each machine.
 * @param {string} id @param {number} pitch @param {number} above @param {number} below
 */
function machineRows(id, pitch, above, below) {
  const bottom = above + pitch * plan.machines.length;
  const { svg, width } = blank(id, bottom + below);
  const left = Math.min(width * 0.26, 12 + Math.max(...plan.machines.map(textWidth)));
  const bar = Math.round(pitch * 0.8);
  const top = (/** @type {number} */ machine) => above + machine * pitch;
  plan.machines.forEach((name, machine) => {
    const place = { x: left - 8, y: top(machine) + bar / 2 + 4, "text-anchor": "end" };
    add(svg, "text", { class: "on-light", ...place }, shorten(name, left - 8));
  });
  return { svg, width, left, bottom, top, bar };
}

/**
 * Draws the part of a timetable that lies between two times.
 * @param {Timetable} table @param {number} from @param {number} to @returns {Rows}
 */
function drawGantt(table, from, to) {
  const pitch = Math.max(17, Math.min(34, Math.floor(440 / plan.machines.length)));
  const { svg, width, left, bottom, top, bar } = machineRows("gantt", pitch, 18, plan.start ? 22 : 40);
  const free = scale(from, to, left, width - 12);
  const x = Object.assign((/** @type {number} */ time) => free(Math.min(to, Math.max(from, time))), free);
  const rows = { x, top, bar };

  xAxis(svg, x, timeTicks(x), 14, bottom, plan.start ? "" : withUnit("Time from the start"));
  const lanes = plan.machines.map((_, machine) => box(left, x(table.makespan), top(machine), bar));
  add(svg, "path", { class: "idle", d: lanes.join("") });

  const seen = table.runs.filter((run) => run.start[0] <= to && Math.max(...run.leave) >= from);
  const shareSeen = (/** @type {Run} */ run) => Math.min(1, (to - from) / (Math.max(...run.working) || to - from));
  const sublots = seen.reduce((sum, run) => sum + plan.sublots[run.job] * shareSeen(run), 0);
  // Sublots on their way down the line share the width, so they do not count against it.
  const detailed = (sublots - 2 * plan.machines.length) * LEAST_SUBLOT_PIXELS <= x.pixels;
  byId("gantt-coarse").hidden = detailed;
  if (detailed) drawSublots(svg, rows, seen, table.runs.indexOf(seen[0]));
  else drawShares(svg, rows, seen);

  markDeadline(svg, x, bottom, width);
  return rows;
}

/** @param {Element} svg @param {Rows} rows @param {Run[]} runs @param {number} firstSlot */
function drawSublots(svg, { x, top, bar }, runs, firstSlot) {
  const bars = add(svg, "g", {});
  const working = ["", ""];
  let blocked = "";
  runs.forEach((run, index) => {
    const slot = firstSlot + index;
    for (const { start, finish, leave } of sublotsOf(run)) {
      if (start[0] > x.to) break;
      if (leave[leave.length - 1] < x.from) continue;
      plan.machines.forEach((_, machine) => {
        const [begin, end] = [x(start[machine]), x(finish[machine])];
        // A hairline parts one sublot from the next.
        working[slot % 2] += box(begin + (end - begin > 3 ? 0.8 : 0), end, top(machine), bar);
        blocked += box(end, x(leave[machine]), top(machine) + bar / 4, bar / 2);
        if (end - begin < 10) return;
        const text = barLabel(plan.jobs[run.job], slot, end - begin);
        const place = { x: (begin + end) / 2, y: top(machine) + bar / 2 + 4, "text-anchor": "middle" };
        if (text) add(svg, "text", { class: slot % 2 ? "on-light" : "on-dark", ...place }, text);
      });
    }
  });
  add(bars, "path", { class: "working", d: working[0] });
  add(bars, "path", { class: "working other", d: working[1] });
  add(bars, "path", { class: "blocked", d: blocked });
}

/**
 * A job's name if enough of it fits, or else its place in the order.
 * @param {string} name @param {number} slot @param {number} pixels
 */
function barLabel(name, slot, pixels) {
  if (textWidth(name) <= pixels - 4) return name;
  if (NUMBERED) return "";
  return pixels > 56 ? shorten(name, pixels - 6) : shorten(String(slot + 1), pixels - 2);
}

/**
 * Too many sublots to tell apart: each column stacks the shares of its time spent working and blocked.
 * @param {Element} svg @param {Rows} rows @param {Run[]} runs
 */
function drawShares(svg, { x, top, bar }, runs) {
  const paths = { working: "", blocked: "" };
  plan.machines.forEach((_, machine) => {
    let [begin, working, blocked] = [runs[0].start[machine], 0, 0];
    runs.forEach((run, index) => {
      working += run.working[machine];
      blocked += run.blocked[machine];
      const next = runs[index + 1];
      const end = next ? next.start[machine] : run.leave[machine];
      if (next && x(begin) > x(x.from) && x(end) - x(begin) < COLUMN_PIXELS) return;
      const [low, high] = [working, blocked].map((time) => (bar * time) / (end - begin || 1));
      paths.working += box(x(begin), x(end), top(machine) + bar - low, low);
      paths.blocked += box(x(begin), x(end), top(machine) + bar - low - high, high);
      [begin, working, blocked] = [end, 0, 0];
    });
  });
  add(svg, "path", { class: "working", d: paths.working });
  add(svg, "path", { class: "blocked", d: paths.blocked });
}

/**
 * What a machine is doing at a time, in words.
 * @param {Timetable} table @param {number} machine @param {number} time
 */
function activity(table, machine, time) {
  const name = plan.machines[machine];
  const holds = (/** @type {Pick<Run, "start" | "leave">} */ { start, leave }) =>
    start[machine] <= time && time < leave[machine];
  for (const run of table.runs.filter(holds)) {
    for (const visit of sublotsOf(run)) {
      if (!holds(visit)) continue;
      const [start, finish, leave] = [visit.start, visit.finish, visit.leave].map((times) => times[machine]);
      const what = `${plan.jobs[run.job]}, sublot ${visit.sublot + 1} of ${plan.sublots[run.job]}`;
      const held = leave > finish ? `, then waits ${span(leave - finish)} for ${plan.machines[machine + 1]}` : "";
      return `${what}, on ${name}: ${moment(start)} to ${moment(finish)}${held}.`;
    }
  }
  return `${name} is idle at ${moment(time)}.`;
}

/** How each machine spends the run. @param {Timetable} table */
function drawLoads({ working, blocked, makespan }) {
  const { svg, width, left, top, bar } = machineRows("loads", plan.machines.length > 10 ? 17 : 26, 20, 0);
  const x = scale(0, makespan, left, width - 112);
  const percent = (/** @type {number} */ time) => `${Math.round((100 * time) / (makespan || 1))}%`;
  const columns = (/** @type {number} */ y, /** @type {string[]} */ texts) =>
    texts.forEach((text, index) => add(svg, "text", { x: width - 56 + 56 * index, y, "text-anchor": "end" }, text));
  columns(12, ["working", "blocked"]);
  plan.machines.forEach((_, machine) => {
    const [low, high] = [x(working[machine]), x(working[machine] + blocked[machine])];
    add(svg, "path", { class: "idle", d: box(left, x(makespan), top(machine), bar) });
    add(svg, "path", { class: "working", d: box(left, low, top(machine), bar) });
    add(svg, "path", { class: "blocked", d: box(low, high, top(machine), bar) });
    columns(top(machine) + bar / 2 + 4, [percent(working[machine]), percent(blocked[machine])]);
  });

  const [held, busiest] = [blocked, working].map((times) => times.indexOf(Math.max(...times)));
  const waits =
    blocked[held] > 0
      ? `${plan.machines[held]} is blocked the most, for ${percent(blocked[held])} of the time ` +
        `(${span(blocked[held])}): it holds finished work that ${plan.machines[held + 1]} cannot take yet.`
      : "No machine is ever blocked.";
  const works = `${plan.machines[busiest]} is the busiest, working ${percent(working[busiest])} of the time.`;
  byId("waits").textContent = `${waits} ${works}`;
}
