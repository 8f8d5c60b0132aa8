// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-proto --lib`.

export type BatchProgress = { runs: number, done: number, failed: number, };

/**
 * The workers and the recent submissions.
 */
export type Overview = {
/**
 * The coordinator's clock, in seconds since 1970.
 */
now: number,
/**
 * The newest first.
 */
submissions: Array<OverviewEntry>,
/**
 * How many others there are.
 */
omitted: number,
/**
 * Of mombo, on the coordinator.
 */
version: string, workers: Array<Worker>,
/**
 * Runs that wait for a thread, and solves that have none.
 */
queued: number,
/**
 * Rises when calls or fields are added.
 */
revision: number,
/**
 * The commit that the coordinator was built from.
 */
commit: string, };

/**
 * A submission, with what it has found.
 */
export type OverviewEntry = {
/**
 * A solve's merged front, as pairs of its goal's values.
 */
front: Array<[number, number]>, id: number, name: string, state: string,
/**
 * Why it failed.
 */
failure: string,
/**
 * In seconds since 1970, UTC.
 */
submitted_at: number, ended_at: number | null,
/**
 * The share of the work that is done, from 0 to 1.
 */
progress: number,
/**
 * At the pace so far; absent when there is none yet.
 */
seconds_left: number | null, evaluations: number,
/**
 * For a solve, its time of search. For a batch, the CPU time of the runs that are done.
 */
seconds: number,
/**
 * How many islands or runs are at work.
 */
running: number,
/**
 * One of these two is present.
 */
solve: SolveProgress | null, batch: BatchProgress | null,
/**
 * Tells it from any other that has had this id, as one may after a coordinator's state was lost.
 * Pass it on in every call that names the id.
 */
uid: string,
/**
 * Why nothing of it runs, if that is not just because the workers are busy.
 */
waiting: string, };

/**
 * What a worker runs on.
 */
export type Platform = {
/**
 * The worker's name: its host, unless it was given another.
 */
name: string,
/**
 * Of mombo.
 */
version: string, kernel: string, cpu: string,
/**
 * The commit that mombo was built from. Empty for a run that 0.1.0 made.
 */
commit: string, };

/**
 * Whether a solve is worth more, judged by its own progress.
 */
export type Prospect = {
/**
 * Whether four times its work so far would improve its front by 0.5 % or more. One that has ended needs Extend.
 */
more_time: string,
/**
 * That as a sentence, with the reason.
 */
time_finding: string,
/**
 * Whether more workers would give it a better front within its budget.
 */
more_workers: string,
/**
 * That in words, which follow on from `time_finding`.
 */
workers_finding: string,
/**
 * The share by which the last `work_share` of its work, a half or more, has lowered the front's values on the
 * searched scenarios. Both are absent until its work has doubled on the sample that it has now.
 */
gain: number | null, work_share: number | null, };

export type SolveProgress = {
/**
 * With its settings.
 */
algorithm: string,
/**
 * The most islands that searched at one time.
 */
islands: number, front_size: number, migrants_sent: number,
/**
 * Migrants that entered the archive of the island that received them.
 */
migrants_accepted: number,
/**
 * Its one or two criteria, such as "mean:tardiness".
 */
goal: Array<string>,
/**
 * How many scenarios it searches by now, as in Front.
 */
scenarios: number,
/**
 * The unit of its times. Empty if the instance states none, or for a stored solve that did not record it.
 */
unit: string,
/**
 * Absent if it has failed, or has ended without a front or under a release that did not record this.
 */
prospect: Prospect | null, };

export type Worker = { platform: Platform | null, threads: number,
/**
 * How many islands or runs it holds.
 */
running: number,
/**
 * The bytes that its tasks may take together. 0 if it has not said.
 */
memory_bytes: number, };
