// A surface: the request's own, or a dropped mesh, whole or as one of its smooth regions.

import { dropdown, element, fill } from "./dom.js";
import { counted, short } from "./figures.js";
import { dropZone, fileReading } from "./file-field.js";

/**
 * @typedef {{file: string, region?: number, file_units?: string}} Reference
 * @typedef {{faces: number, area: number, min: number[], max: number[], inward_share: number}} Region
 * @typedef {{regions?: Region[], units: string, warnings: string[]}} Regions
 */

const MOSTLY = 0.5;

/**
 * @param {import("./draft.js").Draft} draft
 * @param {string} pointer
 * @param {string} label
 */
export function surfaceField(draft, pointer, label) {
  const content = element("div");

  function show() {
    const reference = /** @type {Reference & {faces?: unknown[]}} */ (draft.get(pointer) ?? {});
    const file = draft.files.get(reference.file);
    if (!file) {
      fill(content, element("p", {}, `A mesh of ${counted(reference.faces?.length, "face")}`));
      return;
    }
    /** @param {Regions} answer */
    const described = (answer) => [regionChoice(answer, reference)];
    const units = draft.request.units ?? "mm";
    const reading = fileReading({ file, reference, units, undeclared: "That of the job", described });
    fill(content, reading.settings, reading.found);
  }

  show();
  return dropZone(label, content, "an STL, OBJ or PLY", (file) => {
    draft.set(pointer, { file: draft.attach(file) });
    show();
  });
}

/**
 * @param {Regions} answer
 * @param {Reference} reference
 */
function regionChoice({ regions, units }, reference) {
  if (!regions) throw new Error("This is a flat drawing, and a surface needs a mesh.");
  /** @type {Record<string, string>} */
  const options = { "": "The whole mesh" };
  for (const [index, { faces, area, min, max, inward_share: inward }] of regions.entries()) {
    const size = max.map((high, axis) => short(high - min[axis])).join(" × ");
    const side = inward > MOSTLY ? ", looks inward" : "";
    options[`region ${index}`] =
      `Region ${index}: ${short(area)} ${units}², ${size} ${units}, ${counted(faces, "face")}${side}`;
  }
  // Keys that are numbers would be listed before the whole mesh.
  const chosen = reference.region === undefined ? "" : `region ${reference.region}`;
  const choice = dropdown(options, chosen, (name) => {
    reference.region = name ? Number(name.split(" ")[1]) : undefined;
  });
  return element("label", {}, "Skin goes on ", choice);
}
