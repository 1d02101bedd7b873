// Drags, pinches, the wheel and the keys, which move a drawing and a mesh alike.

import { button, element } from "./dom.js";

/**
 * @typedef {object} Movable
 * @property {(right: number, down: number) => void} pan In pixels.
 * @property {(factor: number, about?: MouseEvent) => void} zoom
 * @property {() => void} fit
 */

const ZOOM_STEP = 1.5;
const WHEEL_PIXELS_A_STEP = 150;
const KEY_PAN_PIXELS = 60;

/**
 * Lets `node` move the view, and gives it with buttons that do so too.
 * @param {HTMLElement} node
 * @param {Movable} view
 */
export function movable(node, view) {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  node.onwheel = (event) => {
    event.preventDefault();
    view.zoom(ZOOM_STEP ** (-event.deltaY / WHEEL_PIXELS_A_STEP), event);
  };
  node.onpointerdown = (event) => {
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  node.onlostpointercapture = (event) => pointers.delete(event.pointerId);
  node.onpointermove = (event) => drag(view, pointers, event);
  node.onkeydown = (event) => press(view, event);

  const tools = element(
    "div",
    { className: "tools" },
    button("+", () => view.zoom(ZOOM_STEP), { ariaLabel: "Zoom in" }),
    button("−", () => view.zoom(1 / ZOOM_STEP), { ariaLabel: "Zoom out" }),
    button("Fit", () => view.fit()),
  );
  return element("div", { className: "drawing" }, node, tools);
}

/**
 * One pointer pans; two pinch.
 * @type {(view: Movable, pointers: Map<number, PointerEvent>, now: PointerEvent) => void}
 */
function drag(view, pointers, now) {
  const before = pointers.get(now.pointerId);
  if (!before) return;
  pointers.set(now.pointerId, now);
  const other = [...pointers.values()].find((pointer) => pointer !== now);
  if (!other) return view.pan(now.clientX - before.clientX, now.clientY - before.clientY);
  /** @param {PointerEvent} pointer */
  const reach = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
  view.zoom(reach(now) / reach(before), other);
}

/** @type {(view: Movable, event: KeyboardEvent) => void} */
function press(view, event) {
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => view.pan(KEY_PAN_PIXELS, 0),
    ArrowRight: () => view.pan(-KEY_PAN_PIXELS, 0),
    ArrowUp: () => view.pan(0, KEY_PAN_PIXELS),
    ArrowDown: () => view.pan(0, -KEY_PAN_PIXELS),
    "+": () => view.zoom(ZOOM_STEP),
    "=": () => view.zoom(ZOOM_STEP),
    "-": () => view.zoom(1 / ZOOM_STEP),
    0: () => view.fit(),
  };
  if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  actions[event.key]();
}
