// Gives pasted triangles the headings that the service needs, since cells are often copied without them.

/** What the columns of a table without headings may be. */
const LAYOUTS = ["a, b, c", "a, b, c, quantity", "id, a, b, c", "quantity, a, b, c", "id, a, b, c, quantity"];
const NUMERIC = /^[-+]?[.,]?\d[\d.,'’\s]*(mm|cm|m|in|ft|")?$/i;
const SIDES = 3;

/** @param {string} text */
function firstRow(text) {
  const line = text.split(/\r\n?|\n/).find((own) => own.trim()) ?? "";
  // A mark within quotes parts no cells.
  const bare = line.replace(/"([^"]*)"/g, (_, cell) => (NUMERIC.test(cell) ? "0" : "text"));
  const delimiter = ["\t", ";"].find((mark) => bare.includes(mark)) ?? (/\d +\d|^[^,]*$/.test(bare) ? " " : ",");
  const cells = bare.split(delimiter).map((cell) => cell.trim());
  return { delimiter, cells: delimiter === " " ? cells.filter(Boolean) : cells };
}

/**
 * What the columns may be. There is none if the table has headings.
 * @param {string} text
 */
export function possibleLayouts(text) {
  const { cells } = firstRow(text);
  const isNumeric = cells.map((cell) => NUMERIC.test(cell));
  if (isNumeric.filter(Boolean).length < SIDES) return [];
  return LAYOUTS.filter((layout) => {
    const names = layout.split(", ");
    return names.length === cells.length && names.every((name, index) => name === "id" || isNumeric[index]);
  });
}

/**
 * The table with the headings of `layout`, if one is given. Without a column for it, each quantity is 1.
 * @param {string} text
 * @param {string} [layout]
 */
export function withHeadings(text, layout) {
  const { delimiter, cells } = firstRow(text);
  const names = layout?.split(", ") ?? cells;
  const lines = [...(layout ? [names.join(delimiter)] : []), ...text.split(/\r\n?|\n/)];
  const hasOnlySides = names.length === SIDES + Number(/^(id|name)$/i.test(names[0]));
  if (!hasOnlySides) return lines.join("\n");

  const heading = lines.findIndex((line) => line.trim());
  const quantity = (/** @type {number} */ index) => (index === heading ? "quantity" : "1");
  return lines.map((line, index) => (line.trim() ? line + delimiter + quantity(index) : line)).join("\n");
}
