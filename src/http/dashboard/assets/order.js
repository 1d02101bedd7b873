// Turns dropped drawings and parts lists into the rows of an order, in whichever order they come.

import { short } from "./figures.js";
import { baseName, stem } from "./file-field.js";
import { Unusable } from "./numbers.js";
import { atScaleOf, findAgain, footprintOf, readFile } from "./outlines.js";
import { rectangle } from "./stated-shape.js";
import { idMaker } from "./table.js";

/**
 * @typedef {import("./table.js").Row} Row
 * @typedef {import("./outlines.js").Reference} Reference
 * @typedef {{part: number, copies: number} & import("./outlines.js").Footprint} Found
 *
 * A line of a list, or a drawing that was dropped by itself. It has a row for each different part of its drawing.
 * @typedef {object} Entry
 * @property {string} id
 * @property {string} [list] The name of its list.
 * @property {string} [written] Its drawing, as the list names it.
 * @property {Reference} [drawing] Shared by all entries of one file, and so are its options.
 * @property {Found[]} [parts] Those of its drawing when it was last read, with or without a row.
 */

const TABLE_NAME = /\.(csv|tsv|txt|xlsx?|ods)$/i;
const POINT_HEADINGS = /^\W*x\b.*\by\b/im;
/** An id leaves room for the numbers that tell it from others. */
const LONGEST_STEM = 180;

