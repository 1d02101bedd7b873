// Shows the page that the address names.

import { example } from "./api.js";
import { element, fill, messageOf } from "./dom.js";
import { formPage } from "./form-page.js";
import { homePage } from "./home-page.js";
import { requestOf } from "./job-actions.js";
import { jobPage } from "./job-page.js";
import { KINDS } from "./kinds.js";
import { listPage } from "./list-page.js";

const EMPTY_ORDER = { kind: "nesting", input: { parts: [], sheet: { width: 2500, height: 1250 } } };
/** Each holds on to its files. */
const FORMS_KEPT = 5;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();

/** @type {Map<number, HTMLElement[]>} By the mark on their entry in the history, so that "back" finds them filled. */
const forms = new Map();

/**
 * The form that was left at this entry of the history, or else a new one.
 * @param {AbortSignal} signal
 * @param {() => Promise<import("./api.js").JobRequest>} start
 */
async function keptForm(signal, start) {
  const kept = forms.get(history.state);
  if (kept) return kept;
  const request = await start();
  signal.throwIfAborted();
  const [mark, content] = [Math.random(), formPage(request)];
  history.replaceState(mark, "");
  forms.set(mark, content);
  if (forms.size > FORMS_KEPT) forms.delete([...forms.keys()][0]);
  return content;
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement[]>}
 */
async function currentPage(signal) {
  const [, page, name] = location.hash.split("/");
  if (page === "jobs") return name ? jobPage(name, signal) : listPage(signal);
  if (page === "new" && Object.hasOwn(KINDS, name)) {
    return keptForm(signal, async () => ({ ...(await example(name)), label: undefined }));
  }
  if (page === "order") return keptForm(signal, async () => structuredClone(EMPTY_ORDER));
  if (page === "edit" && name) return keptForm(signal, () => requestOf(name, signal));
  return homePage();
}

async function navigate() {
  visit.abort();
  // A form that is kept must take in what its dialog has changed.
  for (const dialog of main.querySelectorAll("dialog")) dialog.close();
  visit = new AbortController();
  const { signal } = visit;
  const content = await currentPage(signal).catch((error) => [
    element("h1", {}, "This page cannot be shown"),
    element("p", { className: "error", role: "alert" }, messageOf(error)),
  ]);
  if (signal.aborted) return;
  fill(main, ...content);
  document.title = `${content[0].textContent} · Tilewright`;
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

// A file that misses its place would replace the page, and the form with it.
for (const type of /** @type {const} */ (["dragover", "drop"])) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
addEventListener("beforeunload", (event) => main.querySelector("form.unsent") && event.preventDefault());
addEventListener("hashchange", navigate);
navigate();
