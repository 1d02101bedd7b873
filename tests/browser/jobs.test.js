import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { launchBrowser, visit } from "./harness.js";
import {
  coloursOn,
  downloaded,
  editAgain,
  field,
  finalFigure,
  jobId,
  openJob,
  press,
  solveExample,
  storedRequest,
} from "./steps.js";

const browser = await launchBrowser();

const example = (kind) => JSON.parse(readFileSync(`examples/${kind}.json`, "utf8"));
const rectangle = (width, height) => `POLYGON((0 0, ${width} 0, ${width} ${height}, 0 ${height}))`;

test("an example shows its progress, its result and a download", async (t) => {
  const page = await visit(browser, t);
  await solveExample(page, "Triangle packing");
  await page.getByRole("progressbar").waitFor();
  assert.match(await finalFigure(page), /^20 triangles on 1 sheet, \d\d\.\d% used, .* mm long/);
  assert.ok(await page.locator(".viewer img").evaluate((image) => image.naturalWidth > 0));
  assert.match(await page.locator(".plot svg").getAttribute("aria-label"), /^Used from /);
  const drawing = await downloaded(page, "DXF");
  assert.match(drawing.text, /LWPOLYLINE[^]*EOF/);
  assert.equal(drawing.name, `${await page.getByRole("heading", { level: 1 }).innerText()}.dxf`);
  assert.match((await downloaded(page, "CSV")).text, /^\uFEFFid,sheet,/);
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
  await editAgain(page);
  assert.equal(await field(page, "Quantity").first().inputValue(), "200");
});

test("a longer search starts from the job within the service's cap, and editing it starts afresh", async (t) => {
  const page = await visit(browser, t, { settings: ["--max-time-limit-s", "3"] });
  await openJob(page, example("nesting"));
  const first = jobId(page);
  await press(page, "Search longer");
  await page.waitForURL((url) => !url.hash.includes(first));
  const { start_from, effort, time_limit_s } = await storedRequest(page);
  assert.deepEqual([start_from.job, effort, time_limit_s], [first, "best", 3]);

  await page.getByRole("progressbar").waitFor();
  await editAgain(page);
  await field(page, "Quantity").first().fill("3");
  await field(page, "Effort").selectOption("quick");
  await press(page, "Solve");
  assert.match(await finalFigure(page), /^26 parts/);
  assert.equal((await storedRequest(page)).start_from, undefined);
});

test("the plot of a job that ended before the page was opened is its stored history", async (t) => {
  const page = await visit(browser, t);
  const data = { ...example("triangle_packing"), time_limit_s: 2 };
  const { id } = await (await page.request.post("/v1/jobs", { data, headers: { Prefer: "wait=600" } })).json();
  const { points } = await (await page.request.get(`/v1/jobs/${id}/history`)).json();
  await page.goto(`/#/jobs/${id}`);
  const figure = await finalFigure(page);
  const steps = (await page.locator(".plot .line").getAttribute("d")).match(/V/g);
  assert.equal(steps.length, points.length);
  const [, last] = (await page.locator(".plot svg").getAttribute("aria-label")).split(" to ");
  assert.ok(figure.includes(`${last} used`), `${figure} beside ${last}`);
});

test("a job is deleted only once that is confirmed", async (t) => {
  const page = await visit(browser, t);
  await openJob(page, example("grid_placement"));
  const path = `/v1/jobs/${jobId(page)}`;
  const status = async () => (await page.request.get(path)).status();
  await press(page, "Delete");
  await press(page, "Keep it");
  assert.equal(await status(), 200);
  await press(page, "Delete");
  await press(page, "Delete it");
  await page.getByText("No jobs here.").waitFor();
  assert.equal(await status(), 404);
});

test("a share reads the same on the page as in its drawing", async (t) => {
  const page = await visit(browser, t);
  const onSheet = (width) => ({
    parts: [{ id: "a", shape: rectangle(width, 100) }],
    sheet: { width: 100, height: 100 },
  });
  for (const [kind, input, share] of [
    ["nesting", onSheet(90.07), "90.1%"],
    ["nesting", onSheet(56.25), "56.2%"],
    ["polygon_covering", { target: rectangle(30, 10), pieces: [{ id: "a", shape: rectangle(20, 10) }] }, "66.66%"],
    ["lattice_packing", { part: rectangle(10, 10) }, "100.00%"],
  ]) {
    await page.goto("/");
    const figure = await openJob(page, { kind, input });
    const drawing = await downloaded(page, "SVG");
    assert.ok(figure.includes(share), figure);
    assert.ok(drawing.text.includes(share), `the drawing of ${figure}`);
  }
});

test("a drawing of 50,000 items is painted whole, in slices, into one bitmap", async (t) => {
  const page = await visit(browser, t);
  // The sizes of the images that the page reads say how long it stands still at a time.
  await page.evaluate(() => {
    const create = URL.createObjectURL;
    window.imageSizes = [];
    URL.createObjectURL = (blob) => (window.imageSizes.push(blob.size), create(blob));
  });
  const input = { outline: rectangle(2500, 2000), cell: { shape: "square", side: 10 }, rotations_deg: [0] };
  assert.match(await openJob(page, { kind: "grid_placement", input }), /^50,000 modules/);
  assert.ok(Math.max(...(await page.evaluate(() => window.imageSizes))) < 250_000);
  assert.ok((await page.locator("main *").count()) < 100);

  // A slice that was lost would leave the outline's grey between the blue cells.
  await press(page, "Zoom in");
  await press(page, "Zoom in");
  const colours = await coloursOn(page.locator(".sharp canvas"));
  assert.ok(colours.some(([red, , blue]) => blue - red > 50));
  assert.ok(!colours.some((colour) => colour.join() === "243,244,246"));
});

test("markup in a label stays text in the list, which filters and pages", async (t) => {
  const page = await visit(browser, t);
  const label = `<img src=x onerror="document.body.remove()"><b>bold</b>`;
  const request = example("grid_placement");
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
  for (const name of ["+", "ArrowLeft"]) await page.getByRole("application").press(name);
  const transform = await page.locator(".sheet").evaluate((sheet) => sheet.style.transform);
  assert.equal(transform, "translate(60px, 0px) scale(1.5)");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
