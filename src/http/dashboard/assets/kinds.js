// What each kind is called, and the fields of its form.

/**
 * A field's `path` is a JSON Pointer from the request, or from its row.
 * @typedef {object} Field
 * @property {"number" | "numbers" | "text" | "json" | "choice" | "flag" | "sheet" | "heading" | "shape" | "surface"
 *   | "triangle" | "order" | "stock" | "pieces" | "triangles"} type The last four are tables.
 * @property {string} path
 * @property {string} label
 * @property {string} [empty] What holds if the field is left empty; for a flag, "yes" or "no".
 * @property {Record<string, string>} [options] The first is the default.
 * @property {(valueAt: (path: string) => unknown) => boolean} [when] Whether the field applies.
 * @property {Field[]} [columns] Those of a table.
 * @property {string} [noun] What a table's rows order.
 *
 * @typedef {{name: string, purpose: string, fields: Field[]}} Kind
 * @typedef {NonNullable<Field["when"]>} Condition
 */

/** @type {(type: Field["type"], path: string, label: string, more?: Partial<Field>) => Field} */
const field = (type, path, label, more) => ({ type, path, label, ...more });

/** @param {string} text */
const heading = (text) => field("heading", `#${text}`, text);

/**
 * @param {unknown} sheet
 * @returns {"none" | "rectangle" | "shape"}
 */
export function sheetForm(sheet) {
  if (sheet === undefined || sheet === null) return "none";
  const isObject = typeof sheet === "object" && !Array.isArray(sheet);
  return isObject && Object.keys(sheet).every((key) => key === "width" || key === "height") ? "rectangle" : "shape";
}

/** @type {(...forms: string[]) => Condition} */
function sheetIs(...forms) {
  return (valueAt) => forms.includes(sheetForm(valueAt("/input/sheet")));
}

/** @type {Condition} */
const cellIsRectangle = (valueAt) => valueAt("/input/cell/shape") === "rectangle";

const gap = field("number", "/input/gap", "Gap", { empty: "0" });
const margin = field("number", "/input/margin", "Margin", { empty: "0" });
const rotations = field("numbers", "/input/rotations_deg", "Rotations, degrees", { empty: "any" });
const shape = field("shape", "/shape", "Size");
const id = field("text", "/id", "Id");
const quantity = field("number", "/quantity", "Quantity", { empty: "1" });

const cell = [
  field("choice", "/input/cell/shape", "Module", {
    options: { triangle: "Triangle", square: "Square", hexagon: "Hexagon", rectangle: "Rectangle" },
  }),
  field("number", "/input/cell/side", "Side", { when: (valueAt) => !cellIsRectangle(valueAt) }),
  field("number", "/input/cell/width", "Width", { when: cellIsRectangle }),
  field("number", "/input/cell/height", "Height", { when: cellIsRectangle }),
];

export const UNITS = { mm: "mm", cm: "cm", m: "m", in: "in", ft: "ft" };

export const JOB_FIELDS = [field("text", "/label", "Label"), field("choice", "/units", "Units", { options: UNITS })];

export const SEARCH_FIELDS = [
  heading("Search"),
  field("number", "/time_limit_s", "Time limit, s", { empty: "10" }),
  field("choice", "/effort", "Effort", { options: { best: "Best", quick: "Quick" } }),
];

