// Pictures of parts and of whole drawings.

import { fill, graphic } from "./dom.js";
import { short } from "./figures.js";
import { boundsOf } from "./stated-shape.js";

/**
 * @typedef {import("./stated-shape.js").Figure} Figure
 * @typedef {import("./outlines.js").Tracing} Tracing
 * @typedef {import("./outlines.js").Preview["groups"][number]} Group
 */

/** Pictures are scaled to this size, since browsers draw with single floats and a part may lie far from its origin. */
const SIZE = 1000;
const BORDER = 20;
/** A font's size for capitals of height 1. */
const FONT_SIZE = 1.39;
/** More than these are specks in a picture, and each is an element. */
const MOST_TEXTS = 200;

class Frame {
  /** @param {number[][]} points All that must be seen. */
  constructor(points) {
    this.bounds = boundsOf(points);
    this.scale = SIZE / (Math.max(this.bounds.width, this.bounds.height) || 1);
  }

  /** @param {number[]} point */
  place([x, y]) {
    return [x - this.bounds.left, this.bounds.top - y].map((length) => Math.round(length * this.scale * 10) / 10);
  }

  /** @type {(lines: number[][][], className: string, ending?: string) => SVGElement} */
  path(lines, className, ending = "") {
    const runs = lines.map((line) => `M${line.map((point) => this.place(point)).join(" ")}${ending}`);
    return graphic("path", { class: className, d: runs.join("") });
  }

  /** @type {(tracing: Tracing, className: string) => SVGElement} */
  tracing({ lines, texts }, className) {
    const written = texts.slice(0, MOST_TEXTS).map(({ text, corners }) => {
      const [start, end, , head] = corners.map((corner) => this.place(corner));
      const length = Math.hypot(end[0] - start[0], end[1] - start[1]) || 1;
      const height = Math.hypot(head[0] - start[0], head[1] - start[1]) || 1;
      const along = end.map((to, axis) => (to - start[axis]) / length);
      const down = head.map((from, axis) => (start[axis] - from) / height);
      const attributes = { "font-size": FONT_SIZE * height, textLength: length, lengthAdjust: "spacingAndGlyphs" };
      return graphic("text", { ...attributes, transform: `matrix(${[along, down, start]})` }, text);
    });
    return graphic("g", { class: className }, this.path(lines, "line"), ...written);
  }

  /** @type {(description: string, content: (SVGElement | undefined)[]) => SVGElement} */
  picture(description, content) {
    const size = [this.bounds.width, this.bounds.height].map((length) => length * this.scale + 2 * BORDER);
    const viewBox = `${-BORDER} ${-BORDER} ${size.join(" ")}`;
    return graphic("svg", { class: "picture", viewBox, role: "img", "aria-label": description }, ...content);
  }
}

/**
 * @param {import("./outlines.js").Part} part
 * @returns {Figure}
 */
export function figureOf({ shape, marks, width, height }) {
  return { rings: shape.coordinates, marks, width, height };
}

/** @type {(figure: {width: number, height: number}, units: string) => string} */
export function sizeOf({ width, height }, units) {
  return `${short(width)} × ${short(height)} ${units}`;
}

/** @param {Figure} figure */
export function figurePicture({ rings, marks }) {
  const frame = new Frame(rings.flat());
  return frame.picture("The shape", [frame.path(rings, "material", "Z"), marks && frame.tracing(marks, "mark")]);
}

/**
 * All of a drawing, coloured by role, over the parts that it gives.
 * @param {import("./outlines.js").Preview} drawing
 * @param {import("./outlines.js").Part[]} parts
 */
export function drawingPicture({ groups }, parts) {
  const points = groups.flatMap(({ drawn }) => [...drawn.lines, ...drawn.texts.map((text) => text.corners)].flat());
  if (!points.length) return undefined;
  const frame = new Frame(points);
  const rings = parts.flatMap((part) => part.shape.coordinates);

  /** @type {(className: string, isWanted: (group: Group) => boolean) => SVGElement} */
  function drawn(className, isWanted) {
    const all = groups.filter(isWanted).map((group) => group.drawn);
    return frame.tracing({ lines: all.flatMap((own) => own.lines), texts: all.flatMap((own) => own.texts) }, className);
  }
  const roles = ["left_out", "boundary", "mark"].map((role) => drawn(role, (group) => group.read_as === role));
  const overlay = graphic("g", {});
  return {
    node: frame.picture("The drawing", [frame.path(rings, "material", "Z"), ...roles, overlay]),
    highlight: (/** @type {(group: Group) => boolean} */ isWanted) => fill(overlay, drawn("highlight", isWanted)),
  };
}
