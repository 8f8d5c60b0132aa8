// A search that is under way: how far it is, and the best that it has found.

const MORE_SECONDS = 30;
const TRAIL_HEIGHT = 280;

/** The seconds of search, and the best sequence's first criterion then. @type {number[][]} */
let trail = [];
let trailTitle = "";

/** Starts a search, or gives more time to the one that is under way. @param {number} [seconds] */
async function search(seconds) {
  await ask(`${API}/search`, { method: "POST", body: { seconds } });
  if (plan.state === "searching") return;
  history.replaceState(null, "", location.pathname);
  opened = "";
  await follow();
}

/** @param {Progress} progress */
async function showProgress({ share, seconds, secondsLeft, tried, hasWorkers, waiting, best }) {
  const isOver = share >= 1 || byId("stop").ariaDisabled === "true";
  const state = isOver ? "Checking the best sequences" : !hasWorkers || waiting ? "Waiting for a computer to search on" : "Searching";
  write(byId("search-state"), `${state}…`);
  const pace = [tried && `${count(tried)} sequences tried`, secondsLeft && !isOver && `about ${duration(Math.ceil(secondsLeft))} left`, waiting];
  write(byId("search-pace"), pace.filter(Boolean).join(" · "));
  byId("progress").setAttribute("value", String(share));
  if (best && !isSame(best, shown.sequence)) {
    shown.sequence = best;
    const figures = await askFigures(true);
    arrangeList();
    showFigures(figures);
    trail.push([seconds, figures.lead.value]);
    trailTitle = figures.lead.title;
  }
  if (trail.length) drawTrail(seconds, seconds + (secondsLeft ?? 0));
}

/** @param {number} seconds So far. @param {number} whole */
function drawTrail(seconds, whole) {
  const [svg, values] = [byId("trail-chart"), trail.map(([, value]) => value)];
  const { x, y } = plot(svg, { title: "Seconds of search", values: [0, whole] }, { title: trailTitle, values }, TRAIL_HEIGHT);
  const points = trail.map(([time, value]) => [x(time), y(value)]);
  add(svg, "path", { class: "curve", d: `${stairs(points)}H${x(seconds)}` });
  add(svg, "path", { class: "members", d: points.map((point) => `M${point.join(" ")}h0`).join("") });
}

byId("longer").addEventListener("click", () => inTurn(() => search(MORE_SECONDS)));
byId("again").addEventListener("click", () => inTurn(() => search(shown.pins > shown.line.running ? undefined : MORE_SECONDS)));
byId("stop").addEventListener("click", () => inTurn(async () => {
  await ask(`${API}/search`, { method: "DELETE" });
  byId("stop").ariaDisabled = "true";
  write(byId("search-state"), "Checking the best sequences…");
}));
