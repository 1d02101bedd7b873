// Turns a kind's fields into controls that edit a draft, and puts refusals beside them.

import { button, dropdown, element, fill } from "./dom.js";
import { parseJsonOrText, showJsonOrText } from "./draft.js";
import { sheetForm } from "./kinds.js";
import { shapeField } from "./shape-field.js";
import { surfaceField } from "./surface-field.js";

/** @typedef {import("./kinds.js").Field} Field */

const NEW_SHEETS = { none: undefined, rectangle: { width: 2000, height: 1000 }, shape: "" };

/**
 * What is not a number stays text, so that the service's refusal names it. A comma is a decimal point, unless it could
 * mark thousands.
 * @param {string} text
 */
function parseNumber(text) {
  const number = Number(text.trim().replace(/,(?!\d{3}$)/, "."));
  return Number.isFinite(number) ? number : text;
}

/** @type {Record<string, {parse: (text: string) => unknown, show: (value: unknown) => string}>} */
const TYPED = {
  text: { parse: (text) => text, show: String },
  number: { parse: parseNumber, show: String },
  numbers: {
    parse: (text) => (text.match(/[^\s,;]+/g) ?? []).map(parseNumber),
    show: (value) => [value].flat().join(", "),
  },
  json: { parse: parseJsonOrText, show: showJsonOrText },
};

export class Fields {
  /**
   * @param {import("./draft.js").Draft} draft
   * @param {Field[]} fields
   */
  constructor(draft, fields) {
    this.draft = draft;
    this.fields = fields;
    this.node = element("div", { className: "fields" });
    /** @type {Map<string, HTMLElement>} */
    this.shown = new Map();
    this.render();
  }

  /** A choice can change which fields apply, so all are built again and the focus is put back. */
  render() {
    const focused = document.activeElement?.id;
    this.shown.clear();
    fill(this.node, ...this.fields.filter((field) => this.applies(field)).map((field) => this.build(field, "")));
    if (focused) document.getElementById(focused)?.focus();
  }

  /** @param {Field} field */
  applies(field) {
    return field.when?.((path) => this.draft.get(path)) ?? true;
  }

  submission() {
    const paths = this.fields.map((field) => field.path);
    return this.draft.submission(paths.filter((path) => !this.shown.has(path)));
  }

  /**
   * @param {Field} field
   * @param {string} row The pointer of the row that holds the field, if any.
   * @returns {HTMLElement}
   */
  build(field, row) {
    const pointer = row + field.path;
    let node;
    if (field.type === "shape") node = shapeField(this.draft, pointer, field.label);
    else if (field.type === "surface") node = surfaceField(this.draft, pointer, field.label);
    else if (field.type === "rows") node = this.rows(field, pointer);
    else {
      const control = Object.assign(this.control(field, pointer), { id: pointer });
      node = element("div", { className: "field" }, element("label", { htmlFor: pointer }, field.label), control);
    }
    this.shown.set(pointer, node);
    return node;
  }

  /**
   * @param {Field} field
   * @param {string} pointer
   */
  control({ type, options = {}, empty = "" }, pointer) {
    const value = this.draft.get(pointer) ?? undefined;
    if (type === "choice") return dropdown(options, String(value), (choice) => this.change(pointer, choice));
    if (type === "sheet") {
      /** @type {Record<string, unknown>} */
      const sheets = structuredClone(NEW_SHEETS);
      return dropdown(options, sheetForm(value), (form) => this.change(pointer, sheets[form]));
    }
    const input = element("input", { placeholder: empty });
    if (type === "flag") {
      Object.assign(input, { type: "checkbox", checked: value ?? empty === "yes" });
      input.onchange = () => this.draft.set(pointer, input.checked);
      return input;
    }
    const { parse, show } = TYPED[type];
    input.value = value === undefined ? "" : show(value);
    input.oninput = () => this.draft.set(pointer, input.value.trim() ? parse(input.value) : undefined);
    return input;
  }

  /**
   * @param {string} pointer
   * @param {unknown} value
   */
  change(pointer, value) {
    this.draft.set(pointer, value);
    this.render();
  }

  /**
   * @param {Field} field
   * @param {string} pointer
   */
  rows({ label, fields = [] }, pointer) {
    const items = /** @type {object[]} */ (this.draft.get(pointer) ?? []);
    const rows = items.map((_, index) => {
      const at = `${pointer}/${index}`;
      const remove = button("Remove", () => this.change(pointer, items.toSpliced(index, 1)), { id: at });
      const controls = element("div", { className: "fields" }, ...fields.map((field) => this.build(field, at)), remove);
      const row = element("fieldset", {}, element("legend", {}, `${label} ${index + 1}`), controls);
      this.shown.set(at, row);
      return row;
    });
    const add = () => this.change(pointer, [...items, { id: `${label} ${items.length + 1}` }]);
    return element("div", { className: "wide" }, ...rows, button(`Add a ${label.toLowerCase()}`, add, { id: pointer }));
  }

  clearRefusal() {
    this.node.querySelector("#refusal")?.remove();
    for (const control of this.node.querySelectorAll("[aria-invalid]")) {
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-describedby");
    }
  }

  /**
   * Shows the cause at the innermost field that holds the pointer, and says whether there is one.
   * @param {{pointer: string, detail: string}} error
   */
  showRefusal({ pointer, detail }) {
    const holders = [...this.shown].filter(([shown]) => `${pointer}/`.startsWith(`${shown}/`));
    const [innermost] = holders.sort(([a], [b]) => b.length - a.length);
    if (!innermost) return false;
    const [, node] = innermost;
    node.append(element("p", { id: "refusal", className: "error", role: "alert" }, detail));
    const control = /** @type {HTMLElement | null} */ (node.querySelector("input, select, textarea, button"));
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", "refusal");
    control?.focus();
    return true;
  }
}
