// The jobs, newest first, kept up to date by polling.

import { json } from "./api.js";
import { button, dropdown, element, errorLine, fill, pause } from "./dom.js";
import { headline } from "./figures.js";
import { KINDS } from "./kinds.js";

/** @typedef {import("./api.js").Job} Job */

const PAGE_SIZE = 20;
const POLL_MS = 1000;
const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];

/** @param {Job} job */
export function statusBadge({ status, progress }) {
  const bar = status === "running" && element("progress", { value: progress, ariaLabel: "Progress" });
  return element("span", { className: `status ${status}` }, status, bar);
}

/** @param {Job} job */
function row(job) {
  const { name } = KINDS[job.kind];
  const [status, figure] = [element("span"), element("span")];
  const node = element(
    "li",
    { id: job.id },
    element("a", { href: `#/jobs/${job.id}` }, job.label || name),
    element("span", { className: "hint" }, `${name}, ${new Date(job.created_at).toLocaleString()}`),
    status,
    figure,
  );
  /** @param {Job} now */
  function update(now) {
    fill(status, statusBadge(now));
    fill(figure, now.error ?? headline(now));
  }
  return { node, update };
}

/** @param {AbortSignal} signal Aborts when the page is left. */
export function listPage(signal) {
  const filters = new URLSearchParams({ limit: String(PAGE_SIZE) });
  /** @type {string[]} The cursor of each page after the first, up to the one shown. */
  let cursors = [];
  /** @type {Map<string, ReturnType<typeof row>>} */
  let rows = new Map();
  const list = element("ul", { className: "jobs" });
  const none = element("p", { className: "hint", hidden: true }, "No jobs here.");
  const problems = errorLine();
  const newer = button("Newer", () => turnTo(cursors.slice(0, -1)), { disabled: true });
  const older = button("Older", () => turnTo([...cursors, older.value]), { disabled: true });

  async function refresh() {
    const [query, asked] = [new URLSearchParams(filters), cursors];
    if (asked.length) query.set("cursor", asked[asked.length - 1]);
    /** @type {{jobs: Job[], next_cursor: string | null}} */
    const page = await json(`/v1/jobs?${query}`, { signal });
    if (asked !== cursors) return;
    show(page.jobs);
    newer.disabled = !cursors.length;
    Object.assign(older, { disabled: !page.next_cursor, value: page.next_cursor });
  }

  /**
   * Rows are kept between polls, so that the keyboard's focus stays where it is.
   * @param {Job[]} jobs
   */
  function show(jobs) {
    const focused = document.activeElement;
    const isSameOrder = [...rows.keys()].join() === jobs.map((job) => job.id).join();
    rows = new Map(jobs.map((job) => [job.id, rows.get(job.id) ?? row(job)]));
    for (const job of jobs) rows.get(job.id)?.update(job);
    none.hidden = jobs.length > 0;
    if (isSameOrder) return;
    fill(list, ...[...rows.values()].map(({ node }) => node));
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  /** @param {string[]} pages */
  function turnTo(pages) {
    cursors = pages;
    return problems.attempt(refresh);
  }

  /** @type {(name: string, value: string) => void} */
  function filter(name, value) {
    if (value) filters.set(name, value);
    else filters.delete(name);
    turnTo([]);
  }

  /** @type {(name: string, options: string[][]) => HTMLElement} */
  function filterChoice(name, options) {
    const choice = dropdown({ "": `Any ${name}`, ...Object.fromEntries(options) }, "", (value) => filter(name, value));
    return Object.assign(choice, { ariaLabel: name });
  }

  async function poll() {
    while (!signal.aborted) {
      if (!document.hidden) await problems.attempt(refresh);
      await pause(POLL_MS);
    }
  }

  const label = element("input", { type: "search", placeholder: "Exact label", ariaLabel: "label" });
  label.oninput = () => filter("label", label.value);
  const statuses = STATUSES.map((status) => [status, status]);
  const kinds = Object.entries(KINDS).map(([kind, { name }]) => [kind, name]);
  poll();
  return [
    element("h1", {}, "Jobs"),
    element("div", { className: "bar" }, filterChoice("status", statuses), filterChoice("kind", kinds), label),
    problems.node,
    list,
    none,
    element("div", { className: "bar" }, newer, older),
  ];
}
