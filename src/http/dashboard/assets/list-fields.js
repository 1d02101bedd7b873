// The tables of triangles, covering pieces and stock, each with its ways to add rows.

import { button, element } from "./dom.js";
import { short } from "./figures.js";
import { dropZone, filePicker, stem } from "./file-field.js";
import { pastedList } from "./pasted-list.js";
import { rectangle } from "./stated-shape.js";
import { Table, idMaker } from "./table.js";

/**
 * @param {import("./fields.js").Fields} form
 * @param {import("./kinds.js").Field} field
 */
export function listField(form, field) {
  const table = new Table(form, field);
  if (field.type === "triangles") return triangles(table, field.label);

  const isStock = field.type === "stock";
  /** @param {File[]} files */
  function addDrawings(files) {
    for (const file of files) {
      const [id, shape] = [stem(file.name), { file: form.draft.attach(file), part: 0 }];
      table.add(isStock ? { id, sheet: shape, quantity: 1 } : { id, shape });
    }
  }
  const ways = isStock
    ? [button("Add a size", () => table.add({ sheet: {} })), filePicker("Add remnants' drawings", addDrawings, true)]
    : [...typedParts(table), filePicker("Add drawings", addDrawings, true)];
  return dropZone(field.label, addDrawings, table.node, element("div", { className: "bar" }, ...ways));
}

/**
 * Buttons that add a row whose shape is typed in.
 * @param {Table} table
 */
export function typedParts(table) {
  function addShape() {
    table.add({ shape: "" });
    /** @type {HTMLElement | null | undefined} */ (table.body.lastElementChild?.querySelector(".link"))?.click();
  }
  return [
    button("Add a rectangle", () => table.add({ shape: rectangle(undefined, undefined) })),
    button("Add by coordinates", addShape),
  ];
}

/**
 * @param {Table} table
 * @param {string} label
 */
function triangles(table, label) {
  const pasted = pastedList(table, "triangles", (lines) => {
    const freeId = idMaker(table.rows);
    const rows = lines.map(({ id, sides = [], quantity }) => ({
      id: freeId(id ?? sides.map(short).join("x")),
      sides,
      quantity,
    }));
    table.replace([...table.rows, ...rows]);
  });

  /** @param {File[]} files */
  const take = ([file]) => pasted.open(file);
  const ways = [button("Add a triangle", () => table.add({})), pasted.opener, filePicker("Choose a list", take)];
  return dropZone(label, take, table.node, element("div", { className: "bar" }, ...ways), pasted.node);
}
