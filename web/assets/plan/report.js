// The report beside the lists. It is the page that she downloads, in a frame.

import { byId } from "../common/dom.js";
import { setOverlay } from "../common/upload.js";
import { fileUrl } from "./api.js";
import { rearrange } from "./arrangement.js";
import { reveal } from "./finding.js";
import { invitation } from "./upload.js";
import { shown, state, subscribe } from "./state.js";
/** @import { FiguresView, ListView } from "../types/app.js" */

const pane = byId("report");

/** How far she has scrolled in the frame, and the job that is marked there, from 1. The next report opens with both. */
let [scrollTop, marked] = [0, 0];
/** The lists that the frame shows, as text. */
let reported = "";

/** @param {readonly Pick<ListView, "jobs">[]} lists */
function textOf(lists) {
  return lists.map(({ jobs }) => jobs.join()).join(" ");
}

function frameWindow() {
  return pane.querySelector("iframe")?.contentWindow;
}

function showStale() {
  pane.classList.toggle("stale", textOf(shown()) !== reported);
}

/** Loads the report of some figures behind the old one, which stays in view until then. @param {FiguresView & {version: number}} figures */
export async function loadReport(figures) {
  const [lists, { jobs }] = [textOf(figures.lists), state];
  if (lists === reported) return;
  const src = `${fileUrl("report.html", figures)}#top-${scrollTop}${marked ? `-job-${marked}` : ""}`;
  const frame = Object.assign(document.createElement("iframe"), { name: "embedded", title: "The report", className: "loading", src });
  await new Promise((resolve) => pane.appendChild(frame).addEventListener("load", resolve));
  // A search has begun meanwhile.
  if (state.jobs !== jobs) return frame.remove();
  while (frame.previousElementSibling) frame.previousElementSibling.remove();
  frame.className = "";
  reported = lists;
  showStale();
}

/** Has the chart show a job's way. @param {number} job */
export function markInReport(job) {
  marked = job + 1;
  frameWindow()?.postMessage({ job: marked }, "*");
}

/** The same, and takes the eye and the keyboard there. @param {number} job */
export function showInChart(job) {
  markInReport(job);
  pane.scrollIntoView({ block: "nearest" });
  frameWindow()?.focus();
}

/** She has picked another plan in the report, which counts its jobs from 1. @param {{picked: number[], lists?: number[][], crew_list?: number[][]}} message */
function takePicked({ picked, lists, crew_list }) {
  reported = textOf((lists ?? [picked]).map((jobs) => ({ jobs: jobs.map((job) => job - 1) })));
  rearrange({ kind: "take", plan: { sequence: picked, lists, crew_list } });
}

subscribe(() => [state.jobs], () => {
  pane.querySelector("iframe:not(.loading)")?.remove();
  [reported, marked] = ["", 0];
});
// A frame that was asked for while mombo was away holds the browser's own complaint.
subscribe(() => [state.isCutOff], () => (reported = state.isCutOff ? reported : ""));
subscribe(() => [shown()], showStale);

// `report/embedded.js` sends these.
addEventListener("message", ({ source, data }) => {
  if (!source || source !== frameWindow()) return;
  if (data.hasFile) setOverlay(invitation());
  scrollTop = Math.round(Number(data.top ?? scrollTop));
  if (data.picked) takePicked(data);
  if (data.job !== undefined && data.job !== marked) {
    marked = Number(data.job);
    if (marked) reveal(marked - 1);
  }
});
