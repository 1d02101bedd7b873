// A list of a request as a table. It shows a page at a time, so a long list makes no long form.

import { button, element, fill, showDialog } from "./dom.js";
import { counted } from "./figures.js";
import { shapeCells } from "./shape-cells.js";
import { figurePicture } from "./shape-picture.js";
import { triangleFigure } from "./stated-shape.js";

/** @typedef {Record<string, unknown>} Row */

const ROWS_A_PAGE = 20;

/**
 * Gives each stem an id that no row has yet.
 * @param {Row[]} rows
 */
export function idMaker(rows) {
  const taken = new Set(rows.map((row) => row.id));
  /** @type {Map<string, number>} So that many alike do not each count up from the start. */
  const lastNumbers = new Map();
  return (/** @type {string} */ stem) => {
    let [id, number] = [stem, lastNumbers.get(stem) ?? 1];
    while (taken.has(id)) id = `${stem} (${++number})`;
    lastNumbers.set(stem, number);
    taken.add(id);
    return id;
  };
}

export class Table {
  /**
   * @param {import("./fields.js").Fields} form
   * @param {import("./kinds.js").Field} field
   */
  constructor(form, { path, noun = "", columns = [] }) {
    this.form = form;
    this.path = path;
    this.noun = noun;
    this.columns = columns;
    this.page = 0;
    /** @type {(row: Row) => boolean} Opens another editor for a row's shape than the usual one, or says no. */
    this.editsShape = () => false;
    this.onRender = () => {};

    this.body = element("tbody");
    const headings = columns.flatMap(({ type, label }) => (type === "shape" ? ["", label] : [label]));
    const head = element("tr", {}, ...[...headings, ""].map((text) => element(text ? "th" : "td", {}, text)));
    this.total = element("span", { className: "total", role: "status" });
    this.range = element("span", { className: "hint" });
    this.back = button("‹", () => this.turnTo(this.page - 1), { ariaLabel: "Previous rows" });
    this.on = button("›", () => this.turnTo(this.page + 1), { ariaLabel: "Next rows" });
    this.pager = element("span", { className: "pager" }, this.back, this.range, this.on);
    this.node = element(
      "div",
      { className: "rows" },
      element("table", {}, element("thead", {}, head), this.body),
      element(
        "div",
        { className: "bar" },
        this.total,
        this.pager,
        button("Remove all", () => this.removeAll()),
      ),
    );
    this.body.addEventListener("input", () => this.count());
    form.tables.push(this);
  }

  get rows() {
    return /** @type {Row[]} */ (this.form.draft.get(this.path) ?? []);
  }

  /** @param {Row[]} rows */
  replace(rows) {
    this.form.draft.set(this.path, rows);
    this.render();
  }

  async removeAll() {
    const question = `Remove ${counted(this.rows.length, "row")}?`;
    if ((await showDialog(question, [], { keep: "Cancel", remove: "Remove" })) === "remove") this.replace([]);
  }

  /**
   * Adds a row, and puts the cursor in it.
   * @param {Row} row
   */
  add(row) {
    const id = idMaker(this.rows)(String(row.id ?? `${this.noun} ${this.rows.length + 1}`));
    this.page = Infinity;
    this.replace([...this.rows, { ...row, id }]);
    this.body.lastElementChild?.querySelector("input")?.focus();
  }

  /** @param {number} page */
  turnTo(page) {
    this.page = page;
    this.render();
  }

  /**
   * Turns to the row that holds the pointer, if one does.
   * @param {string} pointer
   */
  reveal(pointer) {
    if (!pointer.startsWith(`${this.path}/`)) return;
    const page = Math.floor(parseInt(pointer.slice(this.path.length + 1)) / ROWS_A_PAGE);
    if (page >= 0 && page !== this.page) this.turnTo(page);
  }

  render() {
    const { rows } = this;
    const lastPage = Math.max(0, Math.ceil(rows.length / ROWS_A_PAGE) - 1);
    this.page = Math.min(this.page, lastPage);
    const first = this.page * ROWS_A_PAGE;
    const onPage = rows.slice(first, first + ROWS_A_PAGE);

    const focused = this.body.querySelector(":focus")?.id;
    fill(this.body, ...onPage.map((row, index) => this.row(row, first + index)));
    if (focused) document.getElementById(focused)?.focus();

    this.node.hidden = rows.length === 0;
    this.pager.hidden = lastPage === 0;
    this.back.disabled = this.page === 0;
    this.on.disabled = this.page === lastPage;
    fill(this.range, `${first + 1} to ${first + onPage.length}`);
    this.count();
    this.onRender();
  }

  count() {
    const { rows } = this;
    const isUnlimited = this.columns.some(({ path, empty }) => path === "/quantity" && empty === "any");
    const total = rows.reduce((sum, row) => sum + (Number(row.quantity ?? 1) || 0), 0);
    const inAll = isUnlimited ? "" : `${counted(total, this.noun)} in `;
    fill(this.total, inAll + counted(rows.length, "row"));
  }

  /**
   * @param {Row} row
   * @param {number} index
   */
  row(row, index) {
    const at = `${this.path}/${index}`;
    const node = element("tr");
    for (const column of this.columns) node.append(...this.cells(column, row, at, node));
    const remove = () => this.replace(this.rows.toSpliced(index, 1));
    const removal = button("×", remove, { id: at, ariaLabel: "Remove", title: "Remove" });
    node.append(element("td", { className: "removal" }, removal));
    this.form.shown.set(at, node);
    return node;
  }

  /**
   * @param {import("./kinds.js").Field} column
   * @param {Row} row
   * @param {string} at The row's pointer.
   * @param {HTMLElement} rowNode
   */
  cells(column, row, at, rowNode) {
    const pointer = at + column.path;
    if (column.type === "shape") return shapeCells(this, row, pointer, rowNode);
    if (column.type === "triangle") {
      const cell = element("td", { className: "thumbnail" });
      const draw = () => {
        const figure = triangleFigure(row);
        fill(cell, figure && figurePicture(figure));
      };
      rowNode.addEventListener("input", draw);
      draw();
      return [cell];
    }

    const input = Object.assign(this.form.input(column, pointer), { ariaLabel: column.label });
    const cell = element("td", {}, input);
    cell.dataset.label = column.label;
    this.form.shown.set(pointer, cell);
    return [cell];
  }
}
