// Opens the page in Chromium, and works it as a user would.

/** @import { Page } from "playwright-core" */
/** @import { TestContext } from "node:test" */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { isolation, serve } from "../scripts/server.js";
import { launch } from "./browser.js";

const browser = await launch();
after(() => browser.close());

/**
 * Opens the page. The test fails if the page logs anything, throws, or asks
 * another origin for something.
 * @param {TestContext} t
 */
export async function open(t, { width = 1200, source = "pair", headers = /** @type {Record<string, string>} */ (isolation) } = {}) {
  const { server, url } = await serve(0, headers);
  const page = await browser.newPage({ viewport: { width, height: 800 }, reducedMotion: "reduce" });
  page.setDefaultTimeout(60_000);
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    server.close().closeAllConnections();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  if (source === "pair") await page.check('[value="pair"]');
  return page;
}

/** @type {(page: Page, selector: string, text: string | RegExp) => Promise<void>} */
export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).waitFor();

/** @type {(page: Page) => Promise<void>} */
export const idle = (page) => page.locator('#solve[aria-disabled="false"]').waitFor();

/** @param {Page} page */
export async function press(page) {
  await page.click("#solve");
  await idle(page);
}

/** @type {(page: Page, x: string, b: string) => Promise<void>} */
export async function solveText(page, x, b) {
  await page.fill("#X", x);
  await page.fill("#B", b);
  await press(page);
}

/** @type {(page: Page, start?: () => Promise<void>, name?: string) => Promise<string>} */
export async function download(page, start = () => page.click("#download"), name = "A.csv") {
  const [file] = await Promise.all([page.waitForEvent("download"), start()]);
  assert.equal(file.suggestedFilename(), name);
  return readFileSync(await file.path(), "utf8");
}

/** @type {(page: Page, name: string, file: string, content: string | Uint8Array) => Promise<void>} */
export async function drop(page, name, file, content) {
  const dataTransfer = await page.evaluateHandle(
    ({ file, bytes }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], file));
      return transfer;
    },
    { file, bytes: [...Buffer.from(content)] },
  );
  await page.dispatchEvent(`#input-${name}`, "drop", { dataTransfer });
}

/** @type {(page: Page, name: string) => Promise<void>} Saves to the folder $SCREENSHOTS, if set. */
export async function screenshot(page, name) {
  if (!process.env.SCREENSHOTS) return;
  mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
  }
}

/** @type {(page: Page) => Promise<number>} */
export const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
export const cells = (/** @type {Page} */ page) => page.locator("#table .value").allTextContents();
export const csv = (/** @type {number[][]} */ rows) => rows.map((row) => row.join(",")).join("\n");

/** @param {string} text a CSV file. Its header and its labels are dropped. */
export const numbersOf = (text) =>
  text.trim().split("\n").map((line) => line.split(",").filter((cell) => /^-?\d/.test(cell)).map(Number)).filter((row) => row.length > 0);

/** @type {(page: Page, label: string) => Promise<void>} Applies a warning's remedy, which solves again. */
export async function remedy(page, label) {
  await page.locator("#warnings button", { hasText: label }).first().click();
  await idle(page);
}

/** @type {(page: Page) => Promise<string | null>} */
export const tone = (page) => page.getAttribute("#verdict", "data-tone");
