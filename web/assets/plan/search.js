// A search that is under way: how far it is, and the best that it has found. Also the button for another search.

import { addSvg, dots, plot, stairs } from "../common/chart.js";
import { byId, setText } from "../common/dom.js";
import { formatCount, formatDuration } from "../common/format.js";
import { oneAtATime } from "../common/presses.js";
import { runAction } from "../common/request.js";
import { api } from "./api.js";
import { shown, state, subscribe, update } from "./state.js";
import { submit } from "./sync.js";

const MORE_SECONDS = 30;
const TRAIL_HEIGHT = 280;

/** Shows the parts for a search that is under way, or else those for its result. */
function showPhase() {
  const isReady = state.plan.state === "ready";
  byId("searching").hidden = byId("trail").hidden = isReady;
  byId("standing").hidden = byId("report").hidden = byId("tools").hidden = !isReady;
  byId("trail-chart").replaceChildren();
}

function showProgress() {
  if (!state.plan.progress) return;
  const { share, seconds, secondsLeft, tried, hasWorkers, waiting } = state.plan.progress;
  const isOver = share >= 1 || state.isStopping;
  const activity = isOver ? `Checking the best ${state.jobs.plan}s` : !hasWorkers || waiting ? "Waiting for a computer to search on" : "Searching";
  const trial = state.plan.search?.tried;
  setText(byId("search-state"), `${activity}…${trial ? ` On trial: ${trial}.` : ""}`);
  const pace = [tried && `${formatCount(tried)} ${state.jobs.plan}s tried`, secondsLeft && !isOver && `about ${formatDuration(Math.ceil(secondsLeft))} left`, waiting];
  setText(byId("search-pace"), pace.filter(Boolean).join(" · "));
  byId("progress").setAttribute("value", String(share));
  byId("stop").ariaDisabled = String(state.isStopping);
  if (state.trail.length) drawTrail(seconds, seconds + (secondsLeft ?? 0));
}

/** @param {number} seconds So far. @param {number} whole */
function drawTrail(seconds, whole) {
  const svg = byId("trail-chart");
  const up = { title: state.figures?.lead.title ?? "", values: state.trail.map(([, value]) => value) };
  const { x, y } = plot(svg, { title: "Seconds of search", values: [0, whole] }, up, TRAIL_HEIGHT);
  const points = state.trail.map(([time, value]) => [x(time), y(value)]);
  addSvg(svg, "path", { class: "curve", d: `${stairs(points)}H${x(seconds)}` });
  addSvg(svg, "path", { class: "members", d: dots(points) });
}

function extendTrail() {
  const { figures, plan: { progress } } = state;
  if (figures && progress) update({ trail: [...state.trail, [progress.seconds, figures.lead.value]] });
}

/** The pins that are hers, and not the workbook's. */
function ownPins() {
  return shown().reduce((sum, { pins }) => sum + pins, 0);
}

/** Whether the next search has another task than the last, and so takes the plan's own time. */
function isAfresh() {
  return ownPins() > 0 || Boolean(state.plan.search?.isCarriedOver);
}

function showSearchButton() {
  const [pins, plain] = [ownPins(), isAfresh() ? "Search again" : `Search ${MORE_SECONDS} s longer`];
  setText(byId("again"), pins ? `Search around ${pins === 1 ? "the pin" : `${pins} pins`}` : plain);
  byId("again").classList.toggle("primary", isAfresh());
}

subscribe(() => [state.jobs], showPhase);
subscribe(() => [state.figures], extendTrail);
subscribe(() => [state.plan, state.isStopping, state.trail], showProgress);
subscribe(() => [state.jobs, ownPins()], showSearchButton);

byId("longer").addEventListener("click", () => runAction(() => api.extend(MORE_SECONDS)));
byId("again").addEventListener("click", oneAtATime(() => submit({ kind: "search", seconds: isAfresh() ? null : MORE_SECONDS })));
byId("stop").addEventListener("click", () => runAction(async () => {
  const { version } = state;
  await api.stop();
  if (version === state.version) update({ isStopping: true });
}));
