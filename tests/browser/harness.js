// Starts the binary at TILEWRIGHT_BINARY on loopback, and the Chromium at CHROMIUM or on the PATH.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { chromium } from "playwright-core";

const BINARY = resolve(process.env.TILEWRIGHT_BINARY ?? "target/debug/tilewright");

export function launchBrowser() {
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
}

async function startService(test, key) {
  const folder = mkdtempSync(join(tmpdir(), "tilewright-"));
  if (key) writeFileSync(join(folder, "keys.txt"), `plant ${key}\n`);
  const flags = ["serve", "--listen", "127.0.0.1:0", ...(key ? ["--api-keys", "keys.txt"] : [])];
  const service = spawn(BINARY, flags, { cwd: folder, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(service, "exit");
  test.after(async () => {
    service.kill("SIGKILL");
    await ended;
    rmSync(folder, { recursive: true });
  });
  let log = "";
  return new Promise((started, failed) => {
    service.stderr.on("data", (text) => {
      const address = (log += text).match(/listening on (http:\/\/[\d.:]+)\s/);
      if (address) started(address[1]);
    });
    ended.then(() => failed(new Error(log)), failed);
  });
}

/** A page on a service of its own. The test fails on a script error, or on a breach of the page's policy. */
export async function visit(browser, test, { key, ...options } = {}) {
  const url = await startService(test, key);
  const page = await browser.newPage({ baseURL: url, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()));
  test.after(async () => {
    await page.context().close();
    assert.deepEqual(faults, []);
  });
  await page.goto("/");
  return page;
}
