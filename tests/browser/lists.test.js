import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, visit } from "./harness.js";
import { field, press, solveQuickly, storedRequest, values } from "./steps.js";

const browser = await launchBrowser();

test("a typed number is read one way in every field, or its doubt is named", async (t) => {
  const page = await visit(browser, t);
  const read = (reader, texts) =>
    page.evaluate(
      async ([reader, texts]) => {
        const numbers = await import("/assets/numbers.js");
        return texts.map(numbers[reader]).map((value) => value.cause ?? value);
      },
      [reader, texts],
    );
  const sure = ["22,5", "22.5", " -0,5", "1.125", "1e3", "7"];
  const meant = [22.5, 22.5, -0.5, 1.125, 1000, 7];
  assert.deepEqual(await read("readNumber", sure), meant);
  assert.deepEqual((await read("readNumbers", sure)).flat(), meant);
  for (const list of await read("readNumbers", [
    "0 22,5 90",
    "0, 22,5, 90",
    "0;22,5;90",
    "0,22.5,90",
    "0° 22.5° 90°",
  ])) {
    assert.deepEqual(list, [0, 22.5, 90]);
  }
  for (const cause of await read("readNumber", ["1,250", "1.250"])) assert.match(cause, /may mean 1\.25 or 1250/);
  for (const cause of await read("readNumber", ["0x10", "1 2", "1,2,3"])) assert.match(cause, /is no number/);
  for (const cause of await read("readNumbers", ["0,90", "22,25"])) assert.match(cause, /one number or two/);

  await page.goto("/#/new/grid_placement");
  await field(page, "Rotations, degrees").fill("0,90");
  await press(page, "Solve");
  assert.match(await page.getByRole("alert").textContent(), /“0,90” may be one number or two/);
  await field(page, "Rotations, degrees").fill("22,5");
  await solveQuickly(page);
  assert.deepEqual((await storedRequest(page)).input.rotations_deg, [22.5]);
});

test("triangles are pasted as spreadsheets copy them", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/triangle_packing");
  const table = async () => [await values(field(page, "Three sides")), await values(field(page, "Quantity"))];
  for (const [cells, quantity] of [
    ["300\t400,5\t500\r\n", "1"],
    ["pane\t300\t400.5\t500\t4\n", "4"],
    ["300 400,5 500", "1"],
    ["a;b;c\n300;400,5;500", "1"],
    ['Qty,Name,A,B,C\r\n"1,200","pane, left",300,400.5,500\r\n', "1200"],
    ["a (cm)\tb (cm)\tc (cm)\tpcs\n30\t40,05\t50\t2", "2"],
  ]) {
    await press(page, "Paste cells");
    await field(page, "Cells").fill(cells);
    await press(page, "Replace the table");
    assert.deepEqual(await table(), [["300 400.5 500"], [quantity]], cells);
  }

  await press(page, "Paste cells");
  await field(page, "Cells").fill("30\t40\t50\t60\n30\t40\tx\t60");
  await page.getByText(/a column may be a side, a quantity or an id/).waitFor();
  await field(page, "Columns").selectOption("a, b, c, quantity");
  await page
    .getByRole("alert")
    .getByText(/^line 2, .*`x`/)
    .waitFor();
});

test("1,000 triangles make a short form, which turns to the row that is refused", async (t) => {
  const page = await visit(browser, t);
  await page.goto("/#/new/triangle_packing");
  const rows = Array.from({ length: 1000 }, (_, row) => `t${row}\t30\t40\t${row === 700 ? 99 : 50}`);
  await field(page, "Three sides")
    .first()
    .evaluate((input, cells) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", cells);
      input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, rows.join("\r\n"));
  await press(page, "Replace the table");
  await page.getByText("1,000 triangles in 1,000 rows", { exact: true }).waitFor();
  assert.ok((await page.evaluate(() => document.documentElement.scrollHeight)) < 2500);
  assert.ok((await page.locator("main *").count()) < 1000);

  await press(page, "Solve");
  await page.getByText("701 to 720").waitFor();
  assert.equal(await page.locator(":focus").inputValue(), "30 40 99");
  await page.locator(":focus").fill("30 40 50");
  assert.match(await solveQuickly(page), /^1,000 triangles/);
});
