// The reference answers in ../shared, where that folder is present.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dist, web } from "../scripts/project.js";
import { close, flat } from "./algebra.js";
import { download, drop, numbersOf, open, overflow, press, remedy, screenshot, shows, tone } from "./driver.js";
import { load } from "./module.js";

const shared = join(web, "../../shared");
const skip = !existsSync(join(shared, "expected.json")) && "../shared is absent";
const { solve, solveNonsymmetric, nearestCorrelation } = await load();

const text = (/** @type {string} */ path) => readFileSync(join(shared, path), "utf8");
const table = (/** @type {string} */ path) => text(path).trim().split("\n").map((line) => line.split(",").map(Number));

test("the real Procrustes problems have their reference optima", { skip }, () => {
  const problems = Object.entries(JSON.parse(text("expected.json")).procrustes).filter(([name]) => !name.includes("complex"));
  assert.ok(problems.length > 0);
  for (const [name, want] of problems) {
    const [x, b] = [table(`${name}/X.csv`), table(`${name}/B.csv`)];
    close(solve(x, b).lowerBound, want.symmetric, 1e-8);
    close(solveNonsymmetric(x, b).objective, want.nonsymmetric, 1e-8);
  }
});

test("the correlation matrices have their reference distances", { skip }, () => {
  const problems = Object.entries(JSON.parse(text("expected.json")).correlation);
  assert.ok(problems.length > 0);
  for (const [name, want] of problems) {
    const fixed = name.includes("-fixed") ? table(name) : undefined;
    close(nearestCorrelation(table(name.replace("-fixed", "")), { fixed }).distance, want, 5e-7);
  }
});

test("the page's reader takes every real sample file", { skip }, async () => {
  /** @type {typeof import("../lib/runtime.js")} */
  const { loadProgram } = await import(pathToFileURL(join(dist, "lib/runtime.js")).href);
  const reader = await loadProgram(join(dist, "page/reader.wasm"));
  const want = flat([[1.5, -2, 0, 4.25], [0.125, 3, -1024, 0], [7, 0, 0.5, -6]]);
  const names = readdirSync(join(shared, "files")).filter((name) => /^(real|all)/.test(name));
  assert.ok(names.length > 0);
  for (const name of names) {
    const request = { bytes: readFileSync(join(shared, "files", name)), variable: "real" };
    const reading = /** @type {import("../page/messages.js").Reading} */ (reader("read", request));
    assert.deepEqual(reading.problem ?? reading.tables[0].matrix, want, name);
  }
});

for (const width of [1440, 390]) {
  test(`the page's remedies lead from a rig's log to its true matrix, at a width of ${width}`, { skip }, async (t) => {
    const page = await open(t, { width, source: "table" });
    await drop(page, "log", "log.csv", text("faults/rig/log.csv"));
    await page.click(".swap");
    await shows(page, "#plan", "It pairs ux with Fx");
    await press(page);
    assert.equal(await tone(page), "warn");
    await screenshot(page, `log-${width}`);
    await remedy(page, "Set outliers aside");
    await page.check('[name="autoNoise"]');
    await press(page);
    assert.equal(await tone(page), "good");
    await shows(page, "#residuals-note", "set aside: 137.");
    await screenshot(page, `log-mended-${width}`);
    const [got, want] = [numbersOf(await download(page)), numbersOf(text("faults/rig/log-truth.csv"))];
    want.forEach((row, i) => row.forEach((v, j) => assert.ok(Math.abs(got[i][j] - v) < 0.002 * Math.sqrt(want[i][i] * want[j][j]), `entry ${i}, ${j}`)));
    assert.equal(await overflow(page), 0);
  });

  test(`the page repairs the markets' covariance, at a width of ${width}`, { skip }, async (t) => {
    const page = await open(t, { width });
    await page.check('[value="repair"]');
    await page.check('[value="nearest"]');
    await drop(page, "C", "markets.csv", text("faults/covariance/markets.csv"));
    await press(page);
    assert.equal(await tone(page), "warn");
    await screenshot(page, `markets-${width}`);
    await remedy(page, "Repair it as a covariance");
    assert.equal(await tone(page), "good");
    await shows(page, "#moved", /equity with oil−0.4−0.2182/);
    await screenshot(page, `markets-mended-${width}`);
    assert.equal(await overflow(page), 0);
  });
}