/** @type {Record<string, Kind>} */
export const KINDS = {
  nesting: {
    name: "Nesting",
    purpose: "Mixed parts on a strip, the fewest sheets or the cheapest stock",
    fields: [
      field("order", "/input/parts", "Parts", {
        noun: "part",
        columns: [
          shape,
          id,
          quantity,
          { ...rotations, path: "/rotations_deg" },
          field("flag", "/allow_mirror", "Mirror", { empty: "no" }),
        ],
      }),
      heading("Stock"),
      field("sheet", "/input/sheet", "Cut from", {
        options: { rectangle: "One size", none: "Several sizes", shape: "A remnant" },
      }),
      field("number", "/input/sheet/width", "Sheet width", { empty: "a strip", when: sheetIs("rectangle") }),
      field("number", "/input/sheet/height", "Sheet height", { when: sheetIs("rectangle") }),
      field("shape", "/input/sheet", "Remnant", { when: sheetIs("shape") }),
      field("number", "/input/max_sheets", "Most sheets", { empty: "any", when: sheetIs("rectangle", "shape") }),
      field("stock", "/input/stock", "Sizes and remnants", {
        when: sheetIs("none"),
        noun: "sheet",
        columns: [
          { ...shape, path: "/sheet" },
          id,
          { ...quantity, label: "In stock", empty: "any" },
          field("number", "/cost", "Cost", { empty: "its area" }),
        ],
      }),
      gap,
      margin,
    ],
  },
  grid_placement: {
    name: "Grid placement",
    purpose: "The most modules that fit in an outline",
    fields: [
      field("shape", "/input/outline", "Outline"),
      ...cell,
      gap,
      margin,
      rotations,
      field("number", "/input/max_grids", "Most grids", { empty: "1" }),
      field("number", "/input/min_patch_cells", "Least modules a patch", { empty: "1" }),
      field("number", "/input/bus_modules", "Most modules a bus", { empty: "no wiring" }),
    ],
  },
  skin_design: {
    name: "Skin design",
    purpose: "The most modules on a curved cover, with their buses",
    fields: [
      field("surface", "/input/surface", "Surface"),
      ...cell,
      gap,
      margin,
      field("number", "/input/max_strain", "Most strain", { empty: "0.05" }),
      field("number", "/input/min_patch_cells", "Least modules a patch", { empty: "4" }),
      field("number", "/input/bus_modules", "Most modules a bus", { empty: "16" }),
      field("number", "/input/max_buses", "Most buses", { empty: "any" }),
    ],
  },
  lattice_packing: {
    name: "Lattice packing",
    purpose: "The densest repeat of a part, and a sheet filled with it",
    fields: [
      field("shape", "/input/part", "Part"),
      field("choice", "/input/lattice", "Lattice", { options: { double: "With half turns", single: "All one way" } }),
      gap,
      field("sheet", "/input/sheet", "Sheet", { options: { none: "None", rectangle: "Rectangle", shape: "Remnant" } }),
      field("number", "/input/sheet/width", "Sheet width", { when: sheetIs("rectangle") }),
      field("number", "/input/sheet/height", "Sheet height", { when: sheetIs("rectangle") }),
      field("shape", "/input/sheet", "Remnant", { when: sheetIs("shape") }),
      { ...margin, when: sheetIs("rectangle", "shape") },
      { ...rotations, when: sheetIs("rectangle", "shape") },
    ],
  },
  circle_covering: {
    name: "Circle covering",
    purpose: "The fewest circles that stand for a shape",
    fields: [
      field("shape", "/input/outline", "Outline"),
      field("number", "/input/tolerance", "Tolerance", { empty: "the least" }),
      field("number", "/input/max_circles", "Or most circles"),
      field("choice", "/input/mode", "Circles", { options: { outer: "Cover it all", inner: "Stay inside" } }),
    ],
  },
  polygon_covering: {
    name: "Polygon covering",
    purpose: "A cover by given pieces, or a proof that there is none",
    fields: [
      field("shape", "/input/target", "Target"),
      field("pieces", "/input/pieces", "Pieces", {
        noun: "piece",
        columns: [shape, id, quantity, { ...rotations, path: "/rotations_deg", empty: "0" }],
      }),
      field("choice", "/input/objective", "Objective", {
        options: { cover: "Any cover", fewest_pieces: "Fewest pieces" },
      }),
    ],
  },
  triangle_packing: {
    name: "Triangle packing",
    purpose: "Triangles on the fewest sheets, or the shortest strip",
    fields: [
      field("triangles", "/input/triangles", "Triangles", {
        noun: "triangle",
        columns: [
          field("triangle", "", ""),
          id,
          field("numbers", "/sides", "Three sides"),
          field("json", "/vertices", "Or vertices"),
          quantity,
        ],
      }),
      field("number", "/input/sheet/width", "Sheet width", { empty: "a strip" }),
      field("number", "/input/sheet/height", "Sheet height"),
      field("number", "/input/max_sheets", "Most sheets", { empty: "1" }),
      gap,
      margin,
      field("flag", "/input/allow_mirror", "Allow mirroring", { empty: "yes" }),
    ],
  },
};