/** @type {(path: string) => string} */
const folderOf = (path) => path.slice(0, -baseName(path).length).replaceAll("\\", "/").replace(/^\.\//, "");

export class Order {
  /** @param {import("./table.js").Table} table */
  constructor(table) {
    this.table = table;
    this.draft = table.form.draft;
    /** @type {WeakMap<Row, {entry: Entry, copies: number, part?: number}>} */
    this.origins = new WeakMap();
    /** @type {Map<string, Reference>} By the file's own name. */
    this.drawings = new Map();
    /** @type {Map<string, {file: File, decimal_mark?: string, reading: import("./outlines.js").Reading}>} By name. */
    this.lists = new Map();
  }

  /** @param {Row} row */
  entryOf(row) {
    return this.origins.get(row)?.entry;
  }

  /** @param {Reference} drawing */
  fileOf(drawing) {
    return /** @type {File} */ (this.draft.files.get(drawing.file));
  }

  /** @param {File[]} files */
  async addFiles(files) {
    for (const [name, list] of this.lists) if (list.reading.refusal) this.lists.delete(name);
    /** @type {Reference[]} */
    const dropped = [];
    for (const file of files) {
      if (await this.isList(file)) await this.addList(file);
      else dropped.push(this.keep(file, dropped));
    }

    const inUse = new Set(this.table.rows.map((row) => this.entryOf(row)?.drawing));
    const loose = dropped.filter((drawing) => !inUse.has(drawing));
    const rows = loose.map((drawing) => this.newRow({ id: stem(this.fileOf(drawing).name), drawing }, { quantity: 1 }));
    this.draft.set(this.table.path, [...this.table.rows, ...rows]);
    await this.settle(dropped);
  }

  /**
   * A table that is no list may hold an outline's points. One that is neither is a list unless it has x and y.
   * @param {File} file
   */
  async isList(file) {
    if (!TABLE_NAME.test(file.name)) return false;
    const { units } = this.draft;
    if ((await readFile(file, units, { list: "parts" })).lines) return true;
    return Boolean((await readFile(file, units)).refusal) && !POINT_HEADINGS.test(await file.text());
  }

  /**
   * Its rows take the place of those of an earlier list of that name.
   * @param {File} file
   * @param {string} [decimal_mark]
   */
  async addList(file, decimal_mark) {
    const reading = await readFile(file, this.draft.units, { list: "parts", decimal_mark });
    this.lists.set(file.name, { file, decimal_mark, reading });
    if (!reading.lines) return;
    this.remove((entry) => entry.list === file.name);
    this.addLines(reading.lines, file.name);
  }

  /**
   * A file that comes again is a revision, unless both came in one drop.
   * @param {File} file
   * @param {Reference[]} dropped
   */
  keep(file, dropped) {
    const earlier = this.drawings.get(file.name);
    if (earlier && !dropped.includes(earlier)) {
      this.draft.files.set(earlier.file, file);
      return earlier;
    }
    const drawing = { file: this.draft.attach(file) };
    this.drawings.set(earlier ? drawing.file : file.name, drawing);
    return drawing;
  }

  /**
   * @param {import("./outlines.js").ListLine[]} lines
   * @param {string} list
   */
  addLines(lines, list) {
    const freeId = idMaker(this.table.rows.filter((row) => !this.isLoose(row)));
    const rows = lines.map(({ id, file, width = 0, height = 0, quantity, rotations_deg, allow_mirror }) => {
      const name = id ?? (file ? stem(file) : `${short(width)}x${short(height)}`);
      const shape = file ? new Unusable(file, "") : rectangle(width, height);
      const settings = { shape, quantity, rotations_deg, allow_mirror };
      return this.newRow({ id: freeId(name.slice(0, LONGEST_STEM)), list, written: file }, settings);
    });
    this.draft.set(this.table.path, [...this.table.rows, ...rows]);
  }

  /**
   * @param {Entry} entry
   * @param {Row} settings
   * @param {number} [part]
   */
  newRow(entry, settings, copies = 1, part) {
    const row = { id: entry.id.slice(0, LONGEST_STEM), ...settings };
    this.origins.set(row, { entry, copies, part });
    return row;
  }

  /**
   * Whether it is of a drawing that no list names.
   * @param {Row} row
   */
  isLoose(row) {
    const entry = this.entryOf(row);
    return entry !== undefined && entry.list === undefined;
  }

  /** @param {(entry: Entry) => boolean} isUnwanted */
  remove(isUnwanted) {
    const isKept = (/** @type {Row} */ row) => {
      const entry = this.entryOf(row);
      return !entry || !isUnwanted(entry);
    };
    this.draft.set(this.table.path, this.table.rows.filter(isKept));
  }

  /**
   * Finds the drawings that lists wait for, and gives their rows anew to those and to the `changed` ones.
   * @param {Reference[]} changed
   */
  async settle(changed) {
    const found = this.findDrawings();
    this.remove((entry) => entry.list === undefined && found.some((drawing) => drawing === entry.drawing));
    for (const drawing of new Set([...changed, ...found])) await this.expand(drawing);

    const freeId = idMaker([]);
    for (const row of this.table.rows) if (typeof row.id === "string") row.id = freeId(row.id);
    this.table.render();
  }

  /** As the service does: a list may have a path from another machine, or a name without its extension. */
  findDrawings() {
    const names = [...this.drawings.keys()];
    /** @type {Map<string, Set<string>>} */
    const folders = new Map();
    for (const row of this.table.rows) {
      const written = this.entryOf(row)?.written?.toLowerCase();
      if (written) folders.set(baseName(written), (folders.get(baseName(written)) ?? new Set()).add(folderOf(written)));
    }

    const found = [];
    for (const row of this.table.rows) {
      const entry = this.entryOf(row);
      if (!entry?.written || !(row.shape instanceof Unusable)) continue;
      const wanted = baseName(entry.written).toLowerCase();
      const matches = names.filter((name) => ["", ".dxf", ".svg"].some((end) => name.toLowerCase() === wanted + end));
      if (folders.get(wanted)?.size !== 1) {
        row.shape.cause = `The list has “${baseName(entry.written)}” in several folders.`;
      } else if (matches.length > 1) {
        row.shape.cause = `“${entry.written}” may be “${matches[0]}” or “${matches[1]}”.`;
      } else if (matches.length === 0) {
        row.shape.cause = `The drawing “${entry.written}” is missing.`;
      } else {
        entry.drawing = /** @type {Reference} */ (this.drawings.get(matches[0]));
        found.push(entry.drawing);
      }
    }
    return found;
  }

  /**
   * Gives each entry of the drawing a row for each different part.
   * @param {Reference} drawing
   */
  async expand(drawing) {
    /** @type {Map<Entry, Row[]>} */
    const entries = new Map();
    for (const row of this.table.rows) {
      const entry = this.entryOf(row);
      if (entry?.drawing === drawing) entries.set(entry, [...(entries.get(entry) ?? []), row]);
    }

    /** @type {Map<Row, Row[]>} An entry's new rows take the place of its first. */
    const replacements = new Map();
    for (const [entry, old] of entries) {
      const parts = await this.differentParts(drawing, strictestAngles(old));
      const rows = parts.length ? this.rowsFor(entry, parts, old) : this.refusedRows(entry, old);
      for (const row of old) replacements.set(row, row === old[0] ? rows : []);
    }
    this.draft.set(
      this.table.path,
      this.table.rows.flatMap((row) => replacements.get(row) ?? row),
    );
  }

  /**
   * A part keeps what was typed into its row, and stays out if its row was removed. A new part follows the first row.
   * @param {Entry} entry
   * @param {Found[]} parts
   * @param {Row[]} old
   */
  rowsFor(entry, parts, old) {
    const rowOfPart = new Map(old.map((row) => [this.origins.get(row)?.part, row]));
    const known = entry.parts ?? [];
    const earlier = earlierParts(parts, known);
    const taken = new Set();
    entry.parts = parts;

    return parts.flatMap(({ part, copies }, index) => {
      const before = earlier[index] ? rowOfPart.get(earlier[index].part) : old[0];
      if (!before) return [];
      /** @type {Row} */
      const row = { ...before, shape: { ...entry.drawing, part } };
      const keepsId = earlier[index] && !taken.has(before);
      if (keepsId) taken.add(before);
      else if (parts.length > 1) row.id = `${entry.id}-${part}`;

      const [quantity, oldCopies] = [before.quantity ?? 1, this.origins.get(before)?.copies ?? 1];
      if (typeof quantity === "number" && copies !== oldCopies) {
        row.quantity = Math.ceil(quantity / oldCopies) * copies;
      }
      return this.newRow(entry, row, copies, part);
    });
  }

  /**
   * The rows of a refused drawing stay, so that nothing typed is lost while it is mended.
   * @param {Entry} entry
   * @param {Row[]} old
   */
  refusedRows(entry, old) {
    for (const row of old) row.shape = { ...entry.drawing, part: this.origins.get(row)?.part };
    return old;
  }

  /** The rows that stand for copies which their angles, typed since, tell apart. */
  async rowsWithTurnedCopies() {
    const rows = [];
    for (const row of this.table.rows) {
      const { entry, copies = 1, part } = this.origins.get(row) ?? {};
      if (!entry?.drawing || copies < 2 || !Array.isArray(row.rotations_deg)) continue;
      const parts = await this.differentParts(entry.drawing, row.rotations_deg);
      const own = entry.parts?.find((known) => known.part === part);
      if (own && parts[findAgain(own, parts)]?.copies < copies) rows.push(row);
    }
    return rows;
  }

  /**
   * @param {Reference} drawing
   * @param {unknown} angles A turned copy is another part if these do not allow it the same layouts.
   * @returns {Promise<Found[]>}
   */
  async differentParts(drawing, angles) {
    const [file, { units }] = [this.fileOf(drawing), this.draft];
    let { parts } = await readFile(file, units, drawing);
    if (parts.length > 1 && Array.isArray(angles)) {
      ({ parts } = await readFile(file, units, { ...drawing, rotations_deg: angles.join() }));
    }
    return parts.flatMap((own, part) => (own.copies ? { part, copies: own.copies, ...footprintOf(own, units) } : []));
  }
}

/**
 * Angles that tell apart all copies that those of any row do.
 * @param {Row[]} rows
 */
function strictestAngles(rows) {
  const lists = rows.map((row) => row.rotations_deg).filter(Array.isArray);
  return new Set(lists.map(String)).size > 1 ? [0] : lists[0];
}

/**
 * For each part, the one that it was in the reading before, if any.
 * @param {Found[]} parts
 * @param {Found[]} known
 * @returns {(Found | undefined)[]}
 */
function earlierParts(parts, known) {
  const footprints = atScaleOf(known, parts);
  const earlier = parts.map((part) => known[findAgain(part, footprints)]);
  const matched = new Set(earlier);
  const gone = known.filter((part) => !matched.has(part));
  // As many have come as have gone if the drawing was revised.
  const areRevised = gone.length === earlier.filter((part) => !part).length;
  return areRevised ? earlier.map((part) => part ?? gone.shift()) : earlier;
}
