import assert from "node:assert/strict";
import { resolve } from "node:path";
import { test } from "node:test";
import { launchBrowser, visit } from "./harness.js";
import {
  downloaded,
  editAgain,
  field,
  fileOf,
  press,
  solveQuickly,
  storedRequest,
  svgOf,
  switchRole,
  values,
} from "./steps.js";

const browser = await launchBrowser();

const ofExample = (...names) => names.map((name) => `examples/order/${name}`);
const DRAWINGS = ofExample("bracket.dxf", "lid.svg", "gussets.dxf");
const ORDERED = { bracket: "40", lid: "12", "gusset-0": "30", "gusset-3": "10", shim: "24" };

async function openOrder(t, options) {
  const page = await visit(browser, t, options);
  await page.getByRole("link", { name: "Order", exact: true }).click();
  return page;
}

const choose = (page, files) => field(page, "Choose files").setInputFiles(files);

/** The quantity of each id, once the table has this total. */
async function quantities(page, total) {
  await page.getByText(total, { exact: true }).waitFor();
  const parts = page.getByRole("group", { name: "Parts" });
  const [ids, counts] = [await values(field(parts, "Id")), await values(field(parts, "Quantity"))];
  return Object.fromEntries(ids.map((id, row) => [id, counts[row]]));
}

test("a list names the drawings that it lacks, and its order goes to sheets and their files", async (t) => {
  const page = await openOrder(t);
  await choose(page, ofExample("parts.csv", "lid.svg"));
  await page.getByText("The list still needs 2 drawings: bracket.dxf, gussets.dxf.").waitFor();
  await press(page, "Solve");
  assert.equal(await page.locator("#refusal").textContent(), "The drawing “bracket.dxf” is missing.");

  await choose(page, ofExample("gussets.dxf", "bracket.dxf"));
  assert.deepEqual(await quantities(page, "116 parts in 5 rows"), ORDERED);
  assert.deepEqual(await values(field(page, "Rotations, degrees")), ["", "0 90", "", "", ""]);
  await page.getByText("90 × 90 mm").waitFor();
  assert.equal(await page.getByRole("img", { name: "The shape" }).count(), 5);

  await field(page, "Cut from").selectOption("none");
  await field(page, "Add remnants' drawings").setInputFiles(ofExample("remnant.dxf"));
  await field(page, "Gap").fill("2,5");
  assert.match(await solveQuickly(page), /^116 parts on 2 sheets/);

  await press(page, "Next sheet");
  await page.getByAltText("Sheet 0").waitFor();
  await press(page, "Next sheet");
  await page.getByAltText("Sheet 1").waitFor();
  assert.match(await page.locator("select :checked").textContent(), /^Sheet 1, .*% used$/);
  const sheet = await downloaded(page, "DXF to cut");
  assert.match(sheet.name, /\.sheet-1\.dxf$/);
  assert.equal(
    sheet.text,
    await (await page.request.get(`${page.url().replace("#", "v1")}/result?format=dxf&sheet=1`)).text(),
  );
  assert.match((await downloaded(page, "All as ZIP")).text, /^PK[^]*sheet-0\.dxf[^]*sheet-1\.svg/);

  await editAgain(page);
  assert.deepEqual(await quantities(page, "116 parts in 5 rows"), ORDERED);
  const names = await page.locator(".size .link").allTextContents();
  assert.deepEqual(names, ["bracket.dxf", "lid.svg", "gussets.dxf", "gussets.dxf", "remnant.dxf"]);
});

test("a list that comes after its drawings, or comes twice, gives the same order", async (t) => {
  const page = await openOrder(t);
  await choose(page, DRAWINGS);
  assert.deepEqual(await quantities(page, "6 parts in 4 rows"), {
    bracket: "1",
    lid: "1",
    "gussets-0": "3",
    "gussets-3": "1",
  });
  await choose(page, ofExample("parts.csv"));
  assert.deepEqual(await quantities(page, "116 parts in 5 rows"), ORDERED);

  const revised = "Name;Drawing;Qty\r\nleft;C:\\cad\\BRACKET;3\r\nright;C:\\cad\\BRACKET;4\r\n";
  await choose(page, fileOf("parts.csv", revised));
  assert.deepEqual(await quantities(page, "7 parts in 2 rows"), { left: "3", right: "4" });
  await choose(page, fileOf("broken.csv", "file,quantity\nlid.svg,many\n"));
  await page.getByText(/^broken\.csv: line 2, .*`many` is no number/).waitFor();

  await choose(page, fileOf("parts.csv", "id;width;height;qty\nslab;2.400;600;1\n"));
  await page.getByText(/^parts\.csv: .*may mark thousands or decimals/).waitFor();
  await page.locator(".remarks + label select").selectOption("comma");
  await page.getByText(/may mark thousands/).waitFor({ state: "hidden" });
  assert.deepEqual(await values(field(page, "Width")), ["2400"]);
});

