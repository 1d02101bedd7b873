// A drawing with pan and zoom. A large one is a bitmap while it moves, and is painted sharp again when it rests.

import { element, fill } from "./dom.js";
import { movable } from "./moves.js";
import { imageOf, painted, slicedImages } from "./svg-slices.js";

const MAX_ZOOM = 500;
/** This long after the last move, a large drawing is painted sharp again. */
const SETTLE_MS = 200;
/** Up to this, one image holds up the page for no more than a tenth of a second. */
const LARGE_DRAWING_BYTES = 250_000;
const BITMAP_PIXELS = 2000;

export class Viewer {
  /** @param {AbortSignal} signal Aborts when the page is left. */
  constructor(signal) {
    this.signal = signal;
    this.sheet = element("div", { className: "sheet" });
    this.sharp = element("div", { className: "sharp" });
    this.frame = element("div", { className: "viewer", tabIndex: 0, role: "application" }, this.sheet, this.sharp);
    this.frame.ariaLabel = "Drawing. Arrow keys pan, plus and minus zoom, and 0 fits it.";
    this.view = { x: 0, y: 0, zoom: 1 };
    /** @type {HTMLImageElement[]} Those of a large drawing. */
    this.slices = [];
    this.settling = 0;
    this.node = movable(this.frame, this);
    new ResizeObserver(() => this.moveTo(this.view)).observe(this.frame);
  }

  /**
   * Swaps the picture once it has loaded, and keeps the view.
   * @param {Blob} svg
   * @param {string} description
   */
  async show(svg, description) {
    if (svg.size <= LARGE_DRAWING_BYTES) {
      fill(this.sheet, Object.assign(await imageOf(svg), { alt: description }));
      this.slices = [];
      return this.moveTo(this.view);
    }

    const isWanted = () => !this.signal.aborted;
    if (!this.sheet.firstChild) fill(this.sheet, element("p", {}, "Drawing…"));
    const slices = await slicedImages(svg, isWanted);
    if (!isWanted()) return;
    const { naturalWidth, naturalHeight } = slices[0];
    const scale = BITMAP_PIXELS / Math.max(naturalWidth, naturalHeight, 1);
    const size = { width: naturalWidth * scale, height: naturalHeight * scale };
    const bitmap = await painted(slices, size, { x: 0, y: 0, ...size }, isWanted);
    fill(this.sheet, Object.assign(bitmap, { role: "img", ariaLabel: description }));
    this.slices = slices;
    this.moveTo(this.view);
  }

  fit() {
    this.moveTo({ x: 0, y: 0, zoom: 1 });
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.moveTo({ ...this.view, x: this.view.x + right, y: this.view.y + down });
  }

  /**
   * @param {number} factor
   * @param {MouseEvent} [about] The place that stays put, which is otherwise the middle.
   */
  zoom(factor, about) {
    const box = this.frame.getBoundingClientRect();
    const fixedX = about ? about.clientX - box.left - box.width / 2 : 0;
    const fixedY = about ? about.clientY - box.top - box.height / 2 : 0;
    const zoom = Math.min(MAX_ZOOM, Math.max(1, this.view.zoom * factor));
    const growth = zoom / this.view.zoom;
    this.moveTo({ x: fixedX + (this.view.x - fixedX) * growth, y: fixedY + (this.view.y - fixedY) * growth, zoom });
  }

  /** @param {{x: number, y: number, zoom: number}} view */
  moveTo(view) {
    // A view of its own tells a painting that is under way to stop.
    this.view = { ...view };
    this.sheet.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.zoom})`;
    fill(this.sharp);
    clearTimeout(this.settling);
    if (this.slices.length && view.zoom > 1) this.settling = setTimeout(() => this.sharpen(), SETTLE_MS);
  }

  /** Paints what is in view at the screen's own resolution. */
  async sharpen() {
    const { view, slices, frame } = this;
    const size = { width: frame.clientWidth * devicePixelRatio, height: frame.clientHeight * devicePixelRatio };
    const { naturalWidth, naturalHeight } = slices[0];
    const scale = view.zoom * Math.min(size.width / naturalWidth, size.height / naturalHeight);
    const [width, height] = [naturalWidth * scale, naturalHeight * scale];
    const x = (size.width - width) / 2 + view.x * devicePixelRatio;
    const y = (size.height - height) / 2 + view.y * devicePixelRatio;

    const isWanted = () => view === this.view && !this.signal.aborted;
    const canvas = await painted(slices, size, { x, y, width, height }, isWanted);
    if (isWanted()) fill(this.sharp, canvas);
  }
}
