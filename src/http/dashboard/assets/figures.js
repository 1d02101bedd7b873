// A solution's figures in words.

/**
 * @typedef {import("./api.js").Summary} Summary
 * @typedef {import("./api.js").Result} Result
 */

/**
 * Rounds as the service's drawings do, so that a figure reads the same in both: the exact value, with a tie going to
 * the even digit.
 * @param {Intl.NumberFormatOptions} digits
 * @returns {(value: number) => string}
 */
function rounding(digits) {
  const ALL_DIGITS = 100;
  const format = new Intl.NumberFormat("en", { ...digits, roundingMode: "halfEven", useGrouping: false });
  return (value) => format.format(/** @type {`${number}`} */ (value.toPrecision(ALL_DIGITS)));
}

export const short = rounding({ maximumSignificantDigits: 5 });
const tenths = rounding({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
const hundredths = rounding({ minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** @param {number} share */
export function percent(share) {
  return `${tenths(100 * share)}%`;
}

/**
 * Patterns differ by little, so it has a digit more.
 * @param {number} share
 */
export function density(share) {
  return `${hundredths(100 * share)}%`;
}

/**
 * Rounded down, so that only a full cover shows as 100%.
 * @param {number} share
 */
export function coveredShare(share) {
  return `${Math.floor(1e4 * share) / 100}%`;
}

/** @param {number} duration */
export function seconds(duration) {
  return `${hundredths(duration)}\u00a0s`;
}

/** @type {(count: number | undefined, noun: string, plural?: string) => string} */
export function counted(count = 0, noun, plural = `${noun}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** @type {(summary: Summary, noun: string) => string} */
function besideBound({ count, upper_bound: most, lower_bound: least }, noun) {
  if (count === (most ?? least)) return `${counted(count, noun)}, proven best`;
  if (most !== undefined) return `${counted(count, noun)}, at most ${most.toLocaleString("en")} fit`;
  return `${counted(count, noun)}, at least ${least?.toLocaleString("en")} needed`;
}

/**
 * @param {Summary} summary
 * @param {string} noun
 * @param {Result} [result]
 * @param {number} [least] The bound on a strip's width.
 */
function packed({ verdict, count, sheets, cost, utilization = 0 }, noun, result, least) {
  const price = cost === undefined ? "" : ` at a cost of ${short(cost)}`;
  const placed = `${counted(count, noun)} on ${counted(sheets, "sheet")}${price}, ${percent(utilization)} used`;
  if (verdict === "impossible") return `${placed}, proven not to hold all`;
  if (verdict !== "all_placed") return `${placed}, some left over`;
  const strip = least ? `, ${short(result?.solution.width ?? 0)} ${result?.units} long` : "";
  if (result?.stop_reason === "optimal") return `${placed}${strip}, proven best`;
  return least ? `${placed}${strip}, at least ${short(least)} needed` : placed;
}

/** @param {Summary} summary */
function modules(summary) {
  const wiring = summary.buses === undefined ? "" : `, on ${counted(summary.buses, "bus", "buses")}`;
  return besideBound(summary, "module") + wiring;
}

/** @type {Record<string, (summary: Summary, result?: Result) => string>} */
const HEADLINES = {
  grid_placement: modules,
  skin_design: modules,
  circle_covering: (summary) => besideBound(summary, "circle"),
  lattice_packing(summary, result) {
    if (summary.count !== undefined) return besideBound(summary, "part");
    return `${density(summary.density ?? 0)} dense${result?.stop_reason === "optimal" ? ", proven best" : ""}`;
  },
  polygon_covering(summary) {
    if (summary.verdict === "covered") return `Covered by ${besideBound(summary, "piece")}`;
    const NEARLY_ALL = 0.99995;
    const covered = `${coveredShare(Math.min(summary.covered_fraction ?? 0, NEARLY_ALL))} covered`;
    return summary.verdict === "impossible" ? `${covered}, a full cover is proven impossible` : covered;
  },
  triangle_packing: (summary, result) => packed(summary, "triangle", result, result?.solution.width_lower_bound),
  nesting: (summary, result) => packed(summary, "part", result, result?.solution.width && result.solution.lower_bound),
};

/**
 * @param {import("./api.js").Job} job
 * @param {Result} [result] Adds what the job's summary does not hold.
 */
export function headline({ kind, summary }, result) {
  return summary ? HEADLINES[kind](summary, result) : "";
}
