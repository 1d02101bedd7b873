// A result's files.

import { call, jobPath } from "./api.js";
import { button, element } from "./dom.js";

const FORMATS = { svg: "SVG", dxf: "DXF", geojson: "GeoJSON", csv: "CSV", json: "JSON" };
const DOWNLOAD_START_MS = 10_000;

/** @typedef {(action: () => Promise<unknown>) => unknown} Attempt */

/**
 * The name that the service gives a file, from the job's label.
 * @param {Response} response
 */
function fileName(response) {
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition);
  return encoded ? decodeURIComponent(encoded[1]) : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? "");
}

/** @type {(id: string, format: string, sheet?: number) => Promise<void>} */
export async function download(id, format, sheet) {
  // A CSV from this page is bound for a spreadsheet.
  const query = new URLSearchParams({ format, bom: String(format === "csv" || format === "zip") });
  if (sheet !== undefined) query.set("sheet", String(sheet));
  const response = await call(`${jobPath(id)}/result?${query}`);
  const link = element("a", { href: URL.createObjectURL(await response.blob()), download: fileName(response) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_START_MS);
}

/**
 * The whole layout in each format.
 * @param {import("./api.js").Job} job
 * @param {Attempt} attempt
 */
export function layoutDownloads({ id, kind }, attempt) {
  const offered = kind === "skin_design" ? { ...FORMATS, glb: "GLB" } : FORMATS;
  const buttons = Object.entries(offered).map(([format, name]) =>
    button(name, () => attempt(() => download(id, format))),
  );
  return element("div", {}, element("h2", {}, "Download the layout"), element("div", { className: "bar" }, ...buttons));
}
