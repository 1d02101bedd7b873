// A shape: typed in, or one part of a dropped drawing.

import { json } from "./api.js";
import { button, dropdown, element, errorLine, fill, graphic } from "./dom.js";
import { parseJsonOrText, showJsonOrText } from "./draft.js";
import { short } from "./figures.js";
import { UNITS } from "./kinds.js";
import { layerList, roleSettings } from "./roles.js";

/**
 * @typedef {import("./roles.js").Roles & {file: string, part?: number, file_units?: string}} Reference
 * @typedef {{shape: {coordinates: number[][][]}, width: number, height: number}} Part
 * @typedef {{parts: Part[], units: string, layers: import("./roles.js").Layer[], warnings: string[]}} Outlines
 */

const PARTS_AT_A_TIME = 60;
const FILE_UNITS = { "": "As declared", ...UNITS, pt: "pt", px: "px" };

/**
 * @param {import("./draft.js").Draft} draft
 * @param {string} pointer
 * @param {string} label
 */
export function shapeField(draft, pointer, label) {
  const content = element("div");
  const picker = element("input", { type: "file", onchange: () => take(picker.files?.[0]) });
  const node = element(
    "fieldset",
    { className: "shape wide" },
    element("legend", {}, label),
    content,
    element("label", { className: "hint" }, "Drop a DXF, SVG or point list here, or ", picker),
  );
  node.ondragover = (event) => event.preventDefault();
  node.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  };

  /** @param {File | undefined} file */
  function take(file) {
    if (file) replace({ file: draft.attach(file), part: 0 });
    picker.value = "";
  }

  /** @param {unknown} shape */
  function replace(shape) {
    draft.set(pointer, shape);
    show();
  }

  function show() {
    const shape = draft.get(pointer) ?? "";
    const reference = /** @type {Reference} */ (shape);
    const file = draft.files.get(reference.file);
    if (file) {
      const parts = drawingParts(file, reference, draft.request.units ?? "mm");
      fill(
        content,
        parts,
        button("Type coordinates instead", () => replace("")),
      );
      return;
    }
    const text = element("textarea", { value: showJsonOrText(shape), rows: 2, spellcheck: false });
    text.ariaLabel = `${label}: coordinates, GeoJSON or WKT`;
    text.placeholder = "[[0, 0], [100, 0], [100, 60]], GeoJSON or WKT";
    text.oninput = () => draft.set(pointer, parseJsonOrText(text.value));
    fill(content, text);
  }

  show();
  return node;
}

/**
 * The parts of a file to choose from. Choices go into `reference`.
 * @param {File} file
 * @param {Reference} reference
 * @param {string} units
 */
function drawingParts(file, reference, units) {
  const found = element("div");
  const problems = errorLine();
  let latestQuery = new URLSearchParams();

  async function read() {
    const query = new URLSearchParams({ units });
    for (const [name, value] of Object.entries(reference)) {
      if (name !== "file" && name !== "part" && value !== undefined) query.set(name, String(value));
    }
    latestQuery = query;
    fill(found);
    /** @type {Outlines} */
    const outlines = await json(`/v1/outlines?${query}`, { method: "POST", body: file });
    if (query !== latestQuery) return;
    const warnings = outlines.warnings.map((warning) => element("p", { className: "warning" }, warning));
    fill(found, partChoices(outlines, reference), layerList(outlines.layers), ...warnings);
  }

  /** @param {Partial<Reference>} change */
  function readWith(change) {
    Object.assign(reference, change);
    return problems.attempt(read);
  }

  const fileUnits = dropdown(FILE_UNITS, reference.file_units ?? "", (unit) =>
    readWith({ file_units: unit || undefined }),
  );
  problems.attempt(read);
  const settings = element(
    "div",
    { className: "bar" },
    element("strong", {}, file.name),
    element("label", {}, "Unit of the file ", fileUnits),
  );
  return element("div", {}, settings, roleSettings(reference, readWith), found, problems.node);
}

/**
 * @param {Outlines} outlines
 * @param {Reference} reference
 */
function partChoices({ parts, units }, reference) {
  const choices = element("div", { className: "parts", role: "radiogroup", ariaLabel: "Parts of the drawing" });
  const more = button("Show more parts", showMore);

  function showMore() {
    const end = Math.min(parts.length, choices.childElementCount + PARTS_AT_A_TIME);
    for (let index = choices.childElementCount; index < end; index++) {
      const part = parts[index];
      const radio = element("input", { type: "radio", name: reference.file, checked: index === reference.part });
      radio.onchange = () => (reference.part = index);
      const size = `${short(part.width)} × ${short(part.height)} ${units}`;
      choices.append(element("label", {}, thumbnail(part), element("span", {}, radio, size)));
    }
    more.hidden = end === parts.length;
  }

  showMore();
  return element("div", {}, choices, more);
}

/** @param {Part} part */
function thumbnail({ shape, width, height }) {
  const [outer] = shape.coordinates;
  const left = outer.reduce((least, [x]) => Math.min(least, x), Infinity);
  const top = outer.reduce((most, [, y]) => Math.max(most, y), -Infinity);
  const rings = shape.coordinates.map((ring) => `M${ring.map(([x, y]) => `${x - left} ${top - y}`).join("L")}Z`);
  const outline = graphic("path", { d: rings.join("") });
  return graphic("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" }, outline);
}
