// The parts of an order: a place to drop drawings and lists, their table, and what is still missing.

import { inputFor, onEnter } from "./controls.js";
import { button, element, errorLine, fill, showDialog } from "./dom.js";
import { drawingEditor } from "./drawing-editor.js";
import { counted } from "./figures.js";
import { decimalMarkChoice, dropZone, filePicker, remarks } from "./file-field.js";
import { typedParts } from "./list-fields.js";
import { Unusable } from "./numbers.js";
import { Order } from "./order.js";
import { readFile } from "./outlines.js";
import { pastedList } from "./pasted-list.js";
import { sourceOf } from "./stated-shape.js";
import { Table } from "./table.js";

const MOST_NAMED = 20;

/**
 * @param {import("./fields.js").Fields} form
 * @param {import("./kinds.js").Field} field
 */
export function orderField(form, field) {
  const { draft } = form;
  const table = new Table(form, field);
  const order = new Order(table);
  const problems = errorLine();
  const [busy, standing, notes] = [element("span", { role: "status" }), element("div"), element("div")];

  /**
   * One change is finished before the next starts, before a row is edited, and before the order is sent.
   * @param {() => Promise<void>} work
   */
  function inTurn(work) {
    draft.reading = draft.reading.then(async () => {
      fill(busy, "Reading…");
      table.node.inert = true;
      await problems.attempt(work);
      table.node.inert = false;
      fill(busy);
    });
  }

  table.editsShape = (row) => {
    const drawing = order.entryOf(row)?.drawing;
    if (!drawing) return false;
    const [before, editor] = [JSON.stringify(drawing), drawingEditor(order.fileOf(drawing), drawing, draft.units)];
    showDialog("What is cut, marked and left out", [editor], { done: "Done" }).then(() => {
      if (JSON.stringify(drawing) !== before) inTurn(() => order.settle([drawing]));
    });
    return true;
  };

  const forAll = settingsForAll(table);
  let renders = 0;
  table.onRender = async () => {
    forAll.hidden = table.rows.length < 2;
    fill(standing, standingOf(order), ...listRemarks(order, inTurn));
    const own = ++renders;
    const { refused, warnings } = await drawingRemarks(order);
    const turned = await order.rowsWithTurnedCopies();
    if (own !== renders) return;
    const refusal = `${counted(refused.length, "drawing")} cannot be used yet: ${listed(refused)}.`;
    if (refused.length) standing.append(remarks({ refusal, warnings: [] }));
    fill(notes, turned.length > 0 && turnedCopies(order, turned, inTurn), remarks({ warnings }));
  };
  table.body.addEventListener("input", ({ target }) => {
    if (/** @type {HTMLElement} */ (target).id.endsWith("/rotations_deg")) table.onRender();
  });

  /** @param {File[]} files */
  const take = (files) => inTurn(() => order.addFiles(files));
  const pasted = pastedList(table, "parts", (lines) =>
    inTurn(() => {
      order.addLines(lines, "pasted cells");
      return order.settle([]);
    }),
  );
  const invitation =
    "Drop DXF or SVG drawings or their folder here, with or without a parts list in CSV. They may come in any order.";
  const ways = [filePicker("Choose files", take, true), pasted.opener, ...typedParts(table), busy];
  return dropZone(
    field.label,
    take,
    element("p", { className: "hint" }, invitation),
    element("div", { className: "bar" }, ...ways),
    pasted.node,
    problems.node,
    standing,
    table.node,
    forAll,
    notes,
  );
}

/** @param {string[]} names */
function listed(names) {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}

/**
 * What the lists lack, and what they do not name.
 * @param {Order} order
 */
