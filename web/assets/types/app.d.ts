// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-app --lib`.

/**
 * Each option that was given, with its text.
 */
export type Answers = Record<string, string>;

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

export type TableView = { name: string, columns: Array<ColumnView>,
/**
 * How many columns are not shown.
 */
more: number, };
