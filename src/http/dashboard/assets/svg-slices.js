// A large SVG as many small ones. A browser reads and paints an SVG in one go, and the page stands still meanwhile.

import { element, pause } from "./dom.js";

/** About 20 ms of reading and painting. Smaller slices would only add to the time in all. */
const SLICE_CHARACTERS = 80_000;
/** Of the time for reading and painting an element. */
const PAINTING_SHARE = 0.3;

/** @param {Blob} svg */
export async function imageOf(svg) {
  const image = element("img", { src: URL.createObjectURL(svg), draggable: false });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}

/**
 * Each slice has the same page, and opens again the groups that it starts in. The service starts each element on
 * a line, and nests only groups and definitions.
 * @param {string} svg
 */
function* slices(svg) {
  const start = svg.indexOf("</title>") + "</title>".length;
  const head = svg.slice(0, start).replace(/ style="[^"]*"/, "");
  /** @type {Map<string, string>} */
  const definitions = new Map();
  const body = svg.slice(start, svg.lastIndexOf("</svg>")).replace(/<defs><g id="([^"]+)"[^]*?<\/defs>/g, (all, id) => {
    definitions.set(id, all);
    return "";
  });

  /** @type {string[]} */
  const open = [];
  let [opening, content, work, used] = ["", "", 0, new Set()];
  const slice = () => `${head}${[...used].join("")}${opening}${content}${"</g>".repeat(open.length)}</svg>`;
  for (const [tags] of body.matchAll(/<[^]*?(?=\n<|$)/g)) {
    for (const [tag] of tags.matchAll(/<\/?g\b[^>]*>/g)) {
      if (tag === "</g>") open.pop();
      else open.push(tag);
    }
    // A copy is painted like what it copies, but that is read only once.
    const definition = definitions.get(/^<use href="#([^"]+)"/.exec(tags)?.[1] ?? "");
    if (definition) used.add(definition);
    content += tags;
    work += tags.length + (definition?.length ?? 0) * PAINTING_SHARE;
    if (work < SLICE_CHARACTERS) continue;
    yield slice();
    [opening, content, work, used] = [open.join(""), "", 0, new Set()];
  }
  yield slice();
}

/**
 * @param {Blob} svg
 * @param {() => boolean} isWanted
 */
export async function slicedImages(svg, isWanted) {
  const images = [];
  for (const slice of slices(await svg.text())) {
    if (!isWanted()) break;
    images.push(await imageOf(new Blob([slice], { type: "image/svg+xml" })));
    // One load after another would keep timers and frames waiting.
    await pause(0);
  }
  return images;
}

/**
 * Paints the slices over each other, and lets the page answer between them.
 * @param {HTMLImageElement[]} images
 * @param {{width: number, height: number}} size That of the canvas.
 * @param {{x: number, y: number, width: number, height: number}} place Of the whole drawing, on the canvas.
 * @param {() => boolean} isWanted
 */
export async function painted(images, size, place, isWanted) {
  const canvas = element("canvas", { width: Math.ceil(size.width) || 1, height: Math.ceil(size.height) || 1 });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  for (const image of images) {
    if (!isWanted()) break;
    context?.drawImage(image, place.x, place.y, place.width, place.height);
    // A canvas puts its painting off until a pixel is asked for.
    context?.getImageData(0, 0, 1, 1);
    await pause(0);
  }
  return canvas;
}
