// Paints a mesh into pixels, with a depth buffer. It needs no graphics card, and it tells which face is at a pixel.

/**
 * @typedef {object} Scene
 * @property {Float32Array} positions Three coordinates for each vertex, within a unit ball round the origin.
 * @property {Uint32Array} faces Three vertices for each face.
 * @property {(face: number, isFront: boolean) => number} colourOf As 0xrrggbb.
 *
 * @typedef {{right: number[], up: number[], toward: number[]}} Axes Those of the screen, in the scene's coordinates.
 */

/** How bright a face is that the light only grazes. */
const AMBIENT = 0.5;
/** From over the viewer's left shoulder. On the screen, y runs down. */
const LIGHT = [-0.35, -0.45, 0.82];

export class Raster {
  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.depths = new Float32Array(width * height);
    this.facesSeen = new Int32Array(width * height);
  }

  /** @type {(x: number, y: number) => number} -1 for the background. */
  faceAt(x, y) {
    return this.facesSeen[Math.floor(y) * this.image.width + Math.floor(x)] ?? -1;
  }

  /** @type {(scene: Scene, axes: Axes, zoom: number) => void} */
  paint({ positions, faces, colourOf }, axes, zoom) {
    const placed = this.project(positions, axes, zoom);
    this.depths.fill(-Infinity);
    this.facesSeen.fill(-1);
    for (let face = 0; face < faces.length / 3; face++) this.cover(placed, faces, face);

    // Only the faces that are seen are shaded. No colour is 0, since each is opaque.
    const shades = new Uint32Array(faces.length / 3);
    const pixels = new Uint32Array(this.image.data.buffer);
    const { facesSeen } = this;
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      const face = facesSeen[pixel];
      pixels[pixel] = face < 0 ? 0 : (shades[face] ||= shade(placed, faces, face, colourOf));
    }
  }

  /** @type {(positions: Float32Array, axes: Axes, zoom: number) => Float32Array} */
  project(positions, { right, up, toward }, zoom) {
    const { width, height } = this.image;
    const scale = (zoom * Math.min(width, height)) / 2;
    const placed = new Float32Array(positions.length);
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at];
      const y = positions[at + 1];
      const z = positions[at + 2];
      placed[at] = width / 2 + scale * (x * right[0] + y * right[1] + z * right[2]);
      placed[at + 1] = height / 2 - scale * (x * up[0] + y * up[1] + z * up[2]);
      placed[at + 2] = scale * (x * toward[0] + y * toward[1] + z * toward[2]);
    }
    return placed;
  }

  /**
   * Gives the face each pixel in which it is the nearest so far. This is the inner loop, so it makes no arrays.
   * @type {(placed: Float32Array, faces: Uint32Array, face: number) => void}
   */
  cover(placed, faces, face) {
    const { depths, facesSeen } = this;
    const { width, height } = this.image;
    const a = 3 * faces[3 * face];
    const b = 3 * faces[3 * face + 1];
    const c = 3 * faces[3 * face + 2];
    const top = Math.max(0, Math.ceil(Math.min(placed[a + 1], placed[b + 1], placed[c + 1])));
    const bottom = Math.min(height - 1, Math.floor(Math.max(placed[a + 1], placed[b + 1], placed[c + 1])));
    const facing = cross(placed, a, b, c, 0, 1);
    if (top > bottom || facing === 0) return;
    const slopeX = -cross(placed, a, b, c, 1, 2) / facing;
    const slopeY = -cross(placed, a, b, c, 2, 0) / facing;

    for (let y = top; y <= bottom; y++) {
      const ab = crossing(placed, a, b, y);
      const bc = crossing(placed, b, c, y);
      const ca = crossing(placed, c, a, y);
      const left = Math.max(0, Math.ceil(Math.min(ab ?? Infinity, bc ?? Infinity, ca ?? Infinity)));
      const right = Math.min(width - 1, Math.floor(Math.max(ab ?? -Infinity, bc ?? -Infinity, ca ?? -Infinity)));
      let depth = placed[a + 2] + slopeX * (left - placed[a]) + slopeY * (y - placed[a + 1]);
      for (let pixel = y * width + left; pixel <= y * width + right; pixel++, depth += slopeX) {
        if (depth <= depths[pixel]) continue;
        depths[pixel] = depth;
        facesSeen[pixel] = face;
      }
    }
  }
}

/**
 * The x at which an edge meets the row `y`, if it does.
 * @type {(placed: Float32Array, from: number, to: number, y: number) => number | undefined}
 */
function crossing(placed, from, to, y) {
  const share = (y - placed[from + 1]) / (placed[to + 1] - placed[from + 1]);
  return share >= 0 && share <= 1 ? placed[from] + share * (placed[to] - placed[from]) : undefined;
}

/**
 * The part of a face's normal, times twice its area, that is across the axes `first` and `second`.
 * @type {(points: Float32Array, a: number, b: number, c: number, first: number, second: number) => number}
 */
function cross(points, a, b, c, first, second) {
  const one = (points[b + first] - points[a + first]) * (points[c + second] - points[a + second]);
  return one - (points[b + second] - points[a + second]) * (points[c + first] - points[a + first]);
}

/**
 * A face's normal, times twice its area.
 * @type {(points: Float32Array, faces: Uint32Array, face: number) => number[]}
 */
export function normalOf(points, faces, face) {
  const a = 3 * faces[3 * face];
  const b = 3 * faces[3 * face + 1];
  const c = 3 * faces[3 * face + 2];
  return [cross(points, a, b, c, 1, 2), cross(points, a, b, c, 2, 0), cross(points, a, b, c, 0, 1)];
}

/** @type {(placed: Float32Array, faces: Uint32Array, face: number, colourOf: Scene["colourOf"]) => number} */
function shade(placed, faces, face, colourOf) {
  const [x, y, z] = normalOf(placed, faces, face);
  const lit = (Math.sign(z) * (x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2])) / Math.sqrt(x * x + y * y + z * z);
  const brightness = AMBIENT + (1 - AMBIENT) * Math.min(1, Math.max(0, lit));

  // With y down, a face that runs counter-clockwise for the viewer has a negative z.
  const colour = colourOf(face, z < 0);
  const red = (colour >> 16) * brightness;
  const green = ((colour >> 8) & 0xff) * brightness;
  const blue = (colour & 0xff) * brightness;
  return (0xff << 24) | (blue << 16) | (green << 8) | red;
}
