// The page's three jobs, its column picker, and its warnings and their remedies.

/** @import { Page } from "playwright-core" */

import assert from "node:assert/strict";
import { test } from "node:test";
import { add, close, closeMatrix, gaussian, product, transpose } from "./algebra.js";
import { cells, csv, download, idle, numbersOf, open, press, remedy, screenshot, shows, solveText, tone } from "./driver.js";
import { load } from "./module.js";

const { solve } = await load();

/** @type {(page: Page, role: number, name: string) => Promise<void>} */
const pick = (page, role, name) => page.locator(".columns:visible fieldset").nth(role).getByRole("checkbox", { name, exact: true }).click();
const answer = async (/** @type {Page} */ page) => numbersOf(await download(page));

test("the rig's warnings stand until their remedies are applied", async (t) => {
  const page = await open(t, { source: "table" });
  await page.selectOption("#example", { index: 1 });
  await shows(page, "#plan", "A will be 6×6, fitted to 120 measurements. It pairs ux with Fx,");
  await press(page);
  assert.deepEqual(await page.locator("#warnings button").allTextContents(), ["Set outliers aside", "Weigh by noise"]);
  assert.doesNotMatch(await page.innerText("#warnings"), /--|`/);
  assert.deepEqual(await page.locator("#residuals text.outlier").allTextContents(), ["74"]);
  await remedy(page, "Set outliers aside");
  assert.deepEqual([await page.innerText("#headline"), await tone(page)], ["Solved, with 1 warning", "warn"]);
  await remedy(page, "Weigh by noise");
  assert.deepEqual([await tone(page), await page.isChecked('[name="robust"]')], ["good", true]);
  assert.equal(await page.locator("#residuals path.outlier").count(), 1);
  assert.equal(await page.locator("#residuals circle").count(), 119);

  const rows = numbersOf(await page.inputValue("#log"));
  const options = /** @type {const} */ ({ measurements: "rows", robust: true, noise: "auto", errors: true, residuals: true });
  const want = solve(rows.map((row) => row.slice(1, 7)), rows.map((row) => row.slice(7)), options);
  assert.deepEqual(await answer(page), want.matrix);
  for (const name of /** @type {const} */ (["errors", "residuals"])) {
    assert.deepEqual(numbersOf(await download(page, () => page.click(`#download-${name}`), `${name}.csv`)), want[name]);
  }
  close(Number((await page.locator("#table small").first().innerText()).slice(1)), Number(want.errors?.[0][0]), 0.05);

  // The stiffnesses span three decades, and yet every one shows.
  const opacity = await page.$eval("#heat", (heat) => [...(/** @type {HTMLCanvasElement} */ (heat).getContext("2d")?.getImageData(0, 0, 6, 6).data ?? [])].filter((_, k) => k % 4 === 3));
  assert.deepEqual([0, 7, 14, 21, 28, 35].map((k) => opacity[k]), Array(6).fill(255));
  assert.ok(Math.abs(opacity[11] - 0.7 * 255) < 3 && opacity[2] < 3, String(opacity));
  const heights = await page.locator("#spectrum rect").evaluateAll((bars) => bars.map((bar) => Number(bar.getAttribute("height"))));
  assert.ok(Math.min(...heights) > 10, String(heights));
});

test("columns are picked, ordered and swapped, and rows keep their numbers", async (t) => {
  const page = await open(t, { source: "table" });
  const noise = gaussian(40, 2, 2);
  const rows = gaussian(40, 2, 1).map(([p, q], k) => `${k + 1},ok,${p},${k === 3 ? "" : q},${5 * q + noise[k][0] / 1e4},${2 * p + noise[k][1] / 1e4 + Number(k === 20)},20.5`);
  await page.fill("#log", ["case,state,p,q,Q,P,heat", ...rows].join("\n"));
  await press(page);
  assert.match(await page.innerText("#failure"), /no column is picked for “X, the inputs”/);
  for (const [role, name] of /** @type {const} */ ([[0, "p"], [0, "q"], [1, "P"], [1, "Q"]])) await pick(page, role, name);
  await shows(page, "#read-log", "See “Rows with gaps”");
  await page.click("#reading summary");
  await page.selectOption('[name="dropGaps"]', "yes");
  await shows(page, "#plan", "39 measurements. It pairs p with P, q with Q.");
  await press(page);
  await shows(page, "#warnings", /easurement 21 /);
  await remedy(page, "Set outliers aside");
  await shows(page, "#explanation", "Measurement 21 was set aside");
  closeMatrix(await answer(page), [[2, 0], [0, 5]], 1e-4);

  await page.click(".swap");
  await press(page);
  closeMatrix(await answer(page), [[0.5, 0], [0, 0.2]], 1e-4);
  await pick(page, 0, "heat");
  await shows(page, "#plan", "X has 3 columns and B has 2");
});

