// The report beside the list. It is the page that she downloads, in a frame.

import { byId } from "../common/dom.js";
import { setOverlay } from "../common/upload.js";
import { fileUrl } from "./api.js";
import { replaceSequence } from "./arrangement.js";
import { invitation } from "./header.js";
import { isSame, shown, state, subscribe, update } from "./state.js";

const pane = byId("report");

/** How far she has scrolled in the frame. The next report opens there. */
let scrollTop = 0;

/** Loads the report of the sequence behind the old one, which stays in view until then. */
export async function loadReport() {
  const [{ sequence }, { jobs }] = [shown(), state];
  if (isSame(sequence, state.reported)) return;
  const src = `${fileUrl("report.html", sequence)}#top-${scrollTop}`;
  const frame = Object.assign(document.createElement("iframe"), { name: "embedded", title: "The report", className: "loading", src });
  await new Promise((resolve) => pane.appendChild(frame).addEventListener("load", resolve));
  // A search has begun meanwhile.
  if (state.jobs !== jobs) return frame.remove();
  while (frame.previousElementSibling) frame.previousElementSibling.remove();
  frame.className = "";
  update({ reported: sequence });
}

subscribe(() => [state.jobs], () => pane.querySelector("iframe:not(.loading)")?.remove());
subscribe(() => [shown(), state.reported], () => pane.classList.toggle("stale", !isSame(shown().sequence, state.reported)));

// `report/embedded.js` sends these.
addEventListener("message", ({ source, data }) => {
  if (!source || source !== pane.querySelector("iframe")?.contentWindow) return;
  if (data.hasFile) setOverlay(invitation());
  scrollTop = Math.round(Number(data.top ?? scrollTop));
  if (data.picked) {
    update({ reported: data.picked });
    replaceSequence(data.picked);
  }
});
