// A shape: typed in, or one part of a dropped drawing.

import { button, element, fill, graphic } from "./dom.js";
import { parseJsonOrText, showJsonOrText } from "./draft.js";
import { short } from "./figures.js";
import { dropZone, fileReading } from "./file-field.js";
import { layerList, roleSettings } from "./roles.js";

/**
 * @typedef {import("./roles.js").Roles & {file: string, part?: number, file_units?: string}} Reference
 * @typedef {{shape: {coordinates: number[][][]}, width: number, height: number}} Part
 * @typedef {{parts: Part[], units: string, layers: import("./roles.js").Layer[], warnings: string[]}} Outlines
 */

const PARTS_AT_A_TIME = 60;

/**
 * @param {import("./draft.js").Draft} draft
 * @param {string} pointer
 * @param {string} label
 */
export function shapeField(draft, pointer, label) {
  const content = element("div");
  const node = dropZone(label, content, "a DXF, SVG or point list", (file) =>
    replace({ file: draft.attach(file), part: 0 }),
  );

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
  /** @param {Outlines} outlines */
  const described = (outlines) => [partChoices(outlines, reference), layerList(outlines.layers)];
  const reading = fileReading({ file, reference, units, undeclared: "As declared", described });
  return element("div", {}, reading.settings, roleSettings(reference, reading.readWith), reading.found);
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
