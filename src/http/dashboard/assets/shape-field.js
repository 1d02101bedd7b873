// A shape: typed in, pasted from a spreadsheet, one part of a dropped drawing, or kept from an earlier job.

import { button, element, fill, pause } from "./dom.js";
import { PastedCells, parseJsonOrText, showJsonOrText } from "./draft.js";
import { drawingEditor } from "./drawing-editor.js";
import { decimalMarkChoice, fileZone, remarks } from "./file-field.js";
import { Unusable } from "./numbers.js";
import { TYPING_PAUSE_MS, readFile } from "./outlines.js";
import { figureOf, figurePicture, sizeOf } from "./shape-picture.js";
import { sourceOf, statedFigure } from "./stated-shape.js";

/**
 * @typedef {import("./draft.js").Draft} Draft
 * @typedef {import("./outlines.js").Reference} Reference
 */

/** JSON and WKT go into the request as they are. Any other text is a table of points. */
const STATED = /^\s*($|[[{]|(multi)?polygon|srid=)/i;
/** A longer shape was written by a program, and shows as a picture until its text is asked for. */
const MOST_CHARACTERS_SHOWN = 2000;

/**
 * @param {Draft} draft
 * @param {string} pointer
 * @param {string} label
 */
export function shapeField(draft, pointer, label) {
  const content = element("div");
  const typed = () => fill(content, typedShape(draft, pointer, label));

  /** @param {unknown} shape */
  function replace(shape) {
    draft.set(pointer, shape);
    show();
  }

  function show() {
    const shape = draft.get(pointer) ?? "";
    const reference = /** @type {Reference} */ (shape);
    const file = draft.files.get(reference.file);
    const clear = button("Type coordinates instead", () => replace(""));
    if (file && !(file instanceof PastedCells))
      return fill(content, drawingEditor(file, reference, draft.units), clear);

    const [figure, source] = [statedFigure(shape), sourceOf(shape)];
    if (!figure || (!source && showJsonOrText(shape).length <= MOST_CHARACTERS_SHOWN)) return typed();

    // Only a shape that is nothing but its points can be edited as text.
    const { artwork, coordinates } = /** @type {import("./stated-shape.js").StatedShape} */ (shape);
    function editPoints() {
      if (source) draft.set(pointer, { type: "MultiPolygon", coordinates });
      typed();
    }
    const about = element(
      "div",
      {},
      element("p", {}, element("strong", {}, source ?? "The earlier job's shape")),
      artwork ? clear : button("Edit its points", editPoints),
    );
    fill(content, element("div", { className: "typed" }, captioned(figure, draft.units), about));
  }

  show();
  const take = (/** @type {File} */ file) => replace({ file: draft.attach(file), part: 0 });
  return fileZone(label, { formats: "a DXF, SVG or list of points", choose: "Choose a file", take }, content);
}

/** @type {(figure: import("./stated-shape.js").Figure | undefined, units: string) => HTMLElement} */
function captioned(figure, units) {
  if (!figure) return element("figure", { className: "hint" }, "No shape yet");
  return element("figure", {}, figurePicture(figure), element("figcaption", {}, sizeOf(figure, units)));
}

/** @type {(draft: Draft, pointer: string, label: string) => HTMLElement} */
function typedShape(draft, pointer, label) {
  const text = element("textarea", { rows: 6, spellcheck: false });
  text.ariaLabel = `${label}: coordinates, GeoJSON or WKT`;
  text.placeholder = "Paste two columns of x and y, or type [[0, 0], [100, 0], [100, 60]], GeoJSON or WKT";
  const [picture, notes] = [element("div"), element("div")];

  const reference = () => /** @type {Reference} */ (draft.get(pointer) ?? "");
  const cells = () => draft.files.get(reference().file);

  function take() {
    if (cells()) draft.files.delete(reference().file);
    const isStated = STATED.test(text.value);
    draft.set(pointer, isStated ? parseJsonOrText(text.value) : { file: draft.attach(new PastedCells(text.value)) });
    preview();
  }

  async function preview() {
    const file = cells();
    if (!file) {
      fill(picture, captioned(statedFigure(reference()), draft.units));
      return fill(notes);
    }
    await pause(TYPING_PAUSE_MS);
    if (file !== cells()) return;
    const reading = await readFile(file, draft.units, reference());
    if (file !== cells()) return;

    const { parts } = reading;
    const figure = parts.length === 1 ? figureOf(parts[0]) : statedFigure(parts.map((part) => part.shape));
    fill(picture, captioned(figure, draft.units));
    const mark = decimalMarkChoice(reference().decimal_mark, (choice) => {
      reference().decimal_mark = choice;
      preview();
    });
    fill(notes, remarks(reading), mark);
  }

  const [given, file] = [reference(), cells()];
  if (file instanceof PastedCells) text.value = file.cells;
  else if (!(given instanceof Unusable)) text.value = showJsonOrText(given);
  text.oninput = take;
  preview();
  return element("div", {}, element("div", { className: "typed" }, picture, text), notes);
}
