// The report in the app's frame. They tell each other which sequence is picked, and how far the reader has scrolled.

/** @import { Picked } from "./data.js" */

export const IS_EMBEDDED = parent !== window && window.name === "embedded";
document.documentElement.classList.toggle("embedded", IS_EMBEDDED);

/** The frame is sandboxed, and cannot name its parent's origin. Only the app may frame it. @param {Picked} picked */
export function tellPick({ turns }) {
  parent.postMessage({ picked: turns.map(({ job }) => job + 1) }, "*");
}

/** The app loads a new report for each sequence, and it opens where the last was left. */
export function keepPlace() {
  scrollTo(0, Number(location.hash.replace("#top-", "")) || 0);
  addEventListener("scroll", () => parent.postMessage({ top: scrollY }, "*"), { passive: true });
  // A file that is dropped on the frame is meant for the app.
  addEventListener("dragenter", ({ dataTransfer }) => dataTransfer?.types.includes("Files") && parent.postMessage({ hasFile: true }, "*"));
}
