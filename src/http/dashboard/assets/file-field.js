// What the fields that take a file share: a place to drop it, and what the service reads in it.

import { json } from "./api.js";
import { dropdown, element, errorLine, fill } from "./dom.js";
import { UNITS } from "./kinds.js";

/** These choose among what is read, and do not change it. */
const CHOICES = ["file", "part", "region"];

/**
 * @param {string} label
 * @param {HTMLElement} content
 * @param {string} formats
 * @param {(file: File) => void} take
 */
export function dropZone(label, content, formats, take) {
  const picker = element("input", { type: "file" });
  picker.onchange = () => {
    if (picker.files?.length) take(picker.files[0]);
    picker.value = "";
  };
  const node = element(
    "fieldset",
    { className: "shape wide" },
    element("legend", {}, label),
    content,
    element("label", { className: "hint" }, `Drop ${formats} here, or `, picker),
  );
  node.ondragover = (event) => event.preventDefault();
  node.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  };
  return node;
}

/**
 * Has the service read a file, and again whenever `readWith` changes an option in `reference`.
 * @template {{warnings: string[]}} Answer
 * @param {object} reading
 * @param {File} reading.file
 * @param {{file_units?: string}} reading.reference
 * @param {string} reading.units
 * @param {string} reading.undeclared What it means to choose no unit.
 * @param {(answer: Answer) => (Node | undefined | false)[]} reading.described
 */
export function fileReading({ file, reference, units, undeclared, described }) {
  const content = element("div");
  const problems = errorLine();
  let latestQuery = new URLSearchParams();

  async function read() {
    const query = new URLSearchParams({ units });
    for (const [name, value] of Object.entries(reference)) {
      if (!CHOICES.includes(name) && value !== undefined) query.set(name, String(value));
    }
    latestQuery = query;
    fill(content);
    /** @type {Answer} */
    const answer = await json(`/v1/outlines?${query}`, { method: "POST", body: file });
    if (query !== latestQuery) return;
    const warnings = answer.warnings.map((warning) => element("p", { className: "warning" }, warning));
    fill(content, ...described(answer), ...warnings);
  }

  /** @param {object} change */
  function readWith(change) {
    Object.assign(reference, change);
    return problems.attempt(read);
  }

  const fileUnits = dropdown({ "": undeclared, ...UNITS, pt: "pt", px: "px" }, reference.file_units ?? "", (unit) =>
    readWith({ file_units: unit || undefined }),
  );
  const settings = element(
    "div",
    { className: "bar" },
    element("strong", {}, file.name),
    element("label", {}, "Unit of the file ", fileUnits),
  );
  problems.attempt(read);
  return { settings, found: element("div", {}, content, problems.node), readWith };
}
