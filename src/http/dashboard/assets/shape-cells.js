// A shape in a row of a table: its picture, which opens its editor, and its size.

import { button, element, fill, showDialog } from "./dom.js";
import { sheetForm } from "./kinds.js";
import { Unusable } from "./numbers.js";
import { readFile } from "./outlines.js";
import { shapeField } from "./shape-field.js";
import { figureOf, figurePicture, sizeOf } from "./shape-picture.js";
import { rectangle, rectangleSize, sourceOf, statedFigure } from "./stated-shape.js";

/**
 * @param {import("./table.js").Table} table
 * @param {import("./table.js").Row} row
 * @param {string} pointer
 * @param {HTMLElement} rowNode
 */
export function shapeCells(table, row, pointer, rowNode) {
  const { form } = table;
  const { draft } = form;
  const shape = draft.get(pointer) ?? "";
  const picture = element("td", { className: "thumbnail" });
  const about = element("td", { className: "size" });
  form.shown.set(pointer, about);

  async function edit() {
    if (table.editsShape(row)) return;
    await showDialog(String(row.id ?? "Shape"), [shapeField(draft, pointer, "Shape")], { done: "Done" });
    table.render();
  }

  /** @param {import("./stated-shape.js").Figure | undefined} figure */
  function draw(figure) {
    fill(picture, figure && figurePicture(figure));
    return figure ? element("div", {}, sizeOf(figure, draft.units)) : undefined;
  }

  const inputs = sizeInputs(form, pointer);
  if (inputs) {
    const drawRectangle = () => draw(statedFigure(inputs.ring()));
    rowNode.addEventListener("input", drawRectangle);
    drawRectangle();
    fill(about, inputs.node);
    return [picture, about];
  }

  picture.onclick = edit;
  /** @type {(text: string) => HTMLElement} */
  const link = (text) => button(text, edit, { className: "link", id: pointer });
  const reference = /** @type {import("./outlines.js").Reference} */ (shape);
  const file = draft.files.get(reference.file);
  if (shape instanceof Unusable) {
    fill(about, element("div", { className: "error" }, shape.cause), link("Choose its drawing"));
  } else if (file) {
    fill(about, link(`${file.name}: layers and colours`));
    readFile(file, draft.units, reference).then(({ parts, refusal }) => {
      const part = parts[reference.part ?? 0];
      about.prepend(draw(part && figureOf(part)) ?? element("div", { className: "error" }, refusal));
    });
  } else {
    fill(about, draw(statedFigure(shape)), link(sourceOf(shape) ?? "Edit the shape"));
  }
  return [picture, about];
}

/**
 * For a rectangle, which a sheet states by its size and a part by its corners.
 * @param {import("./fields.js").Fields} form
 * @param {string} pointer
 */
function sizeInputs(form, pointer) {
  const { draft } = form;
  const isRing = rectangleSize(draft.get(pointer)) !== undefined;
  if (!isRing && sheetForm(draft.get(pointer)) !== "rectangle") return undefined;

  const pointers = (isRing ? ["/2/0", "/2/1"] : ["/width", "/height"]).map((within) => pointer + within);
  const ring = () => rectangle(draft.get(pointers[0]), draft.get(pointers[1]));
  const [width, height] = ["Width", "Height"].map((ariaLabel, axis) => {
    const input = form.input({ type: "number" }, pointers[axis], (value) => {
      draft.set(pointers[axis], value);
      if (isRing) draft.set(pointer, ring());
    });
    return Object.assign(input, { ariaLabel });
  });
  return { ring, node: element("span", { className: "pager" }, width, "×", height, draft.units) };
}
