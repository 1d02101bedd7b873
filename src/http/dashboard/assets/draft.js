// A request while it is edited. Fields that the form does not show, such as `metadata`, pass through.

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

export class Draft {
  /** @param {import("./api.js").JobRequest} request */
  constructor(request) {
    this.request = request;
    /** @type {Map<string, File>} */
    this.files = new Map();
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
   * The name by which a shape can refer to the file.
   * @param {File} file
   */
  attach(file) {
    const name = `drawing${this.files.size + 1}`;
    this.files.set(name, file);
    return name;
  }

  /**
   * The request without the fields that do not apply, and the files that it still names.
   * @param {string[]} leftOut
   */
  submission(leftOut) {
    const request = structuredClone(this.request);
    for (const pointer of leftOut) assign(request, pointer, undefined);
    const text = JSON.stringify(request.input);
    return { request, drawings: [...this.files].filter(([name]) => text.includes(`"file":"${name}"`)) };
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
