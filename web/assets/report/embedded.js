// The report in the app's frame. They tell each other which plan and which job are picked, and how far the reader has scrolled.
// In their messages, jobs and machines count from 1, and the job 0 is none.

/** @import { Picked } from "./data.js" */

export const IS_EMBEDDED = parent !== window && window.name === "embedded";
document.documentElement.classList.toggle("embedded", IS_EMBEDDED);

/** The frame is sandboxed, and cannot name its parent's origin. Only the app may frame it. @param {Picked} picked */
export function tellPick({ turns, lists }) {
  const numbered = (/** @type {number[]} */ list) => list.map((index) => index + 1);
  const picked = turns.map(({ job }) => job + 1);
  parent.postMessage({ picked, lists: lists?.machines.map(numbered), crew_list: lists?.crew.map(numbered) }, "*");
}

/** Says which job the reader has picked, and on which machine. @param {number} job -1 for none. @param {number} machine */
export function tellJob(job, machine) {
  if (IS_EMBEDDED) parent.postMessage({ job: job + 1, machine: machine + 1 }, "*");
}

/**
 * The app loads a new report for each plan. It opens where the last was left, and with the same job picked.
 * @param {(job: number) => void} showJob Takes -1 for none.
 */
export function followApp(showJob) {
  const [, top, job] = location.hash.match(/^#top-(\d+)(?:-job-(\d+))?/) ?? [];
  if (job) showJob(Number(job) - 1);
  scrollTo(0, Number(top ?? 0));
  addEventListener("message", ({ source, data }) => source === parent && Number.isInteger(data.job) && showJob(data.job - 1));
  addEventListener("scroll", () => parent.postMessage({ top: scrollY }, "*"), { passive: true });
  // A file that is dropped on the frame is meant for the app.
  addEventListener("dragenter", ({ dataTransfer }) => dataTransfer?.types.includes("Files") && parent.postMessage({ hasFile: true }, "*"));
}
