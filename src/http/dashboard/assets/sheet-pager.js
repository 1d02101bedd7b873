// A result's sheets to page through, each with its files to cut.

import { button, element, fill } from "./dom.js";
import { download } from "./downloads.js";
import { percent } from "./figures.js";

const FORMATS_TO_CUT = { dxf: "DXF to cut", svg: "SVG to cut" };
/** In the place of a sheet's number. It comes before the first, so that paging goes on from it. */
const ALL = -1;

export class SheetPager {
  /**
   * @param {string} id The job's.
   * @param {import("./downloads.js").Attempt} attempt
   * @param {() => void} onTurn
   */
  constructor(id, attempt, onTurn) {
    this.onTurn = onTurn;
    this.count = 0;
    this.shown = ALL;
    this.choice = element("select", { ariaLabel: "Sheet", onchange: () => this.turnTo(Number(this.choice.value)) });
    this.back = button("‹", () => this.turnTo(this.shown - 1), { ariaLabel: "Previous sheet" });
    this.on = button("›", () => this.turnTo(this.shown + 1), { ariaLabel: "Next sheet" });
    this.pager = element("span", { className: "pager" }, this.back, this.choice, this.on);
    this.toCut = Object.entries(FORMATS_TO_CUT).map(([format, name]) =>
      button(name, () => attempt(() => download(id, format, this.sheet ?? 0))),
    );
    this.zip = button("All as ZIP", () => attempt(() => download(id, "zip")));
    this.node = element("div", { className: "bar", hidden: true }, this.pager, ...this.toCut, this.zip);
  }

  /** The one that is shown alone, if any. */
  get sheet() {
    return this.shown === ALL ? undefined : this.shown;
  }

  /**
   * @param {number} count
   * @param {import("./api.js").Result["solution"]} [solution] It has each sheet's figures.
   */
  update(count, solution) {
    if (count === this.count && !solution) return;
    this.count = count;
    if (count < 2 || this.shown >= count) this.shown = ALL;

    // Sheets count from 0, as in the drawing and in the files' names.
    const names = Array.from({ length: count }, (_, sheet) => {
      const layout = solution?.layouts?.[sheet];
      return [`Sheet ${sheet}`, layout?.stock, layout && `${percent(layout.utilization)} used`].filter(Boolean);
    });
    for (const { sheet, count: alike } of solution?.patterns ?? []) {
      if (alike > 1) names[sheet].push(`cut ${alike} times`);
      for (let repeat = sheet + 1; repeat < sheet + alike; repeat++) names[repeat].push(`as sheet ${sheet}`);
    }
    const options = names.map((name, sheet) => new Option(name.join(", "), String(sheet)));
    fill(this.choice, new Option(`All ${count} sheets`, String(ALL)), ...options);
    this.show();
  }

  /** @param {number} sheet */
  turnTo(sheet) {
    this.shown = sheet;
    this.show();
    this.onTurn();
  }

  show() {
    const hasSeveral = this.count > 1;
    this.node.hidden = this.count === 0;
    this.pager.hidden = !hasSeveral;
    this.choice.value = String(this.shown);
    this.back.disabled = this.shown === ALL;
    this.on.disabled = this.shown === this.count - 1;
    for (const own of this.toCut) own.disabled = hasSeveral && this.shown === ALL;
  }
}
