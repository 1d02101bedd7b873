// Starts the binary at TILEWRIGHT_BINARY on loopback, and the Chromium at CHROMIUM or on the PATH.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

const BINARY = resolve(process.env.TILEWRIGHT_BINARY ?? "target/debug/tilewright");

/** It is closed after the file's last test. */
export async function launchBrowser() {
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-quic", "--disable-background-networking"],
  });
  after(() => browser.close());
  return browser;
}

async function startService(test, key, settings) {
  const folder = mkdtempSync(join(tmpdir(), "tilewright-"));
  if (key) writeFileSync(join(folder, "keys.txt"), `plant ${key}\n`);
  const flags = ["serve", "--listen", "127.0.0.1:0", ...settings, ...(key ? ["--api-keys", "keys.txt"] : [])];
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

/** A page on a service of its own. The test fails on a script error, a breach of the policy or a call elsewhere. */
export async function visit(browser, test, { key, settings = [], ...options } = {}) {
  const url = await startService(test, key, settings);
  const page = await browser.newPage({ baseURL: url, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).origin !== url && faults.push(request.url()));
  test.after(async () => {
    await page.context().close();
    assert.deepEqual(faults, []);
  });
  await page.goto("/");
  return page;
}
