// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-web --lib`.

/**
 * A timetable on mean times. Its lists that are text are packed.
 */
export type Bars = {
/**
 * By position: when the job starts on its first machine, and when it leaves its last.
 */
spans: string,
/**
 * By lane: how many jobs it has, and then each one's position, which in the crew's lanes the machine follows.
 * Empty on a single line, where every lane has all jobs by position.
 */
turns: string,
/**
 * How many jobs of a lane, one after the other, share a bar.
 */
jobsPerBar: number,
/**
 * By lane and bar: the ends of its changeover, of its work and of its waiting, and then its three percentages.
 */
jobs: string,
/**
 * By position, sublot and machine: when it enters, starts, finishes and leaves. Empty if there is no room for them.
 */
sublots: string,
/**
 * By lane: the ends of each stretch in which work runs on through a stop.
 */
overruns: Array<string>,
/**
 * By list, in percent: working, changing over and blocked.
 */
loads: Array<[number, number, number]>, };

export type ColumnData = { name: string, texts: Array<string>, };

export type CriterionData = { name: string, isTime: boolean, };

/**
 * A single machine, one of a pool, or one of the crew.
 */
export type Lane = { name: string,
/**
 * As its list's.
 */
group: string,
/**
 * None for the crew.
 */
machine: number | null, };

/**
 * A machine, a pool or the crew.
 */
export type List = { name: string,
/**
 * The name of its stage, or the crew's. Empty on a single line.
 */
group: string,
/**
 * How its members share its work, if it has several.
 */
rule: string | null, };

export type OutlookData = { median: string, p95: string | null, chances: Array<string> | null, };

/**
 * Jobs and machines count from 0.
 */
export type ReportData = { jobs: Array<string>,
/**
 * What a job is called.
 */
noun: string, sublots: Array<number>,
/**
 * Empty if no job has a due date.
 */
due: Array<number | null>,
/**
 * The input's own.
 */
columns: Array<ColumnData>,
/**
 * By job: those that it waits for. Empty if none does.
 */
after: Array<Array<number>>,
/**
 * By job: its family. Empty if there are none, and on a single line.
 */
families: Array<string>,
/**
 * By job: a word for what the subject changes since an earlier plan. Empty without one.
 */
marks: Array<string>,
/**
 * By job: where its time goes in the subject, in a sentence; or nothing.
 */
reasons: Array<string>, machines: Array<string>,
/**
 * Whether each machine has a list of its own, and the shop is no single line.
 */
hasLists: boolean, lists: Array<List>, lanes: Array<Lane>,
/**
 * By machine: the family that it is set for at the start.
 */
setFor: Array<string | null>, capacities: Array<number>,
/**
 * Packed lists of stops.
 */
calendars: Array<string>,
/**
 * By machine.
 */
calendarOf: Array<number | null>,
/**
 * The length of one step of a packed time.
 */
tick: number, unit: string | null,
/**
 * 0 if the unit is unknown.
 */
unitSeconds: number, start: StartData | null, deadline: number | null, criteria: Array<CriterionData>, sequences: Array<SequenceData>, rules: Array<RuleData>,
/**
 * The place of the sequence that the page opens on.
 */
subject: number,
/**
 * The places of the sequence to run and of its sensible alternatives.
 */
sensible: Array<number>,
/**
 * The place of the current sequence.
 */
current: number,
/**
 * What the histograms span.
 */
range: [number, number],
/**
 * The best of each criterion, and the seconds that it took.
 */
progress: Array<[number, number, number]>, };

export type RuleData = { tag: string, values: Array<number>, };

/**
 * Its lists that are text are packed, and run by position.
 */
export type SequenceData = {
/**
 * What it is called in the page's address.
 */
id: string, label: string,
/**
 * A word for it on the chart, or empty.
 */
tag: string, order: string,
/**
 * By machine: the length of its list, and its jobs. Then a job and a machine for each changeover of the crew.
 */
lists: string | null,
/**
 * By criterion.
 */
values: Array<number>, intervals: Array<[number, number]>, p95: number | null, histogram: Array<number>,
/**
 * A digit for each job: 0 for safe, 1 for at risk, and 2 for late.
 */
risks: string | null, outlook: OutlookData | null, timetable: Bars | null, };

export type StartData = {
/**
 * From 1970, on the shop's clock.
 */
seconds: number, dated: boolean,
/**
 * When the clock is changed, in seconds from the start, and how many seconds it has been put forward by then.
 */
changes: Array<[number, number]>, };
