// What is cut, marked or left out in a dropped drawing.

import { dropdown, element } from "./dom.js";

/**
 * @typedef {{layers?: string[], mark_layers?: string[], mark_colors?: string[], ignore_open?: boolean,
 *   frame?: boolean, shared_edges?: boolean}} Roles
 * @typedef {{name: string, read_as: string}} Layer
 */

const GUESS_OR_ANSWER = { "": "Guess", true: "Yes", false: "No" };
/** @type {Record<string, string>} */
const READ_AS = { boundary: "cut", mark: "marks", left_out: "left out" };
const MOST_LAYERS_LISTED = 40;

/**
 * Each control names the option that a warning would.
 * @param {Roles} roles
 * @param {(change: Roles) => unknown} change
 */
export function roleSettings(roles, change) {
  /** @type {(name: "layers" | "mark_layers" | "mark_colors", text: string) => HTMLElement} */
  const list = (name, text) => {
    const input = element("input", { value: roles[name]?.join(", ") ?? "", placeholder: name });
    input.onchange = () => {
      const items = input.value.split(",").flatMap((item) => item.trim() || []);
      change({ [name]: items.length ? items : undefined });
    };
    return element("label", {}, `${text} `, input);
  };
  /** @type {(name: "frame" | "shared_edges", text: string) => HTMLElement} */
  const answer = (name, text) => {
    const choose = (/** @type {string} */ choice) => change({ [name]: choice ? choice === "true" : undefined });
    return element("label", { title: name }, `${text} `, dropdown(GUESS_OR_ANSWER, String(roles[name] ?? ""), choose));
  };
  const ignoreOpen = element("input", { type: "checkbox", checked: Boolean(roles.ignore_open) });
  ignoreOpen.onchange = () => change({ ignore_open: ignoreOpen.checked });

  const controls = element(
    "div",
    { className: "bar" },
    list("layers", "Layers to cut"),
    list("mark_layers", "Layers of marks"),
    list("mark_colors", "Colours of marks"),
    answer("frame", "The outer rectangle is a frame"),
    answer("shared_edges", "Parts share edges"),
    element("label", { title: "ignore_open" }, ignoreOpen, " Leave out open contours"),
  );
  return element("details", {}, element("summary", {}, "What is cut and what is marked"), controls);
}

/** @param {Layer[]} layers */
export function layerList(layers) {
  const listed = layers.slice(0, MOST_LAYERS_LISTED).map(({ name, read_as }) => `${name} (${READ_AS[read_as]})`);
  const more = layers.length > listed.length ? ` and ${layers.length - listed.length} more` : "";
  return element("p", { className: "hint", hidden: !layers.length }, `Layers: ${listed.join(", ")}${more}`);
}
