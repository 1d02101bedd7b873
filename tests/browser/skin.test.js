import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, visit } from "./harness.js";
import { coloursOn, downloaded, editAgain, field, solveQuickly, storedRequest } from "./steps.js";

const browser = await launchBrowser();

const isBlue = ([red, , blue]) => blue > 1.5 * red;
const isOrange = ([red, , blue]) => red > 1.5 * blue;

test("a shell's side is picked in 3D, and its skin turns beside its flat patches", async (t) => {
  const page = await visit(browser, t);
  await page.getByRole("link", { name: "Skin", exact: true }).click();
  await field(page, "Choose a mesh").setInputFiles("examples/link.dxf");
  await page.getByText("This is a flat drawing, and a surface needs a mesh.").waitFor();
  await field(page, "Choose a mesh").setInputFiles("examples/shin_shell.stl");
  await page.getByText(/^Skin goes on the whole mesh/).waitFor();

  const crease = field(page, "Crease angle, degrees");
  await crease.fill("steep");
  await crease.press("Enter");
  await page.getByText("“steep” is no number.").waitFor();
  assert.equal(await crease.inputValue(), "");

  // The first view looks at the outside, which is the largest region.
  const mesh = page.getByRole("application", { name: "Surface in 3D" });
  assert.ok((await coloursOn(mesh)).some(isBlue));
  await mesh.click();
  await page.getByRole("checkbox", { name: /^Region 0/, checked: true }).waitFor();
  await field(page, "Skin on the other side").check();
  assert.ok(!(await coloursOn(mesh)).some(isBlue));
  await field(page, "Skin on the other side").uncheck();

  assert.match(await solveQuickly(page), /^\d+ modules/);
  assert.equal((await storedRequest(page)).input.surface.faces.length, 752);
  const before = await coloursOn(mesh);
  assert.ok(before.some(isOrange));
  await mesh.press("ArrowLeft");
  assert.notDeepEqual(await coloursOn(mesh), before);
  const [inSpace, flat] = [await mesh.boundingBox(), await page.locator(".viewer").boundingBox()];
  assert.ok(inSpace.y === flat.y && inSpace.x + inSpace.width <= flat.x);
  assert.match((await downloaded(page, "GLB")).text, /^glTF/);

  await editAgain(page);
  await page.getByText("shin_shell.stl, 752 faces").waitFor();
  assert.ok((await coloursOn(mesh)).some(isBlue));
});
