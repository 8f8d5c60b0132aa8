// As `http/app` of the coordinator writes and reads them.

export type PlanState = "draft" | "searching" | "ready";
export type NewPlan = { id: string };
export type PlanEntry = { id: string, name: string, createdAt: number, size: string | null, state: PlanState, isUpdate: boolean };
export type PlanList = { mayWrite: boolean, plans: PlanEntry[] };
export type Changes = { name: string, answers: Record<string, string>, sequence: number[], pins: number, search: number };
export type PlanStatus = {
  name: string, file: string, state: PlanState, mayWrite: boolean, remembered: boolean, isUpdate: boolean,
  earlier: { id: string, name: string } | null, failure: string | null, isOutdated: boolean,
  search: { number: number, size: string } | null, sequence: number[] | null, pins: number,
  progress: { share: number, seconds: number, secondsLeft: number | null, tried: number, hasWorkers: boolean, waiting: string, best: number[] | null } | null,
};
