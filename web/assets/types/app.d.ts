// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-app --lib`.

/**
 * Something that a page asks to have done.
 */
export type Action = { "kind": "rename", name: string, } | { "kind": "search", seconds: number | null, } | { "kind": "try", adjustment: Adjustment, } | { "kind": "adjust", adjustments: Array<Adjustment>, plan?: object, } | { "kind": "takeBack", label: string, } | { "kind": "undo" } | { "kind": "redo" } | Change;

/**
 * An action, with the version of the plan that she saw when she took it.
 */
export type ActionRequest = { version: number,
/**
 * A random number. A request that comes again with it is carried out once.
 */
key: number,
/**
 * Whose answers these are.
 */
browser: Browser | null, action: Action, };

/**
 * The plan that this one updates, against what happened.
 */
export type ActualView = { sentences: Array<string>,
/**
 * The headings come first.
 */
rows: Array<Array<string>>, correction: Array<AdjustmentView>, };

/**
 * One thing that is planned otherwise than her file says.
 */
export type Adjustment = { "workbook": object } | { "shop": object };

/**
 * One of her changes, in words and as an action takes it.
 */
export type AdjustmentView = { label: string, adjustment: Adjustment, };

/**
 * Each option that was given, with its text.
 */
export type Answers = Record<string, string>;

/**
 * The browser in which a planner works.
 */
export type Browser = {
/**
 * The random word under which its answers are remembered, or nothing.
 */
id: string,
/**
 * Its time zone, such as `Europe/Berlin`.
 */
zone: string, };

/**
 * One step from a version of a plan to the next.
 *
 * It says what she meant, and names jobs, so that it can also be made on a version that a colleague has changed.
 * A `list` is a machine's number from 0, and a single line has list 0 alone.
 */
export type Change = { "kind": "answer", answers?: Answers, columns?: Array<ColumnAnswer>, } | { "kind": "move", job: string, list: number, before: string | null, } | { "kind": "pin", job: string, list: number, isPinned: boolean, } | { "kind": "take", plan: object, job?: string, } | { "kind": "reset" };

/**
 * What a sheet or a column is, in the pieces that the page has a choice for.
 */
export type ColumnAnswer = {
/**
 * Empty for a file of one table.
 */
sheet: string,
/**
 * None for the sheet itself.
 */
column: string | null,
/**
 * A word in the column's cells, if it is about that.
 */
word: string | null,
/**
 * Empty to take the answer back, and for a column that the reader has not come to.
 */
role: string,
/**
 * The machine that the role is about, if any.
 */
machine: string,
/**
 * Empty for whatever the file states.
 */
unit: string, };

export type ColumnView = { letters: string, heading: string, cells: Array<string>,
/**
 * Its range, as it was read.
 */
values: string, isUsed: boolean, answer: ColumnAnswer,
/**
 * The unit that holds while the answer has none.
 */
statedUnit: string | null, source: Source,
/**
 * What is in doubt.
 */
question: string | null, };

export type DelayView = { kind: string, text: string, share: number, };

/**
 * Where a job's time goes.
 */
export type DelaysView = {
/**
 * None if the shop is too large to tell.
 */
sentence: string | null,
/**
 * The longest first.
 */
parts: Array<DelayView>, };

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
 * The answers that stand above no column.
 */
given: Array<GivenAnswer>,
/**
 * Whether answers were taken from an earlier file.
 */
isRemembered: boolean,
/**
 * How she would get the answers about sheets and columns in a file, if there are any.
 */
saving: string | null,
/**
 * What a sheet could be.
 */
parts: Array<Offer>, sheets: Array<SheetView>,
/**
 * How many questions are open.
 */
questions: number,
/**
 * Those of them that stand above no column.
 */
otherQuestions: Array<QuestionView>, problem: Problem | null, reading: ReadingView | null,
/**
 * Whether an earlier plan can be held against it.
 */
hasActualTimes: boolean, };

/**
 * A file that is no table has no orders and no products. Names are as a change must spell them.
 */
export type EntriesView = {
/**
 * With those that are done or on hold.
 */
orders: Array<OrderView>, products: Array<ProductView>, machines: Array<string>,
/**
 * A name that no order has.
 */
freeName: string,
/**
 * Whether moments are dates, and not times from the start.
 */
isDated: boolean, hasActualTimes: boolean,
/**
 * What a download with her changes lacks.
 */
lostInWriting: string, };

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
 * What it takes to have a job on time.
 */
export type ExpeditedView = { sentence: string, isPossible: boolean,
/**
 * Unless it is the one that she has.
 */
plan: object | null, };

/**
 * A plan's lists, and what they give beside the recommended ones. Jobs and lists count from 0.
 */
export type FiguresView = { lists: Array<ListView>,
/**
 * The job and the machine of each changeover that the crew makes, in turn.
 */
crew: Array<[number, number]>, isRecommended: boolean, key: Array<KeyFigureView>, lead: FirstCriterion, lateness: string | null,
/**
 * Empty for the recommended plan.
 */
changes: Array<Difference>,
/**
 * Just after an adjustment, a sentence for each risk that jobs have come to by it.
 */
effect: Array<string> | null,
/**
 * By job.
 */
outlooks: Array<OutlookView>, isEstimate: boolean,
/**
 * The changes that were tried, and cannot be made.
 */
refused: Array<RefusedChange>,
/**
 * With unsaved changes, the key by which this plan's files can be asked for.
 */
preview: number | null, };

export type FirstCriterion = { title: string, value: number, };

export type GivenAnswer = { label: string,
/**
 * This and the next are the change that takes it back.
 */
answers: Answers, columns: Array<ColumnAnswer>, };