test("a dropped folder is read, and what its list does not name is told", async (t) => {
  const page = await openOrder(t, { viewport: { width: 360, height: 800 } });
  const { x, y } = await page.getByText(/^Drop DXF/).boundingBox();
  const browserItself = await page.context().newCDPSession(page);
  const data = { items: [], files: [resolve("examples/order")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browserItself.send("Input.dispatchDragEvent", { type, x: x + 5, y: y + 5, data });
  }
  await page.getByText("In no list, but in the order: job.json, remnant.dxf.").waitFor();
  assert.deepEqual(await quantities(page, "118 parts in 7 rows"), { ...ORDERED, job: "1", remnant: "1" });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("a refused drawing is mended by its layers, and its parts then get their rows", async (t) => {
  const page = await openOrder(t);
  const drawing = `<g id="a"><circle cx="10" cy="10" r="10"/><circle cx="40" cy="10" r="10"/>
    <rect y="30" width="30" height="9"/></g><g id="b"><rect x="20" y="35" width="30" height="9"/></g>`;
  await choose(page, svgOf("<b>kit.svg", drawing));
  await page.getByText("1 drawing cannot be used yet: <b>kit.svg.").waitFor();
  assert.match(await page.locator(".size .error").textContent(), /^the loop of .* crosses/);
  await field(page, "Quantity").fill("5");
  await press(page, "<b>kit.svg: layers and colours");
  await switchRole(page, "Layer b", "Leave out", "1 left out");
  await press(page, "Done");
  assert.deepEqual(await quantities(page, "15 parts in 2 rows"), { "<b>kit-0": "10", "<b>kit-2": "5" });

  await press(page, "Add a rectangle");
  await field(page, "Width").fill("12,5");
  await field(page, "Height").fill("8");
  await field(page, "Angles for all parts").fill("0 22,5");
  await press(page, "Set");
  assert.match(await solveQuickly(page), /^16 parts on 1 sheet/);
  const { parts } = (await storedRequest(page)).input;
  assert.deepEqual(
    parts.map((part) => part.rotations_deg.join()),
    Array(3).fill("0,22.5"),
  );
  assert.deepEqual(parts[2].shape[2], [12.5, 8]);
});

const THREE_LAYERS = `<g id="a"><rect width="10" height="5"/></g><g id="b"><rect y="20" width="20" height="6"/></g>
  <g id="c"><rect y="40" width="30" height="7"/><rect y="60" width="40" height="8"/></g>`;

test("through a switch each part keeps its quantity, and a removed part stays out", async (t) => {
  const page = await openOrder(t);
  await choose(page, svgOf("kit.svg", THREE_LAYERS));
  const rowOf = (size) => page.getByRole("row").filter({ hasText: size });
  for (const [size, quantity] of Object.entries({ "10 × 5": "2", "20 × 6": "3", "30 × 7": "5" })) {
    await field(rowOf(size), "Quantity").fill(quantity);
  }
  await press(rowOf("40 × 8"), "Remove");
  await press(rowOf("10 × 5"), "kit.svg: layers and colours");
  await switchRole(page, "Layer a", "Leave out", "1 left out");
  await press(page, "Done");
  await page.getByText("8 parts in 2 rows").waitFor();
  await solveQuickly(page);
  const { parts } = (await storedRequest(page)).input;
  const ordered = parts.map(({ shape, quantity }) => `${quantity} of ${Math.round(shape.source.width)}`);
  assert.deepEqual(ordered.sort(), ["3 of 20", "5 of 30"]);
});

test("the part that is chosen from a drawing stays chosen through a switch", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/lattice_packing");
  await field(page, "Choose a file").first().setInputFiles(svgOf("kit.svg", THREE_LAYERS));
  await page.getByRole("radio", { name: "20 × 6 mm" }).check();
  await switchRole(page, "Layer a", "Leave out", "1 left out");
  assert.ok(await page.getByRole("radio", { name: "20 × 6 mm" }).isChecked());
  await switchRole(page, "Layer c", "Leave out", "2 left out");
  await switchRole(page, "Layer c", "Cut", "2 cut");
  assert.ok(await page.getByRole("radio", { name: "20 × 6 mm" }).isChecked());
});

test("copies that typed angles tell apart can get their own rows, and a file that is there twice is told", async (t) => {
  const page = await openOrder(t);
  const file = svgOf("slat.svg", `<rect width="30" height="9"/><rect y="30" width="9" height="30"/>`);
  await choose(page, file);
  await page.getByText("2 parts in 1 row").waitFor();
  await field(page, "Quantity").fill("6");
  await field(page, "Rotations, degrees").fill("0");
  await press(page, "Give turned copies their own rows");
  assert.deepEqual(Object.values(await quantities(page, "6 parts in 2 rows")), ["3", "3"]);
  await page.getByText(/drawn turned/).waitFor({ state: "hidden" });

  await solveQuickly(page);
  await editAgain(page);
  await choose(page, file);
  await page.getByText(/^In the order twice, .*: slat\.svg\./).waitFor();
});

test("going back finds an order as it was left, and a reload asks first", async (t) => {
  const page = await openOrder(t);
  await choose(page, ofExample("lid.svg"));
  await page.getByText("1 part in 1 row").waitFor();
  await press(page, "Copy as curl");
  await page.locator("pre").waitFor();
  await field(page, "Quantity").fill("3");
  assert.equal(await page.locator("pre").count(), 0);
  await solveQuickly(page);
  await page.goBack();
  assert.deepEqual(await quantities(page, "3 parts in 1 row"), { lid: "3" });
  await field(page, "Quantity").fill("4");
  assert.match(await solveQuickly(page), /^4 parts/);

  await page.getByRole("link", { name: "Order", exact: true }).click();
  await field(page, "Gap").fill("2");
  assert.equal(await field(page, "Quantity").count(), 0);
  const asked = [];
  page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.accept());
  await page.reload();
  assert.deepEqual(asked, ["beforeunload"]);
});

test("each row keeps its own part in another unit, in which parts of equal area swap their numbers", async (t) => {
  const page = await openOrder(t);
  await choose(page, ofExample("gussets.dxf"));
  await page.getByText("90 × 90 mm").waitFor();
  const outline = () => page.locator(".thumbnail .material").first().getAttribute("d");
  const before = await outline();
  await field(page, "Units").selectOption("in");
  await page.getByText("3.5433 × 3.5433 in").waitFor();
  await page.getByText(/not converted: they now mean in/).waitFor();
  assert.equal(await outline(), before);

  await press(page.getByRole("row").nth(2), "Remove");
  await field(page, "Quantity").fill("7");
  await press(page, "gussets.dxf: layers and colours");
  await field(page, "Unit of the file").selectOption("cm");
  await press(page, "Done");
  await page.getByText("51.181 × 43.307 in").waitFor();
  assert.deepEqual(await quantities(page, "7 parts in 1 row"), { "gussets-0": "7" });
});

test("plates of one outline are told apart by their holes when they have moved in a revision", async (t) => {
  const page = await openOrder(t);
  const plate = (x, y, radius) =>
    `<rect x="${x}" y="${y}" width="20" height="20"/><circle cx="${x + 10}" cy="${y + 10}" r="${radius}"/>`;
  await choose(page, svgOf("plates.svg", plate(0, 0, 2) + plate(30, 0, 6)));
  await field(page, "Quantity").nth(0).fill("3");
  await field(page, "Quantity").nth(1).fill("5");
  await choose(page, svgOf("plates.svg", plate(0, 30, 6) + plate(30, 30, 2) + `<rect width="9" height="5"/>`));
  const ordered = await quantities(page, "11 parts in 3 rows");
  assert.deepEqual(Object.entries(ordered).slice(0, 2).flat(), ["plates-1", "5", "plates-0", "3"]);
});
