import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launchBrowser, visit } from "./harness.js";

const browser = await launchBrowser();
after(() => browser.close());

const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
const solveExample = (page, name) => press(page.getByRole("region", { name }), "Solve the example");
const field = (page, name) => page.getByLabel(name, { exact: true });
const jobId = (page) => page.url().split("/").pop();
const storedRequest = async (page, id) => (await page.request.get(`/v1/jobs/${id}/request`)).json();

async function finalFigure(page) {
  await page.locator(".ending").waitFor();
  return page.locator(".figure").textContent();
}

test("an example shows its progress, its result and a download", async (t) => {
  const page = await visit(browser, t);
  await solveExample(page, "Triangle packing");
  await page.getByRole("progressbar").waitFor();
  assert.match(await finalFigure(page), /^20 triangles on 1 sheet, \d\d\.\d% used, .* mm long/);
  assert.ok(await page.locator(".viewer img").evaluate((image) => image.naturalWidth > 0));
  assert.match(await page.locator(".plot svg").getAttribute("aria-label"), /^Used from /);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "DXF")]);
  assert.match(readFileSync(await download.path(), "utf8"), /LWPOLYLINE[^]*EOF/);
  assert.equal(download.suggestedFilename(), `${await page.getByRole("heading", { level: 1 }).last().innerText()}.dxf`);
  const [table] = await Promise.all([page.waitForEvent("download"), press(page, "CSV")]);
  assert.match(readFileSync(await table.path(), "utf8"), /^\uFEFFid,sheet,/);
});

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

test("a job is stopped, keeps its best, and is edited to run again", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/triangle_packing");
  await field(page, "Time limit, s").fill("600");
  await field(page, "Quantity").first().fill("200");
  await press(page, "Solve");
  await page.locator(".viewer img[src]").waitFor();
  await press(page, "Stop and keep the best");
  assert.match(await finalFigure(page), /^214 triangles/);
  assert.equal(await page.locator(".status").textContent(), "cancelled");
  await page.getByRole("link", { name: "Edit and run again" }).click();
  assert.equal(await field(page, "Quantity").first().inputValue(), "200");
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
  const request = await storedRequest(page, jobId(page));
  assert.ok(request.input.part.arcs.length > 0);
  assert.deepEqual(await storedRequest(page, copied.id), request);
});

test("a drawing's layer can be named as marks, and its sheet is downloaded to cut", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/lattice_packing");
  await field(page, "Effort").selectOption("quick");
  const drawing = `<svg width="40mm" height="30mm" viewBox="0 0 40 30" fill="none" stroke="red">
    <g id="rim"><rect x="1" y="1" width="30" height="20"/></g><g id="eye"><circle cx="9" cy="9" r="4"/></g></svg>`;
  const file = { name: "tag.svg", mimeType: "image/svg+xml", buffer: Buffer.from(drawing) };
  await page.locator("input[type=file]").setInputFiles(file);
  await page.getByText("Layers: eye (cut), rim (cut)").waitFor();
  await page.getByText("What is cut and what is marked").click();
  await page.getByLabel("Layers of marks").fill("eye");
  await page.getByLabel("Layers of marks").blur();
  await page.getByText("Layers: eye (marks), rim (cut)").waitFor();
  await press(page, "Solve");
  await finalFigure(page);
  assert.equal((await storedRequest(page, jobId(page))).input.part.artwork[0].marks.length, 1);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "SVG to cut")]);
  assert.match(download.suggestedFilename(), /\.sheet-0\.svg$/);
});

test("one side of a solid shell is picked for a skin, which is downloaded in 3D", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/skin_design");
  await field(page, "Effort").selectOption("quick");
  await page.locator("input[type=file]").setInputFiles("examples/shin_shell.stl");
  await page.getByLabel("Skin goes on").selectOption("region 0");
  await press(page, "Solve");
  assert.match(await finalFigure(page), /^\d+ modules/);
  assert.equal((await storedRequest(page, jobId(page))).input.surface.faces.length, 752);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "GLB")]);
  assert.match(readFileSync(await download.path(), "latin1"), /^glTF/);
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
  const { input } = await storedRequest(page, jobId(page));
  assert.deepEqual(input.cell, { shape: "rectangle", width: 40, height: 25.5 });
});

test("markup in a label stays text in the list, which filters and pages", async (t) => {
  const page = await visit(browser, t);
  const label = `<img src=x onerror="document.body.remove()"><b>bold</b>`;
  const request = JSON.parse(readFileSync("examples/grid_placement.json", "utf8"));
  for (const name of [label, ...Array(20).fill("plain")]) {
    await page.request.post("/v1/jobs", { data: { ...request, effort: "quick", label: name } });
  }
  await page.getByRole("link", { name: "Jobs" }).click();
  await press(page, "Older");
  await page.getByRole("link", { name: label }).waitFor();
  await field(page, "kind").selectOption("circle_covering");
  await page.getByText("No jobs here.").waitFor();
  await field(page, "kind").selectOption("grid_placement");
  await field(page, "label").fill(label);
  await page.getByRole("link", { name: label }).click();
  await finalFigure(page);
  assert.equal(await page.locator("h1").textContent(), label);
  assert.equal(await page.locator("main b, h1 img").count(), 0);
});

test("at phone width, a key is asked for and the drawing moves by keyboard", async (t) => {
  const key = "a-key-for-this-test-only";
  const page = await visit(browser, t, { key, viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  await solveExample(page, "Grid placement");
  await field(page, "API key").fill("wrong");
  await page.keyboard.press("Enter");
  await page.getByText("That key was refused.").waitFor();
  await field(page, "API key").fill(key);
  await page.keyboard.press("Enter");
  assert.equal(await finalFigure(page), "71 modules, proven best");
  for (const name of ["Tab", "+", "ArrowLeft"]) await page.keyboard.press(name);
  const transform = await page.locator(".sheet").evaluate((sheet) => sheet.style.transform);
  assert.equal(transform, "translate(60px, 0px) scale(1.5)");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
