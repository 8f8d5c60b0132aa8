// The charts of figures: the front, the makespan's distribution and the search's progress.

const CHART_HEIGHT = 250;

/**
 * Starts a chart of `ys` against a horizontal axis that the caller draws.
 * @param {string} id @param {number[]} ys @param {string} title
 */
function plot(id, ys, title, height = CHART_HEIGHT) {
  const { svg, width } = blank(id, height);
  const [top, bottom] = [24, height - 40];
  const y = roomyScale(ys, bottom, top);
  const [left, right] = [yAxisWidth(y), width - 12];
  yAxis(svg, y, left, right, withUnit(title));
  return { svg, width, y, left, right, top, bottom };
}

/** @param {number} picked */
function drawFront(picked) {
  const { orders } = plan;
  // A current order that lies far off squeezes the front into a corner.
  const omitted = document.querySelector("#closer:checked") && picked !== plan.current ? plan.current : null;
  const shown = orders.filter((_, index) => index !== omitted);
  const stds = shown.flatMap((order) => order.stdInterval ?? [order.std]);
  const { svg, width, y, left, right, top, bottom } = plot("front", stds, "Standard deviation");
  const x = roomyScale(shown.flatMap((order) => order.meanInterval ?? [order.mean]), left, right);
  xAxis(svg, x, numberTicks(x, 56), top, bottom, withUnit("Average time to finish"));

  const front = orders.filter((_, index) => index !== plan.current).sort((a, b) => a.mean - b.mean);
  add(svg, "polyline", { class: "trail", points: front.map(({ mean, std }) => `${x(mean)},${y(std)}`).join(" ") });
  const { mean, std, meanInterval, stdInterval } = orders[picked];
  if (meanInterval && stdInterval) {
    const across = `M${x(meanInterval[0])} ${y(std)}H${x(meanInterval[1])}`;
    add(svg, "path", { class: "whisker", d: `${across}M${x(mean)} ${y(stdInterval[0])}V${y(stdInterval[1])}` });
  }

  const drawPoint = (/** @type {number} */ index) => {
    const order = orders[index];
    const [cx, cy] = [x(order.mean), y(order.std)];
    const point = add(svg, "g", {
      class: index === plan.current ? "point current" : "point",
      role: "radio",
      tabindex: index === picked ? 0 : -1,
      "aria-checked": String(index === picked),
      "data-order": index,
    });
    add(point, "title", {}, `${order.label}: ${span(order.mean)} on average, standard deviation ${span(order.std)}`);
    const r = index === picked ? 7 : orders.length > 20 ? 3.5 : 5;
    if (index === plan.current) add(point, "path", { class: "mark", d: box(cx - r, cx + r, cy - r, 2 * r) });
    else add(point, "circle", { class: "mark", cx, cy, r });
  };
  // The picked point goes last, so that none hides it.
  orders.forEach((_, index) => index === picked || index === omitted || drawPoint(index));
  drawPoint(picked);
  for (const order of shown.filter(({ tag }) => tag)) {
    const below = order === orders[plan.current ?? -1];
    label(svg, order.tag, x(order.mean), y(order.std) + (below ? 18 : -10), width, 8);
  }
}

/** @param {number} picked */
function drawSpread(picked) {
  const { svg, width } = blank("spread", CHART_HEIGHT);
  const [top, bottom] = [40, CHART_HEIGHT - 40];
  const [from, to] = plan.range;
  const x = scale(from, to, 12, width - 12);
  const drawn = [picked, plan.current ?? picked].flatMap((index) => plan.orders[index].histogram);
  const y = scale(0, Math.max(...drawn), bottom, top);
  xAxis(svg, x, timeTicks(x), top, bottom, plan.start ? "Finishing time" : withUnit("Time to finish"));

  const drawHistogram = (/** @type {number} */ index, /** @type {string} */ style) => {
    const counts = plan.orders[index].histogram;
    const steps = counts.map((count, bin) => `V${y(count)}H${x(from + ((to - from) * (bin + 1)) / counts.length)}`);
    add(svg, "path", { class: style, d: `M${x(from)} ${bottom}${steps.join("")}V${bottom}` });
  };
  if (plan.current !== null && plan.current !== picked) drawHistogram(plan.current, "area current");
  drawHistogram(picked, "area");

  markDeadline(svg, x, bottom, width);
  const { p95 } = plan.orders[picked];
  if (p95 === null) return;
  add(svg, "line", { class: "sure", x1: x(p95), x2: x(p95), y1: 20, y2: bottom });
  const limit = plan.deadline !== null && plan.deadline > p95 ? Math.min(width, x(plan.deadline)) : width;
  label(svg, "19 times in 20", x(p95), 31, limit);
}

/** @param {Element} svg @param {Scale} x @param {number} bottom @param {number} width */
function markDeadline(svg, x, bottom, width) {
  const { deadline } = plan;
  if (deadline === null || deadline < x.from || deadline > x.to) return;
  add(svg, "line", { class: "deadline", x1: x(deadline), x2: x(deadline), y1: 2, y2: bottom });
  label(svg, "Deadline", x(deadline), 11, width);
}

/** The best figure so far, against time on a logarithmic axis. @param {"mean" | "std"} figure @param {string} title */
function drawProgress(figure, title) {
  const { progress } = plan;
  const values = progress.map((step) => step[figure]);
  const { svg, y, left, right, top, bottom } = plot(`progress-${figure}`, values, title, 190);
  const powers = progress.map(({ seconds }) => Math.log10(Math.max(seconds, 1e-5)));
  const x = scale(Math.floor(powers[0]), Math.max(...powers), left, right);
  const ticks = multiples(x.from, x.to, 1).map((value) => {
    return { value, text: value < 0 ? `${number(10 ** (value + 3))} ms` : `${number(10 ** value)} s` };
  });
  xAxis(svg, x, ticks, top, bottom, "Time spent searching");
  const steps = values.map((value, index) => `H${x(powers[index])}V${y(value)}`);
  add(svg, "path", { class: "curve", d: `M${x(powers[0])} ${y(values[0])}${steps.join("")}` });
}
