// What a user does on several pages.

import { readFileSync } from "node:fs";

export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
export const field = (scope, name) => scope.getByLabel(name, { exact: true });
export const jobId = (page) => page.url().split("/").pop();
export const storedRequest = async (page, id = jobId(page)) =>
  (await page.request.get(`/v1/jobs/${id}/request`)).json();
export const solveExample = (page, name) => press(page.getByRole("region", { name }), "Solve the example");
export const editAgain = (page) => page.getByRole("link", { name: "Edit and run again" }).click();
export const fileOf = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
export const values = (inputs) => inputs.evaluateAll((all) => all.map((input) => input.value));

/** An SVG in millimetres. */
export const svgOf = (name, content) =>
  fileOf(name, `<svg width="99mm" height="99mm" viewBox="0 0 99 99" fill="none" stroke="red">${content}</svg>`);

export async function finalFigure(page) {
  await page.locator(".ending").waitFor();
  return page.locator(".figure").textContent();
}

export async function solveQuickly(page) {
  await field(page, "Effort").selectOption("quick");
  await press(page, "Solve");
  return finalFigure(page);
}

/** Submits a job past the form, and opens its page. */
export async function openJob(page, request) {
  const answer = await page.request.post("/v1/jobs", { data: { effort: "quick", ...request } });
  await page.goto(`/#/jobs/${(await answer.json()).id}`);
  return finalFigure(page);
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

/** Presses a role's button, and waits until the drawing has been read with it. */
export async function switchRole(scope, group, role, outcome) {
  const row = scope.getByRole("group", { name: group, exact: true });
  await press(row, role);
  await row.getByText(outcome, { exact: true }).waitFor();
}

/** The colours, as [red, green, blue], of a canvas's pixels that are not clear. */
export function coloursOn(canvas) {
  return canvas.evaluate(async (node) => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const { data } = node.getContext("2d").getImageData(0, 0, node.width, node.height);
    const colours = new Set();
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3]) colours.add((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]);
    }
    return [...colours].map((colour) => [colour >> 16, (colour >> 8) & 255, colour & 255]);
  });
}