export type GoalOption = { goal: string, label: string, note: string, };

export type JobView = {
/**
 * What a change calls it.
 */
id: string, name: string, detail: string, due: string | null,
/**
 * The lists of the machines that cannot make it.
 */
barred: Array<number>, };

/**
 * The jobs and the lists of a plan. Both count from 0.
 */
export type JobsView = {
/**
 * What a job is called.
 */
noun: string,
/**
 * What a plan is called: on a single line, a sequence.
 */
plan: string, start: string | null, jobs: Array<JobView>,
/**
 * The name of each list's machine or pool. A single line has one list, with an empty name.
 */
lists: Array<string>, stages: Array<StageView>,
/**
 * What the crew is called, if there is one.
 */
crew: string | null, entries: EntriesView, };

export type KeyFigureView = { title: string, value: string, note: string,
/**
 * Just after an adjustment, the value before it.
 */
was: string | null, };

export type ListView = { jobs: Array<number>,
/**
 * How many of the first the workbook holds there.
 */
fixed: number,
/**
 * How many she has pinned behind those.
 */
pins: number, };

/**
 * Something that a sheet or a column could be.
 */
export type Offer = { name: string, label: string,
/**
 * The usual ones.
 */
units: Array<string>,
/**
 * Whether it may name a machine, as a setup does.
 */
takesMachine: boolean, };

export type OrderView = { name: string, due: string | null, quantity: number | null, unit: string | null, status: string, };

export type OutlookView = { done: string,
/**
 * 0 for safe, 1 for at risk, and 2 for late.
 */
risk: number, chance: string | null,
/**
 * The list on which it has another place than in the earlier plan, and that place.
 */
moved: [number, number] | null,
/**
 * Each list that it was not on in the earlier plan, and the machine that it had there.
 */
machineChanges: Array<[number, string]>, isNew: boolean, };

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
export type PlanStatus = { version: number,
/**
 * What made that version.
 */
lastChange: string,
/**
 * The change that Undo would take back.
 */
undo: string | null,
/**
 * The change that Redo would make again.
 */
redo: string | null, name: string, file: string, state: PlanState, mayWrite: boolean,
/**
 * Whether it has yet to hear of a browser's time zone and remembered answers.
 */
awaitsBrowser: boolean, isUpdate: boolean,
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
isOutdated: boolean, progress: SearchProgress | null, adjustments: Array<AdjustmentView>,
/**
 * Those of the plan that it updates which it lacks.
 */
earlierAdjustments: Array<AdjustmentView>, };

/**
 * A version of a plan, with changes that are only tried: they are being dragged, or are not saved yet.
 */
export type Preview = {
/**
 * The version that the page shows.
 */
version: number, changes: Array<Change>,
/**
 * Whether the figures are to come at once and roughly.
 */
isEstimate: boolean, };

/**
 * An error as the page shows it.
 */
export type Problem = { place: string | null, cause: string, help: string, remedies: Array<Remedy>, excerpt: ExcerptView | null, };

export type ProductView = { name: string, unit: string | null, };

/**
 * A question about a word, or about how cells are written.
 */
export type QuestionView = { text: string,
/**
 * The option that answers it.
 */
option: string,
/**
 * Each has a text for that option, and a label. The first is the likely one.
 */
choices: Array<[string, string]>,
/**
 * For an answer that is typed, what comes before it in the option's text.
 */
lead: string | null, };

/**
 * A date that can be promised, and all that takes it into the plan.
 */
export type QuoteView = { date: string, sentence: string, adjustment: Adjustment, plan: object, };

export type ReadingView = { size: string,
/**
 * The notes that bear on the answer.
 */
cautions: Array<string>,
/**
 * All else that was read. Each has a label and a text.
 */
facts: Array<[string, string]>, start: string | null, timeZone: string | null, goal: string, goals: Array<GoalOption>, spread: number | null, badDay: number, orderVariation: number,
/**
 * How many changeovers can be made at once; 0 if none needs a crew.
 */
crew: number, deadline: string | null,
/**
 * How long a search would take, if one can be made.
 */
seconds: number | null, };

export type RefusedChange = {
/**
 * Among the changes that were tried.
 */
place: number, reason: string, };

/**
 * An option that an error's remedy names.
 */
export type Remedy = { option: string, label: string,
/**
 * Each has a value and a label. Without any, the value is typed.
 */
choices: Array<[string, string]>, example: string, };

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
 * The best plan so far.
 */
best: object | null, };

export type SheetView = { name: string, isHidden: boolean, isUsed: boolean,
/**
 * Whether it has the orders or their times.
 */
isChief: boolean, answer: ColumnAnswer, source: Source,
/**
 * What is in doubt.
 */
question: string | null,
/**
 * Those that its columns can have.
 */
roles: Array<Offer>,
/**
 * Those that have a column here.
 */
machines: Array<string>, columns: Array<ColumnView>,
/**
 * How many columns are not shown.
 */
more: number, };

export type ShownSearch = {
/**
 * The plan's version while it ran.
 */
version: number, size: string,
/**
 * The jobs whose pins it could not keep.
 */
lostPins: Array<string>,
/**
 * The sentence about the batch sizes that were chosen.
 */
batches: string | null,
/**
 * Whether the shop has been adjusted since it was searched.
 */
isCarriedOver: boolean,
/**
 * The suggestion that it tries.
 */
tried: string | null, };

/**
 * Where a choice comes from.
 */
export type Source = "file" | "asked" | "answered" | "remembered";

/**
 * Lists between which a job can move.
 */
export type StageView = { name: string, lists: Array<number>, };

/**
 * Something that would help.
 */
export type SuggestionView = { sentence: string, adjustment: Adjustment, };
