// What the service reads in a file.

import { Refusal, json } from "./api.js";
import { messageOf } from "./dom.js";
import { boundsOf } from "./stated-shape.js";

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
 * @typedef {{box: number[], area: number, openShare: number}} Footprint A part's outer ring in millimetres, and the
 *   share of it that its holes take.
 * @typedef {{file: string, part?: number} & Record<string, unknown>} Reference A file in a request, with its options.
 */

/** Typed cells are sent to be read when typing has paused for this long. */
export const TYPING_PAUSE_MS = 250;
/** These choose among what is read, and do not change it. */
const CHOICES = ["file", "part", "region", "flip"];
/** For each file. Going back to an earlier choice is instant, and a large mesh's readings do not pile up. */
const READINGS_KEPT = 4;
/** @type {Record<string, number>} */
const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 };
/** Two readings of one curve differ by less than this share of its size. */
const ALIKE = 2e-3;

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

/**
 * What tells a part in another reading of its file, since its number shifts as other parts come and go.
 * @type {(part: Part, units: string) => Footprint}
 */
export function footprintOf({ shape }, units) {
  const { left, bottom, right, top } = boundsOf(shape.coordinates[0]);
  const [area, ...holes] = shape.coordinates.map(areaOf);
  const openShare = holes.reduce((sum, hole) => sum + hole, 0) / area;
  return scaled({ box: [left, bottom, right, top], area, openShare }, MILLIMETRES[units]);
}

/** @param {number[][]} ring */
function areaOf(ring) {
  const twice = ring.reduce((sum, [x, y], index) => {
    const [nextX, nextY] = ring[(index + 1) % ring.length];
    return sum + (x - nextX) * (y + nextY - 2 * ring[0][1]);
  }, 0);
  return Math.abs(twice) / 2;
}

/** @type {(own: Footprint, other: Footprint) => boolean} */
const isAsLarge = (own, other) => Math.abs(other.area - own.area) <= ALIKE * own.area;

/** @type {(own: Footprint, other: Footprint) => boolean} */
const isSame = (own, other) =>
  isAsLarge(own, other) && own.box.every((side, at) => Math.abs(side - other.box[at]) <= ALIKE * Math.sqrt(own.area));

/** @type {(own: Footprint, scale: number) => Footprint} */
const scaled = (own, scale) => ({ ...own, box: own.box.map((side) => side * scale), area: own.area * scale ** 2 });

/**
 * The index of the same part among `others`, or else of one that may be a copy of it, or else -1.
 * @type {(own: Footprint, others: Footprint[]) => number}
 */
export function findAgain(own, others) {
  const same = others.findIndex((other) => isSame(own, other));
  if (same >= 0) return same;

  // Plates often share an outline, and differ only in their holes.
  const unlikeness = (/** @type {Footprint} */ other) => Math.abs(other.openShare - own.openShare);
  const [nearest] = others.filter((other) => isAsLarge(own, other)).sort((a, b) => unlikeness(a) - unlikeness(b));
  return others.indexOf(nearest);
}

/**
 * An earlier reading's parts at the scale of a later one, if the file is now read in another unit.
 * @type {(before: Footprint[], now: Footprint[]) => Footprint[]}
 */
export function atScaleOf(before, now) {
  if (before.some((own) => findAgain(own, now) >= 0)) return before;
  for (const own of before) {
    for (const other of now) {
      const scale = Math.sqrt(other.area / own.area);
      if (isSame(scaled(own, scale), other)) return before.map((part) => scaled(part, scale));
    }
  }
  return before;
}

/**
 * Keeps a reference on its part when the parts are numbered anew.
 * @type {(reference: Reference, before: Footprint[], now: Footprint[]) => void}
 */
export function followPart(reference, before, now) {
  const chosen = reference.part !== undefined && atScaleOf(before, now)[reference.part];
  const index = chosen ? findAgain(chosen, now) : -1;
  if (index >= 0) reference.part = index;
}
