// The report beside the list. It is the page that she downloads, in a frame.

/** The sequence that the report speaks of. @type {number[] | null} */
let reported = null;
let reportTop = 0;

/** Loads the report of the sequence behind the old one, which stays in view until then. */
async function showReport() {
  const [sequence, number] = [shown.sequence, plan.search?.number];
  if (!isSame(sequence, reported)) {
    const src = `${address(`plans/${ID}/report.html`, sequenceQuery())}#top-${reportTop}`;
    const frame = Object.assign(document.createElement("iframe"), { name: "embedded", title: "The report", className: "loading", src });
    await new Promise((resolve) => byId("report").appendChild(frame).addEventListener("load", resolve));
    if (plan.state !== "ready" || plan.search?.number !== number) return frame.remove();
    while (frame.previousElementSibling) frame.previousElementSibling.remove();
    [frame.className, reported] = ["", sequence];
  }
  byId("report").classList.toggle("stale", !isSame(shown.sequence, reported));
}

function forgetReport() {
  reported = null;
  byId("report").querySelectorAll("iframe:not(.loading)").forEach((frame) => frame.remove());
}

addEventListener("message", ({ source, data }) => {
  if (!source || source !== byId("report").querySelector("iframe")?.contentWindow) return;
  if (data.hasFile) veil(invitation());
  reportTop = Math.round(Number(data.top ?? reportTop));
  if (data.picked) replaceSequence((reported = data.picked));
});

byId("switch").addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  byId("panes").dataset.shown = target.value;
  for (const button of byId("switch").children) button.ariaPressed = String(button === target);
});
