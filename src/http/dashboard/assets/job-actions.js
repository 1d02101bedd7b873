// What can be done with a job beside looking at it.

import { Refusal, call, jobPath, json, submit } from "./api.js";
import { element, showDialog } from "./dom.js";

/** Gains come ever more slowly, so a longer search must be several times as long to show any. */
const LONGER_BY = 3;
const LEAST_LONGER_S = 30;

/**
 * The job's request, without the layout that it started from, which fits no other input.
 * @param {string} id
 * @param {AbortSignal} [signal]
 * @returns {Promise<import("./api.js").JobRequest>}
 */
export async function requestOf(id, signal) {
  return { ...(await json(`${jobPath(id)}/request`, { signal })), start_from: undefined };
}

/**
 * Starts a job that goes on from this one's layout.
 * @param {string} id
 */
export async function searchLonger(id) {
  const request = { ...(await requestOf(id)), start_from: { job: id }, effort: "best" };
  const seconds = Math.max(LEAST_LONGER_S, LONGER_BY * (request.time_limit_s ?? 0));
  try {
    await submit({ ...request, time_limit_s: seconds });
  } catch (error) {
    // Only its refusal tells the service's cap.
    const cause = error instanceof Refusal && error.errors.find(({ pointer }) => pointer === "/time_limit_s");
    const cap = cause && /[\d.]+(?= seconds)/.exec(cause.detail);
    if (!cap) throw error;
    await submit({ ...request, time_limit_s: Number(cap[0]) });
  }
}

/** @param {string} id */
export async function deleteJob(id) {
  const warning = element("p", {}, "Its request and its result cannot be brought back.");
  if ((await showDialog("Delete this job?", [warning], { keep: "Keep it", delete: "Delete it" })) !== "delete") return;
  await call(jobPath(id), { method: "DELETE" });
  location.hash = "#/jobs";
}
