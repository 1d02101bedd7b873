// The rings and marks of a shape that is written into a request, for its picture. The service judges the shape.

/**
 * @typedef {{rings: number[][][], marks?: import("./outlines.js").Tracing, width: number, height: number}} Figure
 * @typedef {{centre: number[], axes: number[][], start: number, sweep: number}} Arc
 * @typedef {{degree: number, knots?: number[], points: number[][], weights?: number[]}} Spline
 * @typedef {{lines?: number[][], arc?: Arc, spline?: Spline}} Curve
 * @typedef {{text: string, anchor: number[], along: number[], up: number[], alignment: string}} Lettering
 *
 * @typedef {object} StatedShape
 * @property {unknown} [coordinates]
 * @property {unknown} [geometry]
 * @property {unknown} [features]
 * @property {{marks?: {curves: Curve[]}[], texts?: Lettering[]}[]} [artwork]
 * @property {{file: string, width: number, height: number}} [source]
 */

/** For an arc, and for each control point of a spline. The pictures are small. */
const ARC_STEPS = 32;
const SPLINE_STEPS = 4;
/** A letter's width in a usual font, as a share of a capital's height. */
const LETTER_WIDTH = 0.8;

/** @param {number[][]} points */
export function boundsOf(points) {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const [x, y] of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
  }
  return { ...bounds, width: bounds.right - bounds.left, height: bounds.top - bounds.bottom };
}

/** @type {(value: unknown) => boolean} */
const isPoint = (value) => Array.isArray(value) && value.length >= 2 && value.every(Number.isFinite);

/**
 * @param {unknown} shape A ring, GeoJSON or WKT.
 * @returns {number[][][]}
 */
function ringsOf(shape) {
  if (typeof shape === "string") {
    /** @type {(text: string) => number[]} */
    const point = (text) => text.trim().split(/\s+/).map(Number);
    return ringsOf([...shape.matchAll(/\(([^()]+)\)/g)].map(([, ring]) => ring.split(",").map(point)));
  }
  if (Array.isArray(shape)) return shape.length >= 3 && shape.every(isPoint) ? [shape] : shape.flatMap(ringsOf);
  if (typeof shape !== "object" || shape === null) return [];
  const { coordinates, geometry, features } = /** @type {StatedShape} */ (shape);
  return ringsOf(coordinates ?? geometry ?? features);
}

/** @type {(steps: number, at: (share: number) => number[]) => number[][]} */
const sampled = (steps, at) => Array.from({ length: steps + 1 }, (_, step) => at(step / steps));

/** @type {(degree: number, count: number) => number[]} Those of a spline that states none. */
const evenKnots = (degree, count) =>
  Array.from({ length: count + degree + 1 }, (_, index) => Math.min(Math.max(index, degree), count));

/**
 * De Boor's algorithm, on weighted points.
 * @param {Spline} spline
 * @param {number} share
 */
function splinePoint({ degree, points, weights, knots = evenKnots(degree, points.length) }, share) {
  const at = knots[degree] + share * (knots[points.length] - knots[degree]);
  let span = degree;
  while (span < points.length - 1 && knots[span + 1] <= at) span++;

  const first = span - degree;
  const blend = points.slice(first, span + 1).map(([x, y], index) => {
    const weight = weights?.[first + index] ?? 1;
    return [x * weight, y * weight, weight];
  });
  for (let round = 1; round <= degree; round++) {
    for (let index = degree; index >= round; index--) {
      const [from, to] = [knots[first + index], knots[span + index + 1 - round]];
      const along = (at - from) / (to - from) || 0;
      blend[index] = blend[index].map((value, axis) => (1 - along) * blend[index - 1][axis] + along * value);
    }
  }
  const [x, y, weight] = blend[degree];
  return [x / weight, y / weight];
}

/** @param {Curve} curve */
function polyline({ lines, arc, spline }) {
  if (spline) return sampled(SPLINE_STEPS * spline.points.length, (share) => splinePoint(spline, share));
  if (!arc) return lines ?? [];
  const [first, second] = arc.axes;
  return sampled(ARC_STEPS, (share) => {
    const angle = arc.start + share * arc.sweep;
    return arc.centre.map((middle, axis) => middle + first[axis] * Math.cos(angle) + second[axis] * Math.sin(angle));
  });
}

/** @param {Lettering} lettering */
function tracedText({ text, anchor, along, up, alignment }) {
  const before = ["start", "middle", "end"].indexOf(alignment) / 2;
  /** @type {(share: number, rise: number) => number[]} */
  const corner = (share, rise) =>
    anchor.map((from, axis) => from + along[axis] * LETTER_WIDTH * text.length * (share - before) + up[axis] * rise);
  return { text, corners: [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)] };
}

/** @param {StatedShape} shape */
function marksOf({ artwork = [] }) {
  try {
    const curves = artwork.flatMap(({ marks = [] }) => marks.flatMap((mark) => mark.curves));
    return { lines: curves.map(polyline), texts: artwork.flatMap(({ texts = [] }) => texts.map(tracedText)) };
  } catch {
    // A caller may have written artwork of another form, which the service leaves out too.
    return undefined;
  }
}

/**
 * The name of the file that a stored shape or surface came from.
 * @param {unknown} shape
 */
export function sourceOf(shape) {
  const name = /** @type {StatedShape | undefined} */ (shape)?.source?.file;
  return typeof name === "string" ? name : undefined;
}

/**
 * @param {unknown} shape
 * @returns {Figure | undefined}
 */
export function statedFigure(shape) {
  const rings = ringsOf(shape);
  if (!rings.length) return undefined;
  const stated = /** @type {StatedShape} */ (shape);
  // A stored polygon lies a little off its true curves, whose size is kept beside it.
  const { width, height } = stated.source?.width ? stated.source : boundsOf(rings.flat());
  return { rings, marks: marksOf(stated), width, height };
}

/** @type {(width: unknown, height: unknown) => unknown[][]} */
export const rectangle = (width, height) => [
  [0, 0],
  [width, 0],
  [width, height],
  [0, height],
];

/**
 * The width and height of a ring that `rectangle` could have made.
 * @param {unknown} shape
 */
export function rectangleSize(shape) {
  if (!Array.isArray(shape) || shape.length !== 4 || !shape.every(Array.isArray)) return undefined;
  const [width, height] = shape[2];
  return JSON.stringify(shape) === JSON.stringify(rectangle(width, height)) ? { width, height } : undefined;
}

/** @param {{sides?: unknown, vertices?: unknown}} triangle */
export function triangleFigure({ sides, vertices }) {
  if (!Array.isArray(sides)) return statedFigure(vertices);
  const [a, b, c] = sides;
  const foot = (a * a + c * c - b * b) / (2 * a);
  return statedFigure([
    [0, 0],
    [a, 0],
    [foot, Math.sqrt(c * c - foot * foot)],
  ]);
}
