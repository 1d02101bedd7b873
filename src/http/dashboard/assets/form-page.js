// The form for a new job.

import { Refusal, submit } from "./api.js";
import { curlCommand } from "./curl.js";
import { button, element, errorLine, fill } from "./dom.js";
import { Draft } from "./draft.js";
import { Fields } from "./fields.js";
import { JOB_FIELDS, KINDS, SEARCH_FIELDS } from "./kinds.js";

/** @param {import("./api.js").JobRequest} start */
export function formPage(start) {
  const kind = KINDS[start.kind];
  const fields = new Fields(new Draft(start), [...JOB_FIELDS, ...kind.fields, ...SEARCH_FIELDS]);
  const problems = errorLine();
  const solve = element("button", { className: "primary" }, "Solve");
  const copied = element("div", { role: "status" });

  async function send() {
    solve.disabled = true;
    try {
      const submission = await fields.submission();
      if (!submission) return;
      await submit(submission.request, submission.drawings);
      form.classList.remove("unsent");
    } catch (error) {
      const isShown = error instanceof Refusal && error.errors.some((cause) => fields.showRefusal(cause));
      if (!isShown) throw error;
    } finally {
      solve.disabled = false;
    }
  }

  async function copyAsCurl() {
    const submission = await fields.submission();
    if (!submission) return;
    const { request, drawings } = submission;
    const command = curlCommand(request, drawings);
    let note = "Copied.";
    try {
      await navigator.clipboard.writeText(command);
    } catch {
      // Browsers keep the clipboard from pages that are served over plain HTTP.
      note = "Copy this command.";
    }
    if (drawings.length) note += " Run it in the folder that holds the files.";
    fill(copied, element("p", { className: "hint" }, note), element("pre", { tabIndex: 0 }, command));
  }

  const actions = element("div", { className: "bar" }, solve, button("Copy as curl", copyAsCurl));
  const form = element("form", {}, fields.node, problems.node, actions, copied);
  // A command that was copied before a change is no longer that of the form.
  for (const type of ["input", "drop"]) {
    form.addEventListener(type, () => {
      form.classList.add("unsent");
      fill(copied);
    });
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    problems.attempt(send);
  };
  return [element("h1", {}, kind.name), element("p", { className: "hint" }, kind.purpose), form];
}
