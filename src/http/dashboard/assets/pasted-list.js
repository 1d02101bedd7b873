// Cells from a spreadsheet, which the service reads as a list. What it makes of them shows before they are taken.

import { button, element, fill, pause } from "./dom.js";
import { counted } from "./figures.js";
import { decimalMarkChoice, optionChoice, remarks } from "./file-field.js";
import { possibleLayouts, withHeadings } from "./headings.js";
import { TYPING_PAUSE_MS, readFile } from "./outlines.js";

/** @typedef {import("./outlines.js").ListLine} ListLine */

const PLACEHOLDERS = {
  parts: "Paste cells with their headings: quantity, and file or width and height; also id, rotations and mirror",
  triangles: "Paste three columns of sides, with or without id, quantity and headings",
};
const IN_DOUBT = "The cells have no headings, and a column may be a side, a quantity or an id. Choose the columns.";

/**
 * @param {import("./table.js").Table} table
 * @param {"parts" | "triangles"} list
 * @param {(lines: ListLine[]) => unknown} add
 */
export function pastedList(table, list, add) {
  const text = element("textarea", { rows: 5, spellcheck: false, placeholder: PLACEHOLDERS[list], ariaLabel: "Cells" });
  const [columns, found] = [element("span"), element("div")];
  /** @type {{file?: File, layout?: string, decimal_mark?: string}} */
  const chosen = {};
  let readings = 0;

  /** @param {typeof chosen} change */
  async function read(change) {
    Object.assign(chosen, change);
    const own = ++readings;
    fill(found);
    await pause(TYPING_PAUSE_MS);
    if (own !== readings) return;

    const layouts = list === "triangles" ? possibleLayouts(text.value) : [];
    const layout = layouts.length === 1 ? layouts[0] : layouts.find((one) => one === chosen.layout);
    const choices = Object.fromEntries([...(layout ? [] : [["", "Choose"]]), ...layouts.map((one) => [one, one])]);
    fill(columns, layouts.length > 0 && optionChoice("Columns", choices, layout, (layout) => read({ layout })));
    fill(found, layouts.length > 0 && !layout && remarks({ refusal: IN_DOUBT, warnings: [] }));
    if ((layouts.length && !layout) || !(chosen.file || text.value.trim())) return;

    const cells = chosen.file ?? new Blob([list === "triangles" ? withHeadings(text.value, layout) : text.value]);
    const reading = await readFile(cells, table.form.draft.units, { list, decimal_mark: chosen.decimal_mark });
    if (own !== readings) return;
    // The row of headings that was added must not count in a line's number.
    const asPasted = (/** @type {string} */ remark) =>
      layout ? remark.replace(/(?<=\bline )\d+/g, (line) => String(Number(line) - 1)) : remark;
    const refusal = reading.refusal && asPasted(reading.refusal);
    fill(found, remarks({ refusal, warnings: reading.warnings.map(asPasted) }), reading.lines && offer(reading.lines));
  }

  /** @param {ListLine[]} lines */
  function offer(lines) {
    /** @param {import("./table.js").Row[]} kept */
    function take(kept) {
      table.replace(kept);
      add(lines);
      node.hidden = true;
    }
    const total = lines.reduce((sum, line) => sum + line.quantity, 0);
    return element(
      "div",
      { className: "bar" },
      element("span", { role: "status" }, `Read ${counted(total, table.noun)} in ${counted(lines.length, "row")}.`),
      button("Add to the table", () => take(table.rows)),
      button("Replace the table", () => take([])),
    );
  }

  /** @param {string | File} cells */
  function open(cells) {
    node.hidden = false;
    text.value = cells instanceof File ? "" : cells;
    text.hidden = cells instanceof File;
    text.focus();
    read({ file: cells instanceof File ? cells : undefined, layout: undefined });
  }

  text.oninput = () => read({});
  // Several cells that are pasted into one input are meant for the table.
  table.node.onpaste = (event) => {
    const cells = event.clipboardData?.getData("text/plain") ?? "";
    if (!/\t|\n./.test(cells.trim())) return;
    event.preventDefault();
    open(cells);
  };
  const mark = decimalMarkChoice(undefined, (decimal_mark) => read({ decimal_mark }));
  const node = element("div", { hidden: true }, text, element("div", { className: "bar" }, columns, mark), found);
  return { node, open, opener: button("Paste cells", () => open("")) };
}
