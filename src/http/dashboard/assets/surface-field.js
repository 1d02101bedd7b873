// A surface: the request's own, or a dropped mesh, whole or as some of its smooth regions.

import { inputFor } from "./controls.js";
import { element, fill } from "./dom.js";
import { counted, short } from "./figures.js";
import { fileZone, numberOption, remarks, unitChoice } from "./file-field.js";
import { MeshView } from "./mesh-view.js";
import { readFile } from "./outlines.js";
import { sourceOf } from "./stated-shape.js";

/**
 * @typedef {{file: string, region?: number[], crease_deg?: number, flip?: boolean, file_units?: string}} Reference
 * @typedef {{vertices: number[][], faces: number[][]}} Mesh
 */

const MOSTLY = 0.5;
const SKIN_COLOUR = 0x6fb3e8;
const BARE_COLOUR = 0xc3c8cf;

/**
 * @param {import("./draft.js").Draft} draft
 * @param {string} pointer
 * @param {string} label
 */
export function surfaceField(draft, pointer, label) {
  const content = element("div");

  function show() {
    const surface = /** @type {Reference & Mesh} */ (draft.get(pointer));
    const file = draft.files.get(surface.file);
    fill(content, file ? new MeshEditor(file, surface, draft.units).node : statedSurface(surface));
  }

  /** @param {File} file */
  function take(file) {
    draft.set(pointer, { file: draft.attach(file) });
    show();
  }

  show();
  return fileZone(label, { formats: "an STL, OBJ or PLY", choose: "Choose a mesh", take }, content);
}

/** @type {(mesh: Mesh, hasSkin: (face: number, isFront: boolean) => boolean) => Parameters<MeshView["show"]>[0]} */
function coloured({ vertices, faces }, hasSkin) {
  const colourOf = (/** @type {number} */ face, /** @type {boolean} */ isFront) =>
    hasSkin(face, isFront) ? SKIN_COLOUR : BARE_COLOUR;
  return { coordinates: vertices.flat(), faces: Uint32Array.from(faces.flat()), colourOf };
}

/** @param {Mesh} mesh */
function statedSurface(mesh) {
  const view = new MeshView();
  view.show(coloured(mesh, (_, isFront) => isFront));
  const about = element(
    "div",
    {},
    element("p", {}, element("strong", {}, sourceOf(mesh) ?? "A mesh"), `, ${counted(mesh.faces.length, "face")}`),
    element("p", { className: "hint" }, "The blue side gets skin. Drag to turn it."),
  );
  return element("div", { className: "editor" }, view.node, about);
}

class MeshEditor {
  /**
   * @param {File} file
   * @param {Reference} reference It gets the choices.
   * @param {string} units
   */
  constructor(file, reference, units) {
    this.file = file;
    this.reference = reference;
    this.units = units;
    /** A request may have `crease_deg` only with a region, so it is kept here. */
    this.creaseDeg = reference.crease_deg;
    this.readings = 0;
    /** @type {number[]} */
    this.faceRegions = [];
    /** @type {HTMLInputElement[]} */
    this.boxes = [];

    this.view = new MeshView((face) => this.toggle(this.faceRegions[face]));
    this.standing = element("p", { role: "status" }, "Reading…");
    this.regions = element("div", { className: "roles", role: "group", ariaLabel: "Regions" });
    this.found = element("div");
    this.node = element(
      "div",
      {},
      this.settings(),
      element("div", { className: "editor" }, this.view.node, element("div", {}, this.standing, this.regions)),
      this.found,
    );
    this.read();
  }

  settings() {
    const { reference } = this;
    const unit = unitChoice("That of the job", reference.file_units, (choice) => {
      reference.file_units = choice;
      this.read();
    });
    const flip = inputFor({ type: "flag" }, reference.flip, (isFlipped) => {
      reference.flip = isFlipped ? true : undefined;
      this.view.paintSoon();
    });

    const crease = numberOption("Crease angle, degrees", "25", this.creaseDeg, (angle) => {
      this.creaseDeg = angle;
      // Other creases give other regions, so the old numbers mean nothing.
      this.choose([]);
      this.read();
    });

    return element(
      "div",
      { className: "bar" },
      element("strong", {}, this.file.name),
      unit,
      crease,
      element("label", {}, flip, " Skin on the other side"),
    );
  }

  async read() {
    const own = ++this.readings;
    const options = { file_units: this.reference.file_units, crease_deg: this.creaseDeg };
    const reading = await readFile(this.file, this.units, options);
    if (own !== this.readings) return;

    const { mesh, regions = [] } = reading;
    const refusal = reading.drawing ? "This is a flat drawing, and a surface needs a mesh." : reading.refusal;
    fill(this.found, remarks({ refusal, warnings: mesh ? reading.warnings : [] }));
    this.view.node.hidden = this.standing.hidden = !mesh;
    this.boxes = regions.map((_, index) => element("input", { type: "checkbox", onchange: () => this.toggle(index) }));
    fill(this.regions, ...regions.map((region, index) => this.described(region, index)));
    if (!mesh) return;

    this.faceRegions = mesh.face_regions;
    const hasSkin = (/** @type {number} */ face, /** @type {boolean} */ isFront) =>
      isFront !== Boolean(this.reference.flip) && (this.reference.region?.includes(mesh.face_regions[face]) ?? true);
    this.view.show(coloured(mesh, hasSkin), (face) => mesh.face_regions[face] === 0);
    this.choose(this.reference.region ?? []);
  }

  /** @type {(region: import("./outlines.js").Region, index: number) => HTMLElement} */
  described({ faces, area, min, max, inward_share: inward }, index) {
    const size = max.map((high, axis) => short(high - min[axis])).join(" × ");
    const name = `Region ${index}${inward > MOSTLY ? ", looks inward" : ""}`;
    const figures = `${short(area)} ${this.units}², ${size} ${this.units}, ${counted(faces, "face")}`;
    const about = element("span", {}, name, element("small", { className: "hint" }, figures));
    return element("label", { className: "region" }, this.boxes[index], about);
  }

  /** @param {number} region */
  toggle(region) {
    const chosen = this.reference.region ?? [];
    this.choose(chosen.includes(region) ? chosen.filter((other) => other !== region) : [...chosen, region]);
  }

  /** @param {number[]} regions With none, the whole mesh gets skin. */
  choose(regions) {
    const isWhole = regions.length === 0;
    this.reference.region = isWhole ? undefined : regions;
    this.reference.crease_deg = isWhole ? undefined : this.creaseDeg;
    this.boxes.forEach((box, index) => (box.checked = regions.includes(index)));

    const where = isWhole ? "the whole mesh" : `region${regions.length > 1 ? "s" : ""} ${regions.join(", ")}`;
    const advice = this.boxes.length > 1 ? " Click a region in the picture, or tick it here." : "";
    fill(this.standing, `Skin goes on ${where}, shown in blue.${advice}`);
    this.view.paintSoon();
  }
}