test("a verdict never outlives its data", async (t) => {
  const page = await open(t);
  for (const change of [() => page.fill("#B", "oops"), () => page.check('[name="offset"]'), () => page.check('[value="repair"]')]) {
    await solveText(page, "1 2", "2 4");
    assert.ok(await page.isVisible("#verdict"));
    await change();
    assert.ok(await page.isHidden("#verdict"));
  }
  await press(page);
  assert.ok((await page.isHidden("#verdict")) && (await page.innerText("#failure")).startsWith("C is empty"));

  // A change during a run ends it, and its best answer is not shown.
  await page.check('[name="job"][value="solve"]');
  await page.click("#settings summary");
  await page.selectOption('[name="method"]', "gradient");
  await page.fill('[name="maxIter"]', "1e9");
  await page.fill("#X", csv(gaussian(30, 40, 1).map((row, i) => row.map((v) => v * 0.7 ** i))));
  await page.fill("#B", csv(gaussian(30, 40, 2)));
  await page.click("#solve");
  await shows(page, "#step", /^Iteration [1-9]/);
  await page.fill("#B", "1");
  await idle(page);
  assert.ok((await page.isHidden("#verdict")) && (await page.isVisible("#stale")));
});

test("remedies convert units, free the symmetry, bound A and turn the table", async (t) => {
  const page = await open(t);
  const [X, A] = [gaussian(3, 60, 1), [[4, 1, 2], [1, 5, -1], [2, -1, 6]]];
  const measured = (/** @type {number[][]} */ a) => csv(add(product(a, X), 1e-3, gaussian(3, 60, 2)));
  await solveText(page, csv(X.map((row, i) => row.map((v) => (i === 2 ? 1000 * v : v)))), measured(A));
  await screenshot(page, "units");
  await remedy(page, "Convert the units of X");
  assert.equal(await tone(page), "good");
  closeMatrix(await answer(page), A, 1e-3);
  await page.fill('[name="scaleX"]', "");

  const turned = [[4, 3, 2], [1, 5, -1], [2, -1, 6]];
  await solveText(page, csv(X), measured(turned));
  await remedy(page, "non-symmetric");
  closeMatrix(await answer(page), turned, 1e-3);

  await solveText(page, csv(transpose(X)), csv(transpose(product(A, X))));
  await remedy(page, "from each row");
  closeMatrix(await answer(page), A, 1e-9);

  await page.selectOption("#example", { label: "Too few measurements" });
  await press(page);
  await remedy(page, "Set “Ridge” to");
  assert.doesNotMatch(await page.innerText("#verdict"), /not attained/);

  await page.fill('[name="ridge"]', "");
  await solveText(page, "1\n0", "2\n0");
  assert.doesNotMatch(await page.innerText("#warnings"), /`|prior/);
  await remedy(page, "Go to “Band”");
  await page.keyboard.type("0");
  assert.equal(await page.inputValue('[name="band"]'), "0");
});

test("a matrix is repaired, and remedies mend how it was given", async (t) => {
  const page = await open(t);
  await page.check('[name="robust"]'); // which a repair must leave out
  await page.check('[value="repair"]');
  await page.check('[value="nearestCorrelation"]');
  await page.fill("#C", "100 0\n50 100");
  await press(page);
  await remedy(page, "Copy the triangle");
  await remedy(page, "Multiply by 0.01");
  assert.deepEqual([await tone(page), await cells(page)], ["good", ["1", "0.5", "0.5", "1"]]);
  await page.fill('[name="scale"]', "");

  await page.fill("#C", ",rain,flow\nrain,4,7\nflow,7,9");
  await press(page);
  await remedy(page, "Repair it as a covariance");
  assert.deepEqual(await cells(page), ["4", "6", "6", "9"]);
  await shows(page, "#moved", "rain with flow1.1671");
  assert.ok(await page.isHidden("#misfit"));
});

test("directional measurements are fitted, with their noise and a structure", async (t) => {
  const page = await open(t, { source: "table" });
  await page.check('[value="fit"]');
  await page.fill("#readings", "x,z,value,sigma\n1,0,1,1\n1,0,6,2\n0,1,3,1\n0,2,12,1");
  await pick(page, 1, "value");
  await pick(page, 2, "sigma");
  await press(page);
  assert.match(await page.innerText("#failure"), /undetermined by 1 parameter/);
  await page.click("#structure summary");
  await page.fill('[name="band"]', "0");
  await press(page);
  assert.deepEqual(await cells(page), ["2", "0", "0", "3"]);

  await page.check('[value="pair"]');
  await page.fill("#V", "1 0\n0 1");
  await page.fill("#Y", "4\n5");
  await press(page);
  assert.deepEqual(await cells(page), ["4", "0", "0", "5"]);
});
