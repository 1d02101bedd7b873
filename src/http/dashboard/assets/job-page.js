// One job: its drawing and figures as they improve, and what can be done with it.

import { Refusal, call, changes, jobPath, json } from "./api.js";
import { button, element, errorLine, fill, messageOf, pause } from "./dom.js";
import { headline } from "./figures.js";
import { KINDS } from "./kinds.js";
import { statusBadge } from "./list-page.js";
import { plot } from "./plot.js";
import { Viewer } from "./viewer.js";

/** @typedef {import("./api.js").Job} Job */

const FORMATS = { svg: "SVG", dxf: "DXF", geojson: "GeoJSON", csv: "CSV", json: "JSON", zip: "ZIP to cut" };
const FORMATS_TO_CUT = { dxf: "DXF to cut", svg: "SVG to cut" };
/** @type {Record<string, string>} */
const STOP_REASONS = {
  optimal: "Settled with a proof",
  finished: "The search ended without a proof",
  time_limit: "The time limit cut the search short",
  cancelled: "Stopped",
};
const RECONNECT_MS = 2000;
/** A redraw is followed by a rest this many times as long, which keeps a large drawing from taking over the page. */
const REST_PER_REDRAW = 3;
const DOWNLOAD_START_MS = 10_000;

/** @type {Map<string, import("./plot.js").Sample[]>} */
const histories = new Map();

/**
 * The name that the service gives a file, from the job's label.
 * @param {Response} response
 */
function fileName(response) {
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition);
  return encoded ? decodeURIComponent(encoded[1]) : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? "");
}

/** @type {(id: string, format: string, sheet?: string) => Promise<void>} */
async function download(id, format, sheet) {
  // A CSV from this page is bound for a spreadsheet.
  const query = new URLSearchParams({ format, bom: String(format === "csv") });
  if (sheet !== undefined) query.set("sheet", sheet);
  const response = await call(`${jobPath(id)}/result?${query}`);
  const link = element("a", { href: URL.createObjectURL(await response.blob()), download: fileName(response) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_START_MS);
}

/**
 * Adds the job's present figures to those seen before.
 * @param {Job} job
 */
function record({ id, summary, started_at, finished_at }) {
  const samples = histories.get(id) ?? [];
  if (!summary || !started_at) return samples;
  const now = finished_at ? Date.parse(finished_at) : Date.now();
  const seconds = Math.max(0, now - Date.parse(started_at)) / 1000;
  const history = [...samples.filter((sample) => sample.seconds < seconds), { seconds, summary }];
  histories.set(id, history);
  return history;
}

class JobPage {
  /**
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  constructor(job, signal) {
    this.job = job;
    this.signal = signal;
    this.path = jobPath(job.id);
    this.isDrawing = false;
    this.drawnState = "";
    this.viewer = new Viewer();
    this.problems = errorLine();
    this.status = element("span");
    this.figure = element("p", { className: "figure", role: "status" });
    this.history = element("div", { className: "plot" });
    this.notes = element("div");
    const cancel = () => call(`${this.path}/cancel`, { method: "POST" });
    this.stop = button("Stop and keep the best", () => this.problems.attempt(cancel));
    const offered = job.kind === "skin_design" ? { ...FORMATS, glb: "GLB" } : FORMATS;
    const formats = Object.entries(offered).map(([format, name]) =>
      button(name, () => this.problems.attempt(() => download(job.id, format))),
    );
    const sheet = element("input", { type: "number", min: "0", value: "0" });
    const toCut = Object.entries(FORMATS_TO_CUT).map(([format, name]) =>
      button(name, () => this.problems.attempt(() => download(job.id, format, sheet.value))),
    );
    this.downloads = element(
      "div",
      {},
      element("h2", {}, "Download"),
      element("div", { className: "bar" }, ...formats),
      element("div", { className: "bar" }, element("label", {}, "Sheet number ", sheet), ...toCut),
    );
  }

  layout() {
    const { name } = KINDS[this.job.kind];
    const again = element("a", { href: `#/edit/${this.job.id}` }, "Edit and run again");
    const actions = element("div", { className: "bar" }, this.stop, again);
    const side = element(
      "aside",
      {},
      this.figure,
      this.problems.node,
      this.notes,
      actions,
      this.history,
      this.downloads,
    );
    return [
      element("h1", {}, this.job.label || name),
      element("div", { className: "bar hint" }, name, this.status),
      element("div", { className: "job" }, this.viewer.node, side),
    ];
  }

  /** Follows the job to its end, through restarts of the service. */
  async follow() {
    this.show(this.job);
    while (!this.job.finished_at && !this.signal.aborted) {
      try {
        for await (const job of changes(this.job.id, this.signal)) this.show(job);
      } catch (error) {
        fill(this.problems.node, messageOf(error));
        if (error instanceof Refusal && error.status === 404) return;
      }
      await pause(RECONNECT_MS);
    }
  }

  /** @param {Job} job */
  show(job) {
    this.job = job;
    fill(this.status, statusBadge(job));
    fill(this.figure, headline(job) || (job.finished_at ? "No layout" : "No layout yet"));
    fill(this.problems.node, job.error);
    this.stop.hidden = Boolean(job.finished_at);
    this.downloads.hidden = !job.summary;
    if (!job.summary) return;
    plot(this.history, record(job));
    if (!this.isDrawing) this.catchUp().catch((error) => fill(this.problems.node, messageOf(error)));
  }

  /** Redraws until the picture is of the latest solution, skipping those in between. */
  async catchUp() {
    const state = () => JSON.stringify([this.job.summary, this.job.finished_at]);
    this.isDrawing = true;
    try {
      while (this.drawnState !== state()) {
        const [wanted, started] = [state(), performance.now()];
        await this.draw(this.job);
        this.drawnState = wanted;
        if (!this.job.finished_at) await pause(REST_PER_REDRAW * (performance.now() - started));
      }
    } finally {
      this.isDrawing = false;
    }
  }

  /** @param {Job} job */
  async draw(job) {
    const { signal } = this;
    const picture = await call(`${this.path}/result?format=svg`, { signal });
    await this.viewer.show(await picture.blob(), headline(job));
    if (!job.finished_at) return;
    /** @type {import("./api.js").Result} */
    const result = await json(`${this.path}/result?format=json`, { signal });
    const ending = `${STOP_REASONS[result.stop_reason ?? "cancelled"]} after ${result.solve_seconds.toFixed(2)}\u00a0s.`;
    fill(this.figure, headline(job, result));
    fill(
      this.notes,
      element("p", { className: "hint ending" }, ending),
      result.solution.reason && element("p", {}, result.solution.reason),
      ...result.warnings.map((warning) => element("p", { className: "warning" }, warning)),
    );
  }
}

/**
 * @param {string} id
 * @param {AbortSignal} signal Aborts when the page is left.
 */
export async function jobPage(id, signal) {
  const page = new JobPage(await json(jobPath(id), { signal }), signal);
  page.follow();
  return page.layout();
}
