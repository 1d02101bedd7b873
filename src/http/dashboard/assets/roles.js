// A switch for each layer and each colour of a drawing: cut, mark or leave out.

import { element } from "./dom.js";

/**
 * @typedef {import("./outlines.js").Role} Role
 * @typedef {import("./outlines.js").Tally} Tally
 * @typedef {Record<string, unknown>} Options
 */

/** @type {{role: Role, text: string, prefix: string}[]} An option's name is a prefix and then `layers` or `colors`. */
const ROLES = [
  { role: "boundary", text: "Cut", prefix: "cut_" },
  { role: "mark", text: "Mark", prefix: "mark_" },
  { role: "left_out", text: "Leave out", prefix: "ignore_" },
];
/** A drawing with more has a layer for each entity, which nobody switches one by one. */
const MOST_LISTED = 300;

export const ROLE_OPTIONS = ROLES.flatMap(({ prefix }) => [`${prefix}layers`, `${prefix}colors`]);

/** @type {(options: Options, option: string) => string[]} */
const namesIn = (options, option) => /** @type {string[] | undefined} */ (options[option]) ?? [];

/** @param {Tally} tally */
function outcome({ entities, boundaries, marks }) {
  const counts = { cut: boundaries, marked: marks, "left out": entities - boundaries - marks };
  const some = Object.entries(counts).filter(([, count]) => count > 0);
  return some.map(([what, count]) => `${count} ${what}`).join(", ");
}

/**
 * The change of options that gives `name` this role alone.
 * @param {Options} options
 * @param {string} sort
 * @param {string} name
 * @param {Role} chosen
 */
function withRole(options, sort, name, chosen) {
  const lists = ROLES.map(({ role, prefix }) => {
    const names = namesIn(options, prefix + sort).filter((other) => other !== name);
    if (role === chosen) names.push(name);
    return [prefix + sort, names.length ? names : undefined];
  });
  return Object.fromEntries(lists);
}

/**
 * @param {import("./outlines.js").Preview} drawing
 * @param {Options} options
 * @param {(change: Options) => unknown} change
 * @param {(isWanted: (group: import("./shape-picture.js").Group) => boolean) => void} [highlight]
 */
export function roleSwitches({ layers, colors }, options, change, highlight) {
  /** @type {(sort: "layers" | "colors", name: string, tally: Tally) => HTMLElement} */
  function roleSwitch(sort, name, tally) {
    const asked = ROLES.find(({ prefix }) => namesIn(options, prefix + sort).includes(name));
    const buttons = ROLES.map(({ role, text }) => {
      const ariaPressed = String(role === (asked?.role ?? tally.read_as));
      const onclick = () => change(withRole(options, sort, name, role));
      return element(
        "button",
        { type: "button", className: role, name: `${sort} ${name} ${role}`, ariaPressed, onclick },
        text,
      );
    });

    const swatch = sort === "colors" && element("span", { className: "swatch" });
    if (swatch) swatch.style.background = name;
    const onpointerenter = () => highlight?.((group) => (swatch ? group.color : group.layer) === name);
    const onpointerleave = () => highlight?.(() => false);
    const ariaLabel = `${swatch ? "Colour" : "Layer"} ${name}`;
    return element(
      "div",
      { className: "role", role: "group", ariaLabel, onpointerenter, onpointerleave },
      element("span", {}, swatch, name, element("small", { className: "hint" }, outcome(tally))),
      element("span", { className: "switch" }, ...buttons),
    );
  }

  /** @type {(heading: string, count: number, switches: HTMLElement[]) => HTMLElement | false} */
  const section = (heading, count, switches) =>
    count > 0 &&
    element(
      "section",
      {},
      element("h3", {}, count > switches.length ? `${heading}: the first ${switches.length} of ${count}` : heading),
      ...switches,
    );
  const used = layers.filter((layer) => layer.entities > 0);
  const ofLayers = used.slice(0, MOST_LISTED).map((layer) => roleSwitch("layers", layer.name, layer));
  const ofColours = colors.map((colour) => roleSwitch("colors", colour.color, colour));
  return [section("Layers", used.length, ofLayers), section("Colours", colors.length, ofColours)];
}
