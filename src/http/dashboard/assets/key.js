// The API key, which is kept until the tab closes.

import { element } from "./dom.js";

const STORED_AS = "tilewright-key";

/** @type {Promise<void> | undefined} */
let asking;

export function currentKey() {
  return sessionStorage.getItem(STORED_AS);
}

/**
 * Resolves when a key has been entered. Requests that are refused together share one dialog.
 * @returns {Promise<void>}
 */
export function askForKey() {
  asking ??= new Promise((resolve, reject) => {
    const input = element("input", { type: "password", required: true, pattern: "\\s*[!-~]+\\s*" });
    const form = element(
      "form",
      { method: "dialog" },
      element("h2", {}, "This service needs a key"),
      currentKey() !== null && element("p", { className: "error", role: "alert" }, "That key was refused."),
      element("label", { className: "field" }, "API key", input),
      element("button", { className: "primary", value: "use" }, "Continue"),
    );
    const dialog = element("dialog", { ariaLabel: "Sign in" }, form);
    dialog.onclose = () => {
      dialog.remove();
      asking = undefined;
      if (dialog.returnValue !== "use") return reject(new Error("This service needs a key."));
      sessionStorage.setItem(STORED_AS, input.value.trim());
      resolve();
    };
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
