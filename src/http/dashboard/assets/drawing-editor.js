// A dropped drawing: its picture, how it is read, and the part that is chosen.

import { button, element, fill } from "./dom.js";
import { counted } from "./figures.js";
import { decimalMarkChoice, numberOption, optionChoice, remarks, unitChoice } from "./file-field.js";
import { followPart, footprintOf, readFile } from "./outlines.js";
import { ROLE_OPTIONS, roleSwitches } from "./roles.js";
import { drawingPicture, figureOf, figurePicture, sizeOf } from "./shape-picture.js";

/**
 * @typedef {import("./outlines.js").Reference} Reference
 * @typedef {import("./outlines.js").Reading} Reading
 */

const PARTS_AT_A_TIME = 24;
const GUESS_OR_ANSWER = { "": "Guess", true: "Yes", false: "No" };
const ROLE_ADVICE = /`(layers|mark_layers|mark_colors)`/;
const ROLE_HINT = "The switches do what `layers`, `mark_layers` and `mark_colors` do. Point at one to see its lines.";
const LEGEND = { boundary: "Cut", mark: "Marked", left_out: "Left out" };

/**
 * Choices go into `reference`. A part can be chosen if it has `part`.
 * @param {File} file
 * @param {Reference} reference
 * @param {string} units
 */
export function drawingEditor(file, reference, units) {
  const preview = element("div", { className: "preview" }, element("p", { className: "hint" }, "Reading…"));
  const switches = element("div", { className: "roles" });
  const found = element("div");
  const guessAgain = button("Guess the roles again", () =>
    change(Object.fromEntries(ROLE_OPTIONS.map((option) => [option, undefined]))),
  );
  let changes = 0;
  /** @type {import("./outlines.js").Footprint[]} The last parts that were read, which `reference.part` counts in. */
  let shownParts = [];

  /** @param {Record<string, unknown>} options */
  async function change(options) {
    Object.assign(reference, options);
    guessAgain.hidden = ROLE_OPTIONS.every((option) => !reference[option]);
    const own = ++changes;
    const reading = await readFile(file, units, reference);
    if (own === changes) show(reading);
  }

  /** @param {Reading} reading */
  function show(reading) {
    const { drawing, parts } = reading;
    if (parts.length) {
      const footprints = parts.map((part) => footprintOf(part, units));
      followPart(reference, shownParts, footprints);
      shownParts = footprints;
    }
    const refusal = reading.regions ? "This is a mesh, and a shape needs a flat drawing." : reading.refusal;
    const isAdvised = [refusal, ...reading.warnings].some((remark) => ROLE_ADVICE.test(remark ?? ""));
    const advice = isAdvised && element("p", { className: "hint" }, ROLE_HINT);
    fill(found, remarks({ ...reading, refusal }), advice, parts.length > 0 && partChoices(parts, reference, units));
    const picture = drawing && drawingPicture(drawing, parts);
    fill(preview, picture?.node, drawing && legend(drawing));

    // The switches are built anew, and the keyboard's focus must stay on its own.
    const focused = switches.querySelector(":focus")?.getAttribute("name");
    fill(switches, ...(drawing ? roleSwitches(drawing, reference, change, picture?.highlight) : []));
    [...switches.querySelectorAll("button")].find((own) => own.name === focused)?.focus();
  }

  change({});
  const unit = unitChoice("As declared", reference.file_units, (file_units) => change({ file_units }));
  return element(
    "div",
    {},
    element("div", { className: "bar" }, element("strong", {}, file.name), unit, guessAgain),
    element("div", { className: "editor" }, preview, switches),
    found,
    otherSettings(reference, change),
  );
}

/** @param {import("./outlines.js").Preview} drawing */
function legend(drawing) {
  const keys = Object.entries(LEGEND).map(([role, text]) => element("span", { className: `key ${role}` }, text));
  const cutShort = !drawing.is_complete && "Not all of its many curves are shown.";
  return element("div", { className: "bar hint" }, ...keys, cutShort);
}

/**
 * The other options that a warning or a refusal may name.
 * @param {Reference} reference
 * @param {(options: Record<string, unknown>) => unknown} change
 */
function otherSettings(reference, change) {
  /** @type {(option: string, text: string) => HTMLElement} */
  const answer = (option, text) =>
    optionChoice(`${text} (${option})`, GUESS_OR_ANSWER, reference[option], (choice) =>
      change({ [option]: choice && choice === "true" }),
    );
  const ignoreOpen = element("input", { type: "checkbox", checked: Boolean(reference.ignore_open) });
  ignoreOpen.onchange = () => change({ ignore_open: ignoreOpen.checked });

  const tolerance = numberOption("Tolerance of curves", "fine", reference.tolerance, (value) =>
    change({ tolerance: value }),
  );

  const controls = element(
    "div",
    { className: "bar" },
    element("label", {}, ignoreOpen, " Leave out open contours (ignore_open)"),
    answer("frame", "The outer rectangle is a frame"),
    answer("shared_edges", "Parts share edges"),
    decimalMarkChoice(reference.decimal_mark, (decimal_mark) => change({ decimal_mark })),
    tolerance,
  );
  return element("details", {}, element("summary", {}, "Open contours, frames and more"), controls);
}

/** @type {(parts: Reading["parts"], reference: Reference, units: string) => HTMLElement} */
function partChoices(parts, reference, units) {
  if (reference.part === undefined) {
    const size = parts.length === 1 ? ` of ${sizeOf(parts[0], units)}` : "";
    return element("p", { role: "status" }, `${counted(parts.length, "part")}${size}`);
  }
  if (reference.part >= parts.length) reference.part = 0;
  const choices = element("div", { className: "parts", role: "radiogroup", ariaLabel: "Parts of the drawing" });
  const more = button("Show more parts", showMore);

  function showMore() {
    const end = Math.min(parts.length, choices.childElementCount + PARTS_AT_A_TIME);
    for (let index = choices.childElementCount; index < end; index++) {
      const radio = element("input", { type: "radio", name: reference.file, checked: index === reference.part });
      radio.onchange = () => (reference.part = index);
      const caption = element("span", {}, radio, sizeOf(parts[index], units));
      const picture = element("span", { ariaHidden: "true" }, figurePicture(figureOf(parts[index])));
      choices.append(element("label", {}, picture, caption));
    }
    more.hidden = end === parts.length;
  }

  // The chosen part must be among those that show.
  do showMore();
  while (choices.childElementCount <= reference.part);
  return element("div", {}, choices, more);
}
