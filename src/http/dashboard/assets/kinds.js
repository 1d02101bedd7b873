// What each kind is called, and the fields of its form.

/**
 * A field's `path` is a JSON Pointer from the request, or from its row.
 * @typedef {object} Field
 * @property {"number" | "numbers" | "text" | "json" | "choice" | "flag" | "shape" | "surface" | "rows" | "sheet"} type
 * @property {string} path
 * @property {string} label
 * @property {string} [empty] What holds if the field is left empty; for a flag, "yes" or "no".
 * @property {Record<string, string>} [options] The first is the default.
 * @property {(valueAt: (path: string) => unknown) => boolean} [when] Whether the field applies.
 * @property {Field[]} [fields] Those of each row.
 *
 * @typedef {{name: string, purpose: string, fields: Field[]}} Kind
 * @typedef {NonNullable<Field["when"]>} Condition
 */

/** @type {(type: Field["type"], path: string, label: string, more?: Partial<Field>) => Field} */
const field = (type, path, label, more) => ({ type, path, label, ...more });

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

export const COMMON_FIELDS = [
  field("text", "/label", "Label"),
  field("choice", "/units", "Units", { options: UNITS }),
  field("number", "/time_limit_s", "Time limit, s", { empty: "10" }),
  field("choice", "/effort", "Effort", { options: { best: "Best", quick: "Quick" } }),
];

/** @type {Record<string, Kind>} */
export const KINDS = {
  nesting: {
    name: "Nesting",
    purpose: "Mixed parts on a strip, the fewest sheets or the cheapest stock",
    fields: [
      field("rows", "/input/parts", "Part", {
        fields: [
          field("shape", "/shape", "Shape"),
          id,
          quantity,
          { ...rotations, path: "/rotations_deg" },
          field("flag", "/allow_mirror", "Allow mirroring", { empty: "no" }),
        ],
      }),
      field("sheet", "/input/sheet", "Sheet", {
        options: { rectangle: "Strip or rectangle", shape: "Remnant", none: "From stock" },
      }),
      field("number", "/input/sheet/width", "Sheet width", { empty: "the shortest strip", when: sheetIs("rectangle") }),
      field("number", "/input/sheet/height", "Sheet height", { when: sheetIs("rectangle") }),
      field("shape", "/input/sheet", "Remnant", { when: sheetIs("shape") }),
      field("number", "/input/max_sheets", "Most sheets", { empty: "any", when: sheetIs("rectangle", "shape") }),
      field("rows", "/input/stock", "Stock sheet", {
        when: sheetIs("none"),
        fields: [
          id,
          field("json", "/sheet", "Size or shape", { empty: '{"width": 2000, "height": 1000}' }),
          { ...quantity, empty: "any" },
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
      field("rows", "/input/pieces", "Piece", {
        fields: [
          field("shape", "/shape", "Shape"),
          id,
          quantity,
          field("numbers", "/rotations_deg", "Rotations, degrees", { empty: "0" }),
        ],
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
      field("rows", "/input/triangles", "Triangle", {
        fields: [id, field("numbers", "/sides", "Three sides"), field("json", "/vertices", "Or vertices"), quantity],
      }),
      field("number", "/input/sheet/width", "Sheet width", { empty: "the shortest strip" }),
      field("number", "/input/sheet/height", "Sheet height"),
      field("number", "/input/max_sheets", "Most sheets", { empty: "1" }),
      gap,
      margin,
      field("flag", "/input/allow_mirror", "Allow mirroring", { empty: "yes" }),
    ],
  },
};
