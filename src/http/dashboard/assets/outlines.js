// What the service reads in a file.

import { Refusal, json } from "./api.js";
import { messageOf } from "./dom.js";

/**
 * @typedef {"boundary" | "mark" | "left_out"} Role
 * @typedef {{lines: number[][][], texts: {text: string, corners: number[][]}[]}} Tracing
 * @typedef {{entities: number, boundaries: number, marks: number, read_as: Role}} Tally
 *
 * @typedef {object} Preview
 * @property {(Tally & {name: string})[]} layers
 * @property {(Tally & {color: string})[]} colors
 * @property {{read_as: Role, layer?: string, color?: string, drawn: Tracing}[]} groups
 * @property {boolean} is_complete
 *
 * @typedef {{shape: {coordinates: number[][][]}, width: number, height: number, marks: Tracing, copies: number}} Part
 * @typedef {{faces: number, area: number, min: number[], max: number[], inward_share: number}} Region
 *
 * @typedef {object} ListLine
 * @property {string} [id]
 * @property {number} quantity
 * @property {string} [file]
 * @property {number} [width]
 * @property {number} [height]
 * @property {number[]} [sides]
 * @property {number[]} [rotations_deg]
 * @property {boolean} [allow_mirror]
 *
 * @typedef {object} Reading
 * @property {Part[]} parts
 * @property {string[]} warnings
 * @property {string} [refusal] Why the file cannot be used. A drawing may still have its preview.
 * @property {Preview} [drawing]
 * @property {ListLine[]} [lines]
 * @property {Region[]} [regions]
 * @property {{vertices: number[][], faces: number[][], face_regions: number[]}} [mesh]
 *
 * @typedef {{file: string, part?: number} & Record<string, unknown>} Reference A file in a request, with its options.
 */

/** Typed cells are sent to be read when typing has paused for this long. */
export const TYPING_PAUSE_MS = 250;
/** These choose among what is read, and do not change it. */
const CHOICES = ["file", "part", "region", "flip"];
/** For each file. Going back to an earlier choice is instant, and a large mesh's readings do not pile up. */
const READINGS_KEPT = 4;

/** @type {WeakMap<Blob, Map<string, Promise<Reading>>>} */
const readings = new WeakMap();

/**
 * Many rows may show parts of one file, so they share an answer.
 * @param {Blob} file
 * @param {string} units
 * @param {Record<string, unknown>} options
 * @returns {Promise<Reading>}
 */
export function readFile(file, units, options = {}) {
  const parameters = new URLSearchParams({ units, preview: "true" });
  for (const [name, value] of Object.entries(options)) {
    if (CHOICES.includes(name) || value === undefined) continue;
    parameters.set(name, Array.isArray(value) ? JSON.stringify(value) : String(value));
  }
  const query = String(parameters);

  const known = readings.get(file) ?? new Map();
  readings.set(file, known);
  /** @param {unknown} error */
  function refused(error) {
    const nothing = { parts: [], warnings: [], refusal: messageOf(error) };
    if (!(error instanceof Refusal && error.errors.length)) {
      // The fault is not the file's, so the next try may succeed.
      known.delete(query);
      return nothing;
    }
    const [{ pointer, detail }] = error.errors;
    return { ...nothing, refusal: pointer ? error.message : detail, drawing: error.drawing };
  }

  const reading = known.get(query) ?? json(`/v1/outlines?${query}`, { method: "POST", body: file }).catch(refused);
  known.delete(query);
  known.set(query, reading);
  if (known.size > READINGS_KEPT) known.delete([...known.keys()][0]);
  return reading;
}