function standingOf(order) {
  const { rows } = order.table;
  const missing = [...new Set(rows.flatMap(({ shape }) => (shape instanceof Unusable ? [shape.text] : [])))];
  const refusal = missing.length
    ? `The list still needs ${counted(missing.length, "drawing")}: ${listed(missing)}.`
    : "";

  const hasList = rows.some((row) => order.entryOf(row)?.list);
  const loose = new Set(rows.filter((row) => order.isLoose(row)).map((row) => order.entryOf(row)?.drawing?.file ?? ""));
  const warnings = hasList && loose.size ? [`In no list, but in the order: ${listed([...loose])}.`] : [];

  const kept = new Set(rows.map((row) => sourceOf(row.shape)));
  const dropped = new Set(rows.map((row) => order.entryOf(row)?.drawing?.file ?? ""));
  const twice = [...dropped].filter((name) => kept.has(name));
  if (twice.length) {
    warnings.push(
      `In the order twice, from the earlier job and as dropped: ${listed(twice)}. Remove the rows you do not want.`,
    );
  }
  return remarks({ refusal, warnings });
}

/**
 * What is said of each list. One whose numbers leave doubt can be read again with a decimal mark.
 * @param {Order} order
 * @param {(work: () => Promise<void>) => void} inTurn
 */
function listRemarks(order, inTurn) {
  const inUse = new Set(order.table.rows.map((row) => order.entryOf(row)?.list));
  const lists = [...order.lists.values()].filter(({ file, reading }) => reading.refusal || inUse.has(file.name));
  return lists.map(({ file, decimal_mark, reading: { refusal, warnings } }) => {
    const readAgain = (/** @type {string | undefined} */ mark) =>
      inTurn(async () => {
        await order.addList(file, mark);
        await order.settle([]);
      });
    const isInDoubt = decimal_mark || [refusal, ...warnings].some((remark) => remark?.includes("`decimal_mark`"));
    const named = (/** @type {string} */ remark) => `${file.name}: ${remark}`;
    return element(
      "div",
      {},
      remarks({ refusal: refusal && named(refusal), warnings: warnings.map(named) }),
      isInDoubt && decimalMarkChoice(decimal_mark, readAgain),
    );
  });
}

/**
 * The drawings that are refused, whose rows may be on another page, and each warning once with those that have it.
 * @param {Order} order
 */
async function drawingRemarks(order) {
  const refused = [];
  /** @type {Map<string, string[]>} */
  const files = new Map();
  for (const drawing of new Set(order.table.rows.map((row) => order.entryOf(row)?.drawing))) {
    if (!drawing) continue;
    const { refusal, warnings } = await readFile(order.fileOf(drawing), order.draft.units, drawing);
    if (refusal) refused.push(drawing.file);
    for (const warning of warnings) files.set(warning, [...(files.get(warning) ?? []), drawing.file]);
  }
  return { refused, warnings: [...files].map(([warning, names]) => `${listed(names)}: ${warning}`) };
}

/**
 * Angles count from the row's picture, so a copy that is drawn across the grain would be cut along it.
 * @param {Order} order
 * @param {import("./table.js").Row[]} rows
 * @param {(work: () => Promise<void>) => void} inTurn
 */
function turnedCopies(order, rows, inTurn) {
  const ids = listed(rows.map((row) => String(row.id)));
  const warning = `${ids}: some copies are drawn turned, but the angles count from the picture for all of them.`;
  const drawings = rows.flatMap((row) => order.entryOf(row)?.drawing ?? []);
  const split = button("Give turned copies their own rows", () => inTurn(() => order.settle(drawings)));
  return element("div", {}, remarks({ warnings: [warning] }), split);
}

/** @param {Table} table */
function settingsForAll(table) {
  /** @type {unknown} */
  let angles;
  const input = inputFor({ type: "numbers", empty: "any" }, angles, (value) => (angles = value));
  const problem = element("span", { className: "error", role: "alert" });

  function apply() {
    fill(problem, angles instanceof Unusable && angles.cause);
    if (angles instanceof Unusable) return;
    for (const row of table.rows) row.rotations_deg = angles;
    table.render();
  }
  onEnter(input, apply);
  const label = element("label", {}, "Angles for all parts ", input);
  return element("div", { className: "bar" }, label, button("Set", apply), problem);
}
