// What the fields that take a file share: a place to drop it, and its unit.

import { inputFor, onEnter } from "./controls.js";
import { dropdown, element, fill } from "./dom.js";
import { UNITS } from "./kinds.js";
import { Unusable } from "./numbers.js";

/**
 * A button that opens the browser's dialog for files.
 * @param {string} text
 * @param {(files: File[]) => void} take
 * @param {boolean} multiple
 */
export function filePicker(text, take, multiple = false) {
  const picker = element("input", { type: "file", multiple });
  picker.onchange = () => {
    if (picker.files?.length) take([...picker.files]);
    picker.value = "";
  };
  return element("label", { className: "picker" }, text, picker);
}

/**
 * The files that lie in the folder itself, without hidden ones.
 * @param {FileSystemDirectoryEntry} folder
 */
async function filesIn(folder) {
  const reader = folder.createReader();
  /** @type {Promise<File>[]} */
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return (await Promise.all(files)).sort((a, b) => a.name.localeCompare(b.name));
    for (const entry of batch.filter(({ isFile, name }) => isFile && !name.startsWith("."))) {
      files.push(new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject)));
    }
  }
}

/** @param {DataTransfer} drop */
async function droppedFiles(drop) {
  const ofItem = (/** @type {DataTransferItem} */ item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(/** @type {FileSystemDirectoryEntry} */ (entry)) : (item.getAsFile() ?? []);
  };
  return (await Promise.all([...drop.items].map(ofItem))).flat();
}

/**
 * @param {string} label
 * @param {(files: File[]) => void} take
 * @param {...import("./dom.js").Child} content
 */
export function dropZone(label, take, ...content) {
  const node = element("fieldset", { className: "drop wide" }, element("legend", {}, label), ...content);
  node.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    node.classList.add("over");
  };
  node.ondragleave = () => node.classList.remove("over");
  node.ondrop = async (event) => {
    node.classList.remove("over");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const files = await droppedFiles(event.dataTransfer);
    if (files.length) take(files);
  };
  return node;
}

/**
 * A place for one file, with a line that says so.
 * @param {string} label
 * @param {{formats: string, choose: string, take: (file: File) => void}} offer
 * @param {HTMLElement} content
 */
export function fileZone(label, { formats, choose, take }, content) {
  const takeFirst = (/** @type {File[]} */ [file]) => take(file);
  const line = element("div", { className: "bar hint" }, `Drop ${formats} here, or`, filePicker(choose, takeFirst));
  return dropZone(label, takeFirst, line, content);
}

/**
 * A choice for one option of a file, which is absent if the choice is "".
 * @param {string} label
 * @param {Record<string, string>} choices
 * @param {unknown} chosen
 * @param {(choice: string | undefined) => unknown} onChoice
 */
export function optionChoice(label, choices, chosen, onChoice) {
  const choice = dropdown(choices, String(chosen ?? ""), (value) => onChoice(value || undefined));
  choice.ariaLabel = label;
  return element("label", {}, `${label} `, choice);
}

/**
 * A number for one option of a file. It counts once the input is left, since each change reads the file again.
 * @param {string} label
 * @param {string} empty
 * @param {unknown} given
 * @param {(value: number | undefined) => unknown} onChange
 */
export function numberOption(label, empty, given, onChange) {
  let [typed, applied] = [given, given];
  const input = inputFor({ type: "number", empty }, given, (value) => (typed = value));
  const problem = element("span", { className: "error", role: "alert" });
  input.onchange = () => {
    fill(problem, typed instanceof Unusable && ` ${typed.cause}`);
    if (typed instanceof Unusable) {
      // The field must show the value that applies.
      input.value = String(applied ?? "");
      return;
    }
    applied = typed;
    onChange(/** @type {number | undefined} */ (typed));
  };
  onEnter(input, () => input.blur());
  return element("span", {}, element("label", {}, `${label} `, input), problem);
}

/** @type {(undeclared: string, chosen: unknown, onChoice: (unit?: string) => unknown) => HTMLElement} */
export function unitChoice(undeclared, chosen, onChoice) {
  return optionChoice("Unit of the file", { "": undeclared, ...UNITS, pt: "pt", px: "px" }, chosen, onChoice);
}

/** @type {(chosen: unknown, onChoice: (mark?: string) => unknown) => HTMLElement} */
export function decimalMarkChoice(chosen, onChoice) {
  const marks = { "": "As the table shows", point: "Point", comma: "Comma" };
  return optionChoice("Decimal mark", marks, chosen, onChoice);
}

/** @param {{refusal?: string, warnings: string[]}} reading */
export function remarks({ refusal, warnings }) {
  return element(
    "div",
    { className: "remarks" },
    refusal && element("p", { className: "error", role: "alert" }, refusal),
    ...warnings.map((warning) => element("p", { className: "warning" }, warning)),
  );
}

/**
 * Without its folder.
 * @param {string} path
 */
export function baseName(path) {
  return path.split(/[/\\]/).pop() ?? path;
}

/**
 * Without its folder and its extension.
 * @param {string} path
 */
export function stem(path) {
  return baseName(path).replace(/(?<=.)\.[a-z]+$/i, "");
}
