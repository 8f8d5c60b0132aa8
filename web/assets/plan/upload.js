// Bringing a mended or an updated workbook to the plan's page.

import { RequestError, urlOf } from "../common/request.js";
import { acceptFiles, openPlan, upload } from "../common/upload.js";
import { ID } from "./api.js";
import { state } from "./state.js";
import { allSaved } from "./sync.js";

/** What dropping a file would do, or nothing if none is wanted. */
export function invitation() {
  const { plan } = state;
  if (!plan.mayWrite || plan.state === "searching") return "";
  return plan.state === "draft" ? "Drop it to take the place of this file" : "Drop the updated workbook, to plan again and see what moves";
}

/** A file takes the place of a draft's. On a plan that is made it begins a new one, so that the old is kept. @param {File} file */
async function takeFile(file) {
  if (state.unsaved.length && (state.newer || state.isCutOff)) throw new RequestError("Your changes are not saved yet. Bring the file once they are.", 0);
  if (state.unsaved.length) await allSaved();
  const isDraft = state.plan.state === "draft";
  const id = await upload(file, { earlier: ID, version: String(state.version) });
  if (isDraft) location.replace(urlOf(`plans/${id}`));
  else openPlan(id);
}

acceptFiles(invitation, takeFile);
