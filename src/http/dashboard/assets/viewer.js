// A drawing with pan and zoom. It is one image, and a bitmap stands in for a large one while it moves.

import { button, element, fill } from "./dom.js";

const ZOOM_STEP = 1.5;
const MAX_ZOOM = 500;
const WHEEL_PIXELS_A_STEP = 150;
const KEY_PAN_PIXELS = 60;
/** This long after the last move, the image is drawn sharp again. */
const SETTLE_MS = 400;
const LARGE_DRAWING_BYTES = 500_000;
const BITMAP_PIXELS = 2000;

/** @param {HTMLImageElement} image */
function bitmapOf(image) {
  const scale = BITMAP_PIXELS / Math.max(image.naturalWidth, image.naturalHeight, 1);
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((length) => Math.ceil(length * scale) || 1);
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  return canvas;
}

export class Viewer {
  constructor() {
    this.sheet = element("div", { className: "sheet" });
    this.frame = element("div", { className: "viewer", tabIndex: 0, role: "application" }, this.sheet);
    this.frame.ariaLabel = "Drawing. Arrow keys pan, plus and minus zoom, and 0 fits it.";
    this.view = { x: 0, y: 0, zoom: 1 };
    this.settling = 0;
    /** @type {Map<number, PointerEvent>} */
    this.pointers = new Map();
    const tools = element(
      "div",
      { className: "tools" },
      button("+", () => this.zoom(ZOOM_STEP), { ariaLabel: "Zoom in" }),
      button("−", () => this.zoom(1 / ZOOM_STEP), { ariaLabel: "Zoom out" }),
      button("Fit", () => this.fit()),
    );
    this.node = element("div", { className: "drawing" }, this.frame, tools);
    this.listen();
  }

  /**
   * Swaps the picture once it has loaded, and keeps the view.
   * @param {Blob} svg
   * @param {string} description
   */
  async show(svg, description) {
    const image = element("img", { src: URL.createObjectURL(svg), alt: description, draggable: false });
    await image.decode().finally(() => URL.revokeObjectURL(image.src));
    fill(this.sheet, svg.size > LARGE_DRAWING_BYTES && bitmapOf(image), image);
  }

  listen() {
    const { frame, pointers } = this;
    frame.onwheel = (event) => {
      event.preventDefault();
      this.zoom(ZOOM_STEP ** (-event.deltaY / WHEEL_PIXELS_A_STEP), event);
    };
    frame.onpointerdown = (event) => {
      frame.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event);
    };
    frame.onlostpointercapture = (event) => pointers.delete(event.pointerId);
    frame.onpointermove = (event) => this.drag(event);
    frame.onkeydown = (event) => this.press(event);
  }

  /**
   * One pointer pans; two pinch.
   * @param {PointerEvent} now
   */
  drag(now) {
    const before = this.pointers.get(now.pointerId);
    if (!before) return;
    this.pointers.set(now.pointerId, now);
    const other = [...this.pointers.values()].find((pointer) => pointer !== now);
    if (!other) return this.pan(now.clientX - before.clientX, now.clientY - before.clientY);
    /** @param {PointerEvent} pointer */
    const reach = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    this.zoom(reach(now) / reach(before), other);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.pan(KEY_PAN_PIXELS, 0),
      ArrowRight: () => this.pan(-KEY_PAN_PIXELS, 0),
      ArrowUp: () => this.pan(0, KEY_PAN_PIXELS),
      ArrowDown: () => this.pan(0, -KEY_PAN_PIXELS),
      "+": () => this.zoom(ZOOM_STEP),
      "=": () => this.zoom(ZOOM_STEP),
      "-": () => this.zoom(1 / ZOOM_STEP),
      0: () => this.fit(),
    };
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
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
    this.view = view;
    this.sheet.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.zoom})`;
    this.frame.classList.add("moving");
    this.settleLater();
  }

  settleLater() {
    const settle = () => (this.pointers.size ? this.settleLater() : this.frame.classList.remove("moving"));
    clearTimeout(this.settling);
    this.settling = setTimeout(settle, SETTLE_MS);
  }
}
