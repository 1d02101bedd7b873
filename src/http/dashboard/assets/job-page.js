// One job: its drawing and figures as they improve, and what can be done with it.

import { Refusal, call, changes, jobPath, json } from "./api.js";
import { button, element, errorLine, fill, messageOf, pause } from "./dom.js";
import { layoutDownloads } from "./downloads.js";
import { headline, seconds } from "./figures.js";
import { remarks } from "./file-field.js";
import { deleteJob, searchLonger } from "./job-actions.js";
import { KINDS } from "./kinds.js";
import { statusBadge } from "./list-page.js";
import { MeshView } from "./mesh-view.js";
import { plot } from "./plot.js";
import { SheetPager } from "./sheet-pager.js";
import { skinMesh } from "./skin-mesh.js";
import { Viewer } from "./viewer.js";

/**
 * @typedef {import("./api.js").Job} Job
 * @typedef {import("./api.js").Result} Result
 */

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
const MOST_LEFT_OVER_NAMED = 20;

/**
 * An outline or a target counts as a sheet, and a pattern alone has none.
 * @param {Job} job
 */
function sheetCount({ kind, summary }) {
  if (!summary || (kind === "lattice_packing" && summary.count === undefined)) return 0;
  return summary.sheets ?? 1;
}

/** @param {Result} result */
function notesOn({ stop_reason, solve_seconds, solution: { reason, unplaced = [] } }) {
  const ending = `${STOP_REASONS[stop_reason ?? "cancelled"]} after ${seconds(solve_seconds)}.`;
  const leftOver = unplaced.slice(0, MOST_LEFT_OVER_NAMED).map(({ id, quantity }) => `${quantity} × ${id}`);
  if (unplaced.length > leftOver.length) leftOver.push("and more");
  return [
    element("p", { className: "hint ending" }, ending),
    leftOver.length > 0 && element("p", { className: "error" }, `Left over: ${leftOver.join(", ")}`),
    reason && element("p", {}, reason),
  ];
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
    this.hasResult = false;
    /** Ends the rest between two redraws. */
    this.wake = () => {};

    this.problems = errorLine();
    const { attempt } = this.problems;
    this.viewer = new Viewer(signal);
    this.skin = job.kind === "skin_design" ? new MeshView() : undefined;
    this.pager = new SheetPager(job.id, attempt, () => {
      this.viewer.fit();
      this.wake();
      this.redraw();
    });
    this.status = element("span");
    this.figure = element("p", { className: "figure", role: "status" });
    this.history = element("div", { className: "plot" });
    this.notes = element("div");
    this.warnings = element("div");
    this.downloads = layoutDownloads(job, attempt);
    this.stop = button("Stop and keep the best", () => attempt(() => call(`${this.path}/cancel`, { method: "POST" })));
    this.longer = button("Search longer", () => this.searchLonger(), { hidden: true });
  }

  layout() {
    const { id, kind, label } = this.job;
    const actions = element(
      "div",
      { className: "bar" },
      this.stop,
      this.longer,
      element("a", { href: `#/edit/${id}`, className: "picker" }, "Edit and run again"),
      button("Delete", () => this.problems.attempt(() => deleteJob(id))),
    );
    const about = [this.figure, this.problems.node, this.notes, actions, this.warnings, this.history, this.downloads];
    const pictures = element("div", { className: "pictures" }, this.skin?.node, this.viewer.node);
    return [
      element("h1", {}, label || KINDS[kind].name),
      element("div", { className: "bar hint" }, KINDS[kind].name, this.status),
      element(
        "div",
        { className: "job" },
        element("div", {}, this.pager.node, pictures),
        element("aside", {}, ...about),
      ),
    ];
  }

  async searchLonger() {
    this.longer.disabled = true;
    await this.problems.attempt(() => searchLonger(this.job.id));
    this.longer.disabled = false;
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
    this.pager.update(sheetCount(job));
    if (job.finished_at) this.wake();
    if (job.summary) this.redraw();
  }

  /** Draws until the picture is of the latest solution, skipping those in between. */
  async redraw() {
    if (this.isDrawing) return;
    const state = () => JSON.stringify([this.job.summary, this.job.finished_at, this.pager.sheet]);
    this.isDrawing = true;
    try {
      while (this.drawnState !== state()) {
        const [wanted, started] = [state(), performance.now()];
        await this.draw(this.job);
        this.drawnState = wanted;
        if (!this.job.finished_at) await this.rest(REST_PER_REDRAW * (performance.now() - started));
      }
    } catch (error) {
      fill(this.problems.node, messageOf(error));
    } finally {
      this.isDrawing = false;
    }
  }

  /** @param {number} milliseconds */
  rest(milliseconds) {
    return Promise.race([pause(milliseconds), new Promise((resolve) => (this.wake = () => resolve(undefined)))]);
  }

  /** @param {Job} job */
  async draw(job) {
    const { signal, path } = this;
    const { sheet } = this.pager;
    const alone = sheet === undefined ? "" : `&sheet=${sheet}&picture=true`;
    const picture = await call(`${path}/result?format=svg${alone}`, { signal });
    await this.viewer.show(await picture.blob(), sheet === undefined ? headline(job) : `Sheet ${sheet}`);
    if (this.hasResult) return;

    if (this.skin) {
      const glb = await call(`${path}/result?format=glb`, { signal });
      this.skin.show(skinMesh(await glb.arrayBuffer()));
    }
    const { points } = await json(`${path}/history`, { signal });
    plot(this.history, points);
    if (!job.finished_at) return;

    /** @type {Result} */
    const result = await json(`${path}/result?format=json`, { signal });
    this.hasResult = true;
    plot(this.history, points, result.solve_seconds);
    this.pager.update(sheetCount(job), result.solution);
    this.longer.hidden = result.stop_reason === "optimal";
    fill(this.figure, headline(job, result));
    fill(this.notes, ...notesOn(result));
    fill(this.warnings, remarks(result));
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
