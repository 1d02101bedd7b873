// Calls to the public API.

import { askForKey, currentKey } from "./key.js";

/**
 * @typedef {object} Summary
 * @property {string} [verdict]
 * @property {number} [count]
 * @property {number} [upper_bound]
 * @property {number} [lower_bound]
 * @property {number} [tolerance]
 * @property {number} [utilization]
 * @property {number} [covered_fraction]
 * @property {number} [sheets]
 * @property {number} [cost]
 * @property {number} [width]
 * @property {number} [density]
 * @property {number} [buses]
 *
 * @typedef {object} Job
 * @property {string} id
 * @property {string} kind
 * @property {string | null} label
 * @property {string} status
 * @property {string} created_at
 * @property {string | null} started_at
 * @property {string | null} finished_at
 * @property {number} progress
 * @property {Summary | null} summary
 * @property {string | null} error
 *
 * @typedef {object} Result
 * @property {string} units
 * @property {number} solve_seconds
 * @property {string | null} stop_reason
 * @property {string[]} warnings
 * @property {Solution} solution
 *
 * @typedef {object} Solution
 * @property {string} [reason]
 * @property {number} [width]
 * @property {number} [width_lower_bound]
 * @property {number} [lower_bound]
 * @property {{id: string, quantity: number}[]} [unplaced]
 * @property {{stock?: string, utilization: number}[]} [layouts]
 * @property {{sheet: number, count: number}[]} [patterns]
 *
 * @typedef {object} JobRequest
 * @property {string} kind
 * @property {string} [label]
 * @property {string} [units]
 * @property {number} [time_limit_s]
 * @property {string[]} [notes]
 * @property {Record<string, unknown>} input
 *
 * @typedef {object} Problem
 * @property {string} [detail]
 * @property {{pointer: string, detail: string}[]} [errors]
 * @property {import("./outlines.js").Preview} [drawing]
 */

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {Problem} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? `The service answered with status ${status}.`);
    this.status = status;
    this.errors = problem.errors ?? [];
    this.drawing = problem.drawing;
  }
}

/**
 * Asks for a key until one is accepted, and throws any other refusal.
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
export async function call(path, options = {}) {
  const key = currentKey();
  const headers = key ? { Authorization: `Bearer ${key}` } : undefined;
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Error("The service does not answer.");
  });
  if (response.ok) return response;
  if (response.status !== 401) throw new Refusal(response.status, await response.json().catch(() => ({})));
  if (key === currentKey()) await askForKey();
  return call(path, options);
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function json(path, options = {}) {
  return (await call(path, options)).json();
}

/** @param {string} id */
export function jobPath(id) {
  return `/v1/jobs/${encodeURIComponent(id)}`;
}

/**
 * The examples are those of the API's own reference.
 * @param {string} kind
 * @returns {Promise<JobRequest>}
 */
export async function example(kind) {
  const { paths } = await json("/openapi.json");
  return paths["/v1/jobs"].post.requestBody.content["application/json"].examples[kind].value;
}

/**
 * Submits a job, and opens its page.
 * @param {JobRequest} request
 * @param {[string, File][]} drawings
 */
export async function submit(request, drawings = []) {
  const form = new FormData();
  form.append("job", JSON.stringify(request));
  for (const [name, file] of drawings) form.append(name, file);
  const job = await json("/v1/jobs", { method: "POST", body: drawings.length ? form : JSON.stringify(request) });
  location.hash = `#/jobs/${job.id}`;
}

/**
 * The job at each change. `EventSource` cannot send a key, so the stream is read here.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Job>}
 */
export async function* changes(id, signal) {
  const { body } = await call(`${jobPath(id)}/events`, { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinishedLine = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinishedLine + chunk.value).split("\n");
    unfinishedLine = lines.pop() ?? "";
    for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length));
  }
}
