// The control of a field that holds one value.

import { element } from "./dom.js";
import { parseJsonOrText, showJsonOrText } from "./draft.js";
import { Unusable, readNumber, readNumbers } from "./numbers.js";

/** @type {Record<string, {parse: (text: string) => unknown, show: (value: unknown) => string}>} */
const TYPED = {
  text: { parse: (text) => text, show: String },
  number: { parse: readNumber, show: String },
  numbers: { parse: readNumbers, show: (value) => [value].flat().join(" ") },
  json: { parse: parseJsonOrText, show: showJsonOrText },
};

/**
 * @param {{type: string, empty?: string}} field
 * @param {unknown} value
 * @param {(value: unknown) => unknown} onInput It gets `undefined` for an empty field.
 */
export function inputFor({ type, empty = "" }, value, onInput) {
  if (type === "flag") {
    const box = element("input", { type: "checkbox", checked: Boolean(value ?? empty === "yes") });
    box.onchange = () => onInput(box.checked);
    return box;
  }

  const { parse, show } = TYPED[type];
  const input = element("input", { placeholder: empty, className: type, autocomplete: "off" });
  if (value instanceof Unusable) input.value = value.text;
  else if (value !== undefined && value !== null) input.value = show(value);
  input.oninput = () => {
    // Typing the word that an empty field shows, such as "any", means the same.
    const text = input.value.trim().toLowerCase();
    const isEmpty = text === "" || (text === empty && /^[a-z]/.test(empty));
    onInput(isEmpty ? undefined : parse(input.value));
  };
  return input;
}

/**
 * For an input that is no field of the request, in which Enter would otherwise start the job.
 * @param {HTMLElement} input
 * @param {() => void} action
 */
export function onEnter(input, action) {
  input.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    action();
  };
}
