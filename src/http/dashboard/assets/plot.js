// A job's figure over time, from its stored history.

import { element, fill, graphic } from "./dom.js";
import { coveredShare, density, percent, seconds as duration, short } from "./figures.js";

/**
 * @typedef {{seconds: number, summary: import("./api.js").Summary}} Sample
 * @typedef {"count" | "tolerance" | "utilization" | "covered_fraction" | "density" | "cost" | "width"} Measure
 */

/** @type {[Measure, string, (value: number) => string][]} The first that changes is plotted. */
const MEASURES = [
  ["tolerance", "Tolerance", short],
  ["count", "Count", (count) => count.toLocaleString("en")],
  ["cost", "Cost", short],
  ["utilization", "Used", percent],
  ["covered_fraction", "Covered", coveredShare],
  ["density", "Density", density],
  ["width", "Length used", short],
];
const FRAME = { left: 52, right: 292, top: 10, bottom: 110, width: 300, height: 132 };

/** @param {Sample[]} samples */
function chooseMeasure(samples) {
  const known = MEASURES.filter(([measure]) => samples[0].summary[measure] !== undefined);
  const changes = known.find(([measure]) => new Set(samples.map(({ summary }) => summary[measure])).size > 1);
  // An order is given, so its count says little.
  const headline = samples[0].summary.sheets === undefined ? "count" : "utilization";
  return changes ?? known.find(([measure]) => measure === headline) ?? known[0];
}

/**
 * @param {HTMLElement} node
 * @param {Sample[]} samples In order of time. A job of an early release has none.
 * @param {number} solveSeconds When the search ended, if it has.
 */
export function plot(node, samples, solveSeconds = 0) {
  if (!samples.length) return fill(node);
  const [measure, name, format] = chooseMeasure(samples);
  const values = samples.map(({ summary }) => summary[measure] ?? 0);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const latest = values[values.length - 1];
  const end = solveSeconds || samples[samples.length - 1].seconds;
  const { left, right, top, bottom, width, height } = FRAME;
  /** @type {(seconds: number) => number} */
  const x = (seconds) => left + (right - left) * (seconds < end ? seconds / end : 1);
  /** @type {(value: number) => number} */
  const y = (value) => bottom - (bottom - top) * (most > least ? (value - least) / (most - least) : 0.5);
  /** @type {(text: string, x: number, y: number) => SVGElement} */
  const label = (text, x, y) => graphic("text", { x, y, "text-anchor": "end" }, text);

  const steps = samples.map(({ seconds }, index) => `H${x(seconds)}V${y(values[index])}`);
  const description = `${name} from ${format(values[0])} to ${format(latest)}`;
  const picture = graphic(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description },
    graphic("path", { class: "axes", d: `M${left} ${top}V${bottom + 5}H${right}` }),
    graphic("path", { class: "line", d: `M${x(samples[0].seconds)} ${y(values[0])}${steps.join("")}H${right}` }),
    graphic("circle", { cx: x(end), cy: y(latest), r: 3 }),
    ...[...new Set([least, most])].map((value) => label(format(value), left - 6, y(value) + 4)),
    label("0", left + 4, height - 2),
    label(duration(end), right, height - 2),
  );
  fill(node, element("h2", {}, `${name} over time`), picture);
}
