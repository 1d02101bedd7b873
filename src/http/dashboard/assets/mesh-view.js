// A mesh to turn with the pointer or the keyboard.

import { element } from "./dom.js";
import { Raster, normalOf } from "./raster.js";
import { movable } from "./moves.js";

/**
 * @typedef {import("./raster.js").Scene} Scene
 * @typedef {import("./raster.js").Axes} Axes
 */

const RADIANS_A_PIXEL = 0.008;
const FIT_ZOOM = 0.95;
const MAX_ZOOM = 20;
/** Painting finer than the screen smooths the edges, and past this many pixels it would slow the turning. */
const MOST_PIXELS = 700_000;
/** A pointer that moves farther between its press and its release has turned the mesh, and picked nothing. */
const CLICK_PIXELS = 4;
/** The first view is a little from the side and from above, which shows the depth. */
const FIRST_TURN = [-0.35, 0.2];

/** @type {(a: number[], b: number[], angle: number) => number[][]} Turns `a` away from `b`, in their plane. */
function turned(a, b, angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [a.map((own, axis) => cos * own - sin * b[axis]), a.map((own, axis) => sin * own + cos * b[axis])];
}

/** @type {(vector: number[]) => number[]} */
const unit = (vector) => vector.map((own) => own / Math.hypot(...vector));

/**
 * Moves and scales the coordinates into the unit ball.
 * @param {ArrayLike<number>} coordinates
 */
function normalised(coordinates) {
  const [low, high] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (let at = 0; at < coordinates.length; at++) {
    low[at % 3] = Math.min(low[at % 3], coordinates[at]);
    high[at % 3] = Math.max(high[at % 3], coordinates[at]);
  }
  const extents = high.map((own, axis) => own - low[axis]);
  const radius = Math.hypot(...extents) / 2 || 1;
  const positions = new Float32Array(coordinates.length);
  for (let at = 0; at < positions.length; at++) {
    positions[at] = (coordinates[at] - low[at % 3] - extents[at % 3] / 2) / radius;
  }
  return { positions, extents };
}

/**
 * Looks at the side that the faces show most, with the mesh's longest extent upright.
 * @type {(scene: Scene, extents: number[], isOfNote: (face: number) => boolean) => Axes}
 */
function facingAxes({ positions, faces }, extents, isOfNote) {
  const [shortest, middle, longest] = [0, 1, 2].sort((a, b) => extents[a] - extents[b]);
  /** @type {(axis: number) => number[]} */
  const along = (axis) => [0, 1, 2].map((own) => Number(own === axis));

  // The normals of a tube or a solid cancel, and the narrowest side then decides.
  const TIE_BREAK = 1e-3;
  const sum = along(shortest).map((own) => own * TIE_BREAK);
  for (let face = 0; face < faces.length / 3; face++) {
    if (isOfNote(face)) normalOf(positions, faces, face).forEach((own, axis) => (sum[axis] += own));
  }
  const toward = unit(sum);

  const upright = Math.abs(toward[longest]) < Math.SQRT1_2 ? longest : middle;
  const up = unit(along(upright).map((own, axis) => own - toward[upright] * toward[axis]));
  const right = [0, 1, 2].map((x) => up[(x + 1) % 3] * toward[(x + 2) % 3] - up[(x + 2) % 3] * toward[(x + 1) % 3]);
  return { right, up, toward };
}

export class MeshView {
  /** @param {(face: number) => void} [onPick] */
  constructor(onPick) {
    /** @type {Scene | undefined} */
    this.scene = undefined;
    this.firstAxes = { right: [1, 0, 0], up: [0, 1, 0], toward: [0, 0, 1] };
    this.axes = this.firstAxes;
    this.scale = FIT_ZOOM;
    this.raster = new Raster(1, 1);
    this.isPaintDue = false;

    this.canvas = element("canvas", { className: "mesh", tabIndex: 0, role: "application" });
    this.canvas.ariaLabel = "Surface in 3D. Arrow keys turn it, plus and minus zoom, and 0 fits it.";
    this.node = movable(this.canvas, this);
    new ResizeObserver(() => this.paintSoon()).observe(this.canvas);
    if (onPick) this.listenForPicks(onPick);
  }

  /**
   * The view is kept if there has been a mesh before.
   * @param {{coordinates: ArrayLike<number>, faces: Uint32Array, colourOf: Scene["colourOf"]}} mesh
   * @param {(face: number) => boolean} isOfNote The first view looks at these faces.
   */
  show({ coordinates, faces, colourOf }, isOfNote = () => true) {
    const { positions, extents } = normalised(coordinates);
    const isFirst = !this.scene;
    this.scene = { positions, faces, colourOf };
    if (!isFirst) return this.paintSoon();
    this.firstAxes = facingAxes(this.scene, extents, isOfNote);
    this.fit();
  }

  fit() {
    this.axes = this.firstAxes;
    this.scale = FIT_ZOOM;
    this.pan(FIRST_TURN[0] / RADIANS_A_PIXEL, FIRST_TURN[1] / RADIANS_A_PIXEL);
  }

  /** @type {(rightward: number, downward: number) => void} Turns it, as if its near side were dragged. */
  pan(rightward, downward) {
    const [right, between] = turned(this.axes.right, this.axes.toward, -rightward * RADIANS_A_PIXEL);
    const [up, toward] = turned(this.axes.up, between, downward * RADIANS_A_PIXEL);
    this.axes = { right, up, toward };
    this.paintSoon();
  }

  /** @param {number} factor */
  zoom(factor) {
    this.scale = Math.min(MAX_ZOOM, Math.max(FIT_ZOOM, this.scale * factor));
    this.paintSoon();
  }

  /** Once a frame at most, however many moves come. */
  paintSoon() {
    if (this.isPaintDue) return;
    this.isPaintDue = true;
    requestAnimationFrame(() => {
      this.isPaintDue = false;
      this.paint();
    });
  }

  paint() {
    const { canvas, scene } = this;
    const area = canvas.clientWidth * canvas.clientHeight;
    if (!scene || !area) return;
    const fineness = Math.min(2, Math.sqrt(MOST_PIXELS / area));
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((own) => Math.ceil(own * fineness));
    if (width !== this.raster.image.width || height !== this.raster.image.height) {
      this.raster = new Raster(width, height);
      Object.assign(canvas, { width, height });
    }
    this.raster.paint(scene, this.axes, this.scale);
    canvas.getContext("2d")?.putImageData(this.raster.image, 0, 0);
  }

  /** @param {(face: number) => void} onPick */
  listenForPicks(onPick) {
    const { canvas } = this;
    let pressed = { clientX: 0, clientY: 0 };
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.addEventListener("click", ({ clientX, clientY, offsetX, offsetY }) => {
      if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > CLICK_PIXELS) return;
      const fineness = canvas.width / canvas.clientWidth;
      const face = this.raster.faceAt(offsetX * fineness, offsetY * fineness);
      if (face >= 0) onPick(face);
    });
  }
}
