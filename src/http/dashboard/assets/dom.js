// Builds elements. Strings become text nodes, so a caller's text is never read as markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<NoInfer<HTMLElementTagNameMap[Tag]>>} properties
 * @param {...Child} children
 * @returns {NoInfer<HTMLElementTagNameMap[Tag]>}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, ...children);
  return node;
}

/**
 * Replaces a node's children, leaving out those that are absent.
 * @param {Element} node
 * @param {...Child} children
 */
export function fill(node, ...children) {
  node.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function graphic(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  fill(node, ...children);
  return node;
}

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {Partial<HTMLButtonElement>} properties
 */
export function button(text, action, properties = {}) {
  return element("button", { type: "button", onclick: action, ...properties }, text);
}

/**
 * @param {Record<string, string>} options The text to show for each value.
 * @param {string} chosen
 * @param {(value: string) => unknown} onChoice
 */
export function dropdown(options, chosen, onChoice) {
  const items = Object.entries(options).map(([value, text]) =>
    element("option", { value, selected: value === chosen }, text),
  );
  const node = element("select", { onchange: () => onChoice(node.value) }, ...items);
  return node;
}

/**
 * Resolves with the key of the answer, or with "" if the dialog is dismissed.
 * @param {string} title
 * @param {Child[]} content
 * @param {Record<string, string>} answers The text of each button. The last is the main one.
 * @returns {Promise<string>}
 */
export function showDialog(title, content, answers) {
  const dialog = element("dialog", { ariaLabel: title });
  const buttons = Object.entries(answers).map(([answer, text]) => button(text, () => dialog.close(answer)));
  buttons.at(-1)?.classList.add("primary");
  const bar = element("div", { className: "bar" }, ...buttons);
  fill(dialog, element("h2", {}, title), ...content, bar);

  // It goes with its page.
  document.querySelector("main")?.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** A line that shows what an action failed with. */
export function errorLine() {
  const node = element("p", { className: "error", role: "alert" });
  /** @param {() => Promise<unknown>} action */
  async function attempt(action) {
    try {
      await action();
      node.textContent = "";
    } catch (error) {
      node.textContent = messageOf(error);
    }
  }
  return { node, attempt };
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
