// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-app --lib`.

/**
 * Each option that was given, with its text.
 */
export type Answers = Record<string, string>;

/**
 * What a planner changes in a plan. Whatever is left out stays.
 */
export type Changes = { name?: string,
/**
 * An empty text takes an answer back.
 */
answers?: Answers,
/**
 * With jobs from 1.
 */
sequence?: Array<number>, pins?: number,
/**
 * The number of the search that the sequence and the pins are for.
 */
search?: number, };

/**
 * A button, and the change to the answers that it makes.
 */
export type Choice = { label: string, answers: Answers, };

export type ColumnView = { letters: string, heading: string, role: string, isMachine: boolean, isUsed: boolean, values: string, cells: Array<string>, change: Choice | null, };

export type Difference = { name: string,
/**
 * -1 for better, 0 for the same, and 1 for worse.
 */
sign: number, amount: string, };

/**
 * All that the page shows of a draft.
 */
export type DraftView = { answers: Answers,
/**
 * The answers about how to read the file.
 */
given: Array<GivenAnswer>, problem: Problem | null, reading: ReadingView | null, };

/**
 * The cells around the one at fault.
 */
export type ExcerptView = {
/**
 * Each column's letters.
 */
columns: Array<string>,
/**
 * Each row's number and cells.
 */
rows: Array<[number, Array<string>]>,
/**
 * The cell's place among those rows and columns.
 */
cell: [number, number], };

/**
 * An option that has no few values to choose from, and so is typed.
 */
export type Field = { name: string, label: string, example: string | null, };

/**
 * What a sequence gives, beside the recommended one.
 */
export type FiguresView = { sequence: Array<number>, key: Array<KeyFigureView>, lead: FirstCriterion, lateness: string | null,
/**
 * Empty for the recommended sequence.
 */
changes: Array<Difference>,
/**
 * By position.
 */
turns: Array<OutlookView>, isEstimate: boolean, };

export type FirstCriterion = { title: string, value: number, };

export type GivenAnswer = { name: string, label: string, text: string, };

export type GoalOption = { goal: string, label: string, note: string, };

export type JobView = { name: string, detail: string, due: string | null, };

/**
 * What is known of the jobs whatever the sequence. A sequence counts them from 1.
 */
export type JobsView = {
/**
 * What a job is called.
 */
noun: string, start: string | null, jobs: Array<JobView>,
/**
 * How many are running, and so stay at the front.
 */
running: number, recommended: Array<number> | null, };

export type KeyFigureView = { title: string, value: string, note: string, };

export type OutlookView = { done: string,
/**
 * 0 for safe, 1 for at risk, and 2 for late.
 */
risk: number, chance: string | null,
/**
 * Its place in the earlier plan, from 1.
 */
movedFrom: number | null, isNew: boolean, };

/**
 * A plan in the list.
 */
export type PlanEntry = { id: string, name: string,
/**
 * In seconds since 1970.
 */
createdAt: number | null, size: string | null, state: PlanState, isUpdate: boolean, };

/**
 * The way to a plan.
 */
export type PlanLink = { id: string, name: string, };

/**
 * All that the list of plans shows.
 */
export type PlanList = {
/**
 * Whether the caller's token may change anything.
 */
mayWrite: boolean,
/**
 * False if the plans are deleted when mombo stops.
 */
isKept: boolean,
/**
 * The newest first.
 */
plans: Array<PlanEntry>, };

/**
 * Where a plan is in its life.
 */
export type PlanState = "draft" | "searching" | "ready" | "damaged";

/**
 * Where one plan stands.
 */
export type PlanStatus = { name: string, file: string, state: PlanState, mayWrite: boolean,
/**
 * Whether answers were taken from an earlier file.
 */
remembered: boolean, isUpdate: boolean,
/**
 * The plan that it updates, unless that has been deleted.
 */
earlier: PlanLink | null,
/**
 * Why the last search gave no result.
 */
failure: string | null, search: ShownSearch | null,
/**
 * Whether the answers have changed since that search.
 */
isOutdated: boolean, progress: SearchProgress | null,
/**
 * The sequence that she has settled on in the place of the result's.
 */
sequence: Array<number> | null, pins: number, };

/**
 * An error as the page shows it.
 */
export type Problem = { place: string | null, cause: string, help: string,
/**
 * Whether an answer settles it. Where the reader has only a way around the fault, the cell is better mended.
 */
isQuestion: boolean, choices: Array<Choice>, fields: Array<Field>, excerpt: ExcerptView | null, };

export type ReadingView = { size: string,
/**
 * Each has a label and a text.
 */
facts: Array<[string, string]>, tables: Array<TableView>, start: string | null, goal: string, goals: Array<GoalOption>, spread: number | null, deadline: string | null,
/**
 * How long a search would take, if one can be made.
 */
seconds: number | null, };

/**
 * How far a search has come.
 */
export type SearchProgress = {
/**
 * From 0 to 1.
 */
share: number,
/**
 * For how long it has searched.
 */
seconds: number,
/**
 * At the pace so far.
 */
secondsLeft: number | null,
/**
 * How many sequences it has tried.
 */
tried: number,
/**
 * Whether any worker is attached.
 */
hasWorkers: boolean,
/**
 * Why no worker can take it, or else empty.
 */
waiting: string,
/**
 * The best sequence so far, with jobs from 1.
 */
best: Array<number> | null, };

export type ShownSearch = { number: number, size: string, };

export type TableView = { name: string, columns: Array<ColumnView>,
/**
 * How many columns are not shown.
 */
more: number, };
