import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { launchBrowser, visit } from "./harness.js";
import {
  downloaded,
  editAgain,
  field,
  finalFigure,
  press,
  solveQuickly,
  storedRequest,
  svgOf,
  switchRole,
} from "./steps.js";

const browser = await launchBrowser();

test("each kind's form holds a request that can be solved", async (t) => {
  const page = await visit(browser, t);
  const figures = {
    grid_placement: /^\d+ modules/,
    lattice_packing: /^\d+ parts/,
    circle_covering: /^\d+ circles/,
    polygon_covering: /covered/i,
    triangle_packing: /^20 triangles/,
    nesting: /^25 parts/,
    skin_design: /^\d+ modules, at most \d+ fit, on \d+ buses/,
  };
  for (const [kind, figure] of Object.entries(figures)) {
    await page.goto(`/#/new/${kind}`);
    await field(page, "Effort").selectOption("quick");
    await press(page, "Solve");
    assert.match(await finalFigure(page), figure);
  }
});

test("a DXF shows its size, and the curl command submits what the form does", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/lattice_packing");
  await field(page, "Label").fill("it's $HOME; `id`");
  await field(page, "Effort").selectOption("quick");
  await page.locator("input[type=file]").setInputFiles("examples/link.dxf");
  await page.getByRole("radio", { name: /^[\d.]+ × [\d.]+ mm$/, checked: true }).waitFor();
  await press(page, "Copy as curl");
  const command = await page.locator("pre").textContent();
  const env = { ...process.env, no_proxy: "127.0.0.1" };
  const copied = JSON.parse(execFileSync("sh", ["-c", command], { cwd: "examples", stdio: "pipe", env }));
  await press(page, "Solve");
  assert.match(await finalFigure(page), /^\d+ parts/);
  const request = await storedRequest(page);
  assert.ok(request.input.part.arcs.length > 0);
  assert.deepEqual(await storedRequest(page, copied.id), request);
});

test("layers and colours are switched, also while the drawing is refused", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/lattice_packing");
  const drawing = `<g id="rim"><circle cx="10" cy="10" r="10"/><circle cx="10" cy="5" r="2"/></g>
    <g id="eye, left"><circle cx="9" cy="13" r="3"/></g><rect x="16" y="0" width="30" height="20" stroke="blue"/>`;
  await field(page, "Choose a file").setInputFiles(svgOf("Tür.svg", drawing));
  await page.getByRole("alert").getByText(/cross/).waitFor();
  await page.getByRole("img", { name: "The drawing" }).waitFor();

  await switchRole(page, "Colour #0000ff", "Leave out", "1 left out");
  await page.getByRole("radio", { name: "20 × 20 mm", checked: true }).waitFor();
  const runsOf = async (selector) =>
    (await page.locator(`.preview ${selector}`).getAttribute("d")).split("M").length - 1;
  assert.deepEqual([await runsOf(".material"), await runsOf(".mark path"), await runsOf(".left_out path")], [3, 0, 1]);
  await switchRole(page, "Layer eye, left", "Mark", "1 marked");
  assert.deepEqual([await runsOf(".material"), await runsOf(".mark path")], [2, 1]);

  await solveQuickly(page);
  const { part } = (await storedRequest(page)).input;
  assert.deepEqual([part.coordinates[0].length, part.artwork[0].marks.length], [2, 1]);
  assert.match((await downloaded(page, "SVG to cut")).name, /\.sheet-0\.svg$/);

  await editAgain(page);
  const kept = page.getByRole("group", { name: "Part", exact: true });
  await kept.getByText("Tür.svg").waitFor();
  assert.equal(await kept.locator("figcaption").textContent(), "20 × 20 mm");
  assert.notEqual(await kept.locator(".mark path").getAttribute("d"), "");
  assert.equal(await page.locator("textarea").count(), 0);
  await solveQuickly(page);
  assert.deepEqual((await storedRequest(page)).input.part, part);
});

test("a typed shape has a preview, and points are pasted as spreadsheets copy them", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/grid_placement");
  const outline = page.getByLabel("Outline: coordinates");
  for (const [text, size] of [
    ["[[0, 0], [100, 0], [100, 60]]", "100 × 60 mm"],
    ["POLYGON ((0 0, 70 0, 70 30, 0 0))", "70 × 30 mm"],
    ["0\t0\r\n120,5\t0\r\n120,5\t80\r\n", "120.5 × 80 mm"],
    ['"x";"y"\n0;0\n"1.200,5";0\n0;90\n', "1200.5 × 90 mm"],
    ["x (cm),y (cm)\n0,0\n14.5,0\n0,9\n", "145 × 90 mm"],
  ]) {
    await outline.fill(text);
    await page.locator("figcaption").getByText(size, { exact: true }).waitFor();
  }

  await outline.fill("0\t0\n1,200\t0\n0\t90");
  await page.getByText(/may mark thousands or decimals/).waitFor();
  await field(page, "Decimal mark").selectOption("point");
  await page.getByText("1200 × 90 mm").waitFor();
  await solveQuickly(page);
  assert.equal((await storedRequest(page)).input.outline.source.width, 1200);
  await editAgain(page);
  await press(page, "Edit its points");
  assert.match(await outline.inputValue(), /\[1200,0\]/);
});

test("a refusal shows at its field, and a field that no longer applies is not sent", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/grid_placement");
  await field(page, "Side").fill("-3");
  await press(page, "Solve");
  assert.match(await page.locator("[id='/input/cell/side']:focus + .error").textContent(), /greater than 0/);
  await field(page, "Module").selectOption("rectangle");
  await field(page, "Width").fill("40");
  await field(page, "Height").fill("25,5");
  await press(page, "Solve");
  await finalFigure(page);
  const { input } = await storedRequest(page);
  assert.deepEqual(input.cell, { shape: "rectangle", width: 40, height: 25.5 });
});
