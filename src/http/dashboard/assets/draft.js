// A request while it is edited. Fields that the form does not show, such as `metadata`, pass through.

import { Unusable } from "./numbers.js";
import { followPart, footprintOf, readFile } from "./outlines.js";

/** @typedef {Record<string, unknown>} Branch */

/** @type {(root: unknown, keys: string[]) => unknown} */
function descend(root, keys) {
  return keys.reduce((node, key) => /** @type {Branch | undefined} */ (node)?.[key], root);
}

/** @type {(root: object, pointer: string, value: unknown) => void} */
function assign(root, pointer, value) {
  const keys = pointer.split("/").slice(1);
  const last = keys.pop() ?? "";
  const parent = /** @type {Branch | undefined} */ (descend(root, keys));
  if (typeof parent !== "object" || parent === null) return;
  if (value === undefined) delete parent[last];
  else parent[last] = value;
}

/**
 * Every object within `node`, but for those in stored geometry, which is large and is not edited.
 * @param {unknown} node
 * @param {string} pointer
 * @param {string[]} leftOut
 * @returns {Generator<[string, Branch]>}
 */
function* branches(node, pointer, leftOut) {
  if (typeof node !== "object" || node === null || leftOut.includes(pointer)) return;
  yield [pointer, /** @type {Branch} */ (node)];
  if ("coordinates" in node || "faces" in node) return;
  for (const [key, child] of Object.entries(node)) yield* branches(child, `${pointer}/${key}`, leftOut);
}

/** Cells that were pasted. They are sent as a file is, since the service reads tables. */
export class PastedCells extends File {
  /** @param {string} cells */
  constructor(cells) {
    super([cells], "pasted cells");
    this.cells = cells;
  }
}

export class Draft {
  /** @param {import("./api.js").JobRequest} request */
  constructor(request) {
    this.request = request;
    /** @type {Map<string, File>} */
    this.files = new Map();
    /** @type {Promise<unknown>} Settles when all that was dropped has been read. */
    this.reading = Promise.resolve();
  }

  get units() {
    return this.request.units ?? "mm";
  }

  /**
   * Parts of equal area, such as mirror images, may swap their numbers in another unit, so each is looked for again.
   * @param {string} units
   */
  async changeUnits(units) {
    for (const [, node] of branches(this.request.input, "", [])) {
      const reference = /** @type {import("./outlines.js").Reference} */ (node);
      const file = this.files.get(reference.file);
      if (!file || reference.part === undefined) continue;
      const readIn = async (/** @type {string} */ unit) =>
        (await readFile(file, unit, reference)).parts.map((part) => footprintOf(part, unit));
      const before = await readIn(this.units);
      if (before.length > 1) followPart(reference, before, await readIn(units));
    }
    this.request.units = units;
  }

  /** @param {string} pointer */
  get(pointer) {
    return descend(this.request, pointer.split("/").slice(1));
  }

  /**
   * @param {string} pointer
   * @param {unknown} value `undefined` removes the field.
   */
  set(pointer, value) {
    assign(this.request, pointer, value);
  }

  /**
   * The name by which a shape can refer to the file, and which the stored request keeps.
   * @param {File} file
   */
  attach(file) {
    // A form's part cannot have these in its name, and `job` holds the request.
    const plain = file.name.replace(/[="\\\r\n]/g, "_");
    let name = plain;
    for (let number = 2; this.files.has(name) || name === "job"; number++) name = `${plain} (${number})`;
    this.files.set(name, file);
    return name;
  }

  /**
   * The first field that cannot be sent.
   * @param {string[]} leftOut
   */
  fault(leftOut) {
    for (const [pointer, node] of branches(this.request, "", leftOut)) {
      if (node instanceof Unusable) return { pointer, detail: node.cause };
    }
  }

  /**
   * The request without the fields that do not apply, and the files that it still names.
   * @param {string[]} leftOut
   */
  submission(leftOut) {
    const request = structuredClone(this.request);
    for (const pointer of leftOut) assign(request, pointer, undefined);
    const nodes = [...branches(request.input, "", [])].map(([, node]) => node);

    // An earlier job's notes are about its files, and go when those do.
    const origins = new Set(nodes.map((node) => `\`${descend(node, ["source", "file"])}\``));
    if (descend(request.input, ["surface", "faces"])) origins.add("/input/surface");
    request.notes = request.notes?.filter((note) => origins.has(note.split(": ")[0]));

    const named = new Set(nodes.map((node) => node.file));
    return { request, drawings: [...this.files].filter(([name]) => named.has(name)) };
  }
}

/**
 * What is not JSON stays text, which may be WKT. The service judges it.
 * @param {string} text
 * @returns {unknown}
 */
export function parseJsonOrText(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** @param {unknown} value */
export function showJsonOrText(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}
