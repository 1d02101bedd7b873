// Turns a kind's fields into controls that edit a draft, and puts refusals beside them.

import { inputFor } from "./controls.js";
import { dropdown, element, fill } from "./dom.js";
import { sheetForm } from "./kinds.js";
import { listField } from "./list-fields.js";
import { Unusable } from "./numbers.js";
import { orderField } from "./order-field.js";
import { shapeField } from "./shape-field.js";
import { surfaceField } from "./surface-field.js";

/** @typedef {import("./kinds.js").Field} Field */

const NEW_SHEETS = { none: undefined, rectangle: { width: 2000, height: 1000 }, shape: "" };

export class Fields {
  /**
   * @param {import("./draft.js").Draft} draft
   * @param {Field[]} fields
   */
  constructor(draft, fields) {
    this.draft = draft;
    this.fields = fields;
    this.firstUnits = draft.units;
    this.node = element("div", { className: "fields" });
    /** @type {Map<string, HTMLElement>} By pointer, the place for a refusal. */
    this.shown = new Map();
    /** @type {Map<Field, HTMLElement>} A table is built once, since it has a page, and files on their way. */
    this.kept = new Map();
    /** @type {import("./table.js").Table[]} */
    this.tables = [];
    this.render();
  }

  /** A choice can change which fields apply, so all are built again and the focus is put back. */
  render() {
    const focused = document.activeElement?.id;
    this.shown.clear();
    fill(this.node, ...this.fields.filter((field) => this.applies(field)).map((field) => this.build(field)));
    this.shown.get("/units")?.after(this.unitsWarning() ?? "");
    for (const table of this.tables) table.render();
    if (focused) document.getElementById(focused)?.focus();
  }

  /** @param {Field} field */
  applies(field) {
    return field.when?.((path) => this.draft.get(path)) ?? true;
  }

  /** The request and its files, or nothing if a field cannot be sent, which then says why. */
  async submission() {
    await this.draft.reading;
    this.clearRefusal();
    const leftOut = this.fields.map((field) => field.path).filter((path) => !this.shown.has(path));
    const fault = this.draft.fault(leftOut);
    if (!fault) return this.draft.submission(leftOut);
    this.showRefusal(fault);
  }

  /** @param {Field} field */
  build(field) {
    const node = this.kept.get(field) ?? this.nodeFor(field);
    if (field.columns) this.kept.set(field, node);
    this.shown.set(field.path, node);
    return node;
  }

  /**
   * @param {Field} field
   * @returns {HTMLElement}
   */
  nodeFor(field) {
    const { type, path, label, options = {} } = field;
    if (type === "heading") return element("h2", { className: "wide" }, label);
    if (type === "shape") return shapeField(this.draft, path, label);
    if (type === "surface") return surfaceField(this.draft, path, label);
    if (type === "order") return orderField(this, field);
    if (field.columns) return listField(this, field);

    const value = this.draft.get(path);
    let control;
    if (path === "/units") control = dropdown(options, this.draft.units, (units) => this.changeUnits(units));
    else if (type === "choice") control = dropdown(options, String(value), (choice) => this.change(path, choice));
    else if (type === "sheet") control = dropdown(options, sheetForm(value), (form) => this.changeSheet(path, form));
    else control = this.input(field, path);
    control.id = path;
    return element("div", { className: "field" }, element("label", { htmlFor: path }, label), control);
  }

  /**
   * An input that says, once it is left, if it cannot be read.
   * @param {{type: string, empty?: string}} field
   * @param {string} pointer
   * @param {(value: unknown) => void} set
   */
  input(field, pointer, set = (value) => this.draft.set(pointer, value)) {
    const input = inputFor(field, this.draft.get(pointer), (value) => {
      set(value);
      if (input.hasAttribute("aria-invalid")) this.clearRefusal();
    });
    input.addEventListener("change", () => {
      const value = this.draft.get(pointer);
      if (value instanceof Unusable) this.mark(pointer, value.cause);
    });
    return Object.assign(input, { id: pointer });
  }

  /**
   * @param {string} pointer
   * @param {unknown} value
   */
  change(pointer, value) {
    this.draft.set(pointer, value);
    this.render();
  }

  /** @param {string} units */
  changeUnits(units) {
    this.draft.reading = this.draft.reading.then(async () => {
      await this.draft.changeUnits(units);
      this.render();
    });
  }

  /** Nothing but a dropped drawing is converted, which is easily missed beside one that is. */
  unitsWarning() {
    const { units } = this.draft;
    if (units === this.firstUnits) return undefined;
    const warning = `Lengths that were typed, read from a list or kept from an earlier job are not converted: they now mean ${units}.`;
    return element("p", { className: "warning wide" }, warning);
  }

  /**
   * @param {string} pointer
   * @param {string} form
   */
  changeSheet(pointer, form) {
    // The sheet so far is the first of the stock.
    const hasStock = this.fields.some((field) => field.type === "stock");
    if (form === "none" && hasStock && !this.draft.get("/input/stock")) {
      this.draft.set("/input/stock", [{ id: "sheet 1", sheet: this.draft.get(pointer) }]);
    }
    /** @type {Record<string, unknown>} */
    const sheets = structuredClone(NEW_SHEETS);
    this.change(pointer, sheets[form]);
  }

  clearRefusal() {
    this.node.querySelector("#refusal")?.remove();
    for (const control of this.node.querySelectorAll("[aria-invalid]")) {
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-describedby");
    }
  }

  /**
   * Shows the cause at its field, on whichever page of a table that is, and says whether there is such a field.
   * @param {{pointer: string, detail: string}} error
   */
  showRefusal({ pointer, detail }) {
    for (const table of this.tables) table.reveal(pointer);
    const control = this.mark(pointer, detail);
    control?.focus();
    this.node.querySelector("#refusal")?.scrollIntoView({ block: "nearest" });
    return Boolean(control);
  }

  /**
   * Puts the cause at the innermost field that holds the pointer, and gives that field's control.
   * @param {string} pointer
   * @param {string} detail
   */
  mark(pointer, detail) {
    const holders = [...this.shown].filter(([own, node]) => node.isConnected && `${pointer}/`.startsWith(`${own}/`));
    const [innermost] = holders.sort(([a], [b]) => b.length - a.length);
    if (!innermost) return undefined;

    this.clearRefusal();
    const [, node] = innermost;
    const message = element("p", { className: "error", role: "alert" }, detail);
    const row = node.closest("tr");
    if (row) row.after(element("tr", { id: "refusal" }, element("td", { colSpan: row.cells.length }, message)));
    else node.append(Object.assign(message, { id: "refusal" }));

    const controls = /** @type {HTMLElement[]} */ ([...node.querySelectorAll("input, select, textarea, button")]);
    const control = controls.find((own) => own.id === pointer) ?? controls[0];
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", "refusal");
    return control;
  }
}
