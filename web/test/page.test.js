import assert from "node:assert/strict";
import { test } from "node:test";
import { isolation } from "../scripts/server.js";
import { fill, gaussian, transpose } from "./algebra.js";
import { cells, csv, download, drop, idle, open, overflow, press, screenshot, shows, solveText } from "./driver.js";
import { failure, load } from "./module.js";

const { solve } = await load();

test("an answer is shown as a table, a heat map, eigenvalues and a verdict", async (t) => {
  const page = await open(t);
  await solveText(page, "[1 0; 0 1]", "1,0;-3,0\n-3,0;1,0"); // eigenvalues 4 and −2
  assert.deepEqual(await cells(page), ["2", "−2", "−2", "2"]);
  assert.deepEqual(await page.locator("#values li").allTextContents().then((values) => values.map((v) => v.replace("≈", ""))), ["4", "0"]);
  assert.equal(await page.locator("#spectrum rect").count(), 2);
  assert.match(await page.innerText("#verdict"), /this is the best fit.*differs from B by 44.7%.*singular, of rank 1/s);
  const pixels = await page.$eval("#heat", (heat) => [...(/** @type {HTMLCanvasElement} */ (heat).getContext("2d")?.getImageData(0, 0, 2, 1).data ?? [])]);
  assert.ok(pixels[2] > pixels[0] + 100 && pixels[4] > pixels[6] + 100, `want blue and then orange, got ${pixels}`);

  assert.ok(await page.isHidden("#stale"));
  await page.check('[value="solveNonsymmetric"]');
  assert.ok(await page.isVisible("#stale"));
  await solveText(page, "1 0\n0 1", "1 5\n-5 1");
  assert.deepEqual(await cells(page), ["1", "5", "−5", "1"]);
  assert.ok(await page.isHidden("#stale"));
});

test("the CSV has the module's bits, and the plot every iteration", async (t) => {
  const page = await open(t);
  const [X, B] = [gaussian(5, 12, 1), gaussian(5, 12, 2)];
  await page.fill("#X", csv(transpose(X)));
  await page.fill("#B", csv(transpose(B)));
  await shows(page, "#plan", "A will be 12×12, fitted to 5 measurements. If each row is one measurement");
  await page.check('[value="rows"]');
  await shows(page, "#plan", /^A will be 5×5, fitted to 12 measurements.$/);
  await press(page);
  const want = solve(X, B);
  assert.deepEqual((await download(page)).trim().split("\n").map((line) => line.split(",").map(Number)), want.matrix);
  assert.equal(await page.locator("#convergence circle").count(), want.iterations + 1);
});

for (const width of [1200, 320]) {
  test(`every example solves, and fits a width of ${width}`, async (t) => {
    const page = await open(t, { width });
    const headlines = [];
    for (let index = 1; index < (await page.locator("#example option").count()); index++) {
      await page.selectOption("#example", { index });
      await press(page);
      headlines.push(await page.innerText("#headline"));
      if (index > 1) assert.ok((await page.locator("#convergence circle:visible").count()) > 1, "the example shows no convergence");
      assert.equal(await overflow(page), 0);
      await screenshot(page, `example-${index}-${width}`);
    }
    const best = "Solved: this is the best fit";
    const least = "Solved: this is the least repair";
    assert.deepEqual(headlines, ["Solved, with 2 warnings", best, best, "Solved, but no matrix is exactly the best", best, least, least, best]);
  });
}

test("the page offers the solver's methods", async (t) => {
  const page = await open(t);
  const offered = await page.locator('[name="method"] option').allTextContents();
  const method = /** @type {never} */ ("unknown");
  failure(() => solve([[1]], [[1]], { method }), "option", new RegExp(`the methods are ${offered.join(" ")}$`));
});

test("the keyboard alone picks, solves and downloads", async (t) => {
  const page = await open(t, { source: "table" });
  const focused = () => page.evaluate(() => document.activeElement?.id);
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  for (let k = 0; k < 20 && (await focused()) !== "solve"; k++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await idle(page);
  assert.equal(await focused(), "headline");
  await page.keyboard.press("Tab");
  assert.equal((await download(page, () => page.keyboard.press("Enter"))).trim().split("\n").length, 6);

  await page.fill("#X", "2");
  await page.fill("#B", "6");
  await page.keyboard.press("Control+Enter");
  await idle(page);
  assert.deepEqual(await cells(page), ["3"]);
});

for (const shared of [true, false]) {
  test(`a long solve shows progress and cancels, ${shared ? "with" : "without"} shared memory`, async (t) => {
    const page = await open(t, { headers: shared ? isolation : {} });
    await page.click("#settings summary");
    await page.selectOption('[name="method"]', "gradient");
    await page.fill('[name="maxIter"]', "1e9");
    await page.fill("#X", csv(gaussian(30, 40, 1).map((row, i) => row.map((v) => v * 0.7 ** i))));
    await page.fill("#B", csv(gaussian(30, 40, 2)));
    await page.click("#solve");
    await shows(page, "#step", /^Iteration [1-9]\d*: objective \d/);
    await screenshot(page, "running");
    await (shared ? page.keyboard.press("Escape") : page.click("#cancel"));
    await idle(page);
    assert.equal(await page.innerText(shared ? "#headline" : "#state"), shared ? "Not finished: cancelled" : "Cancelled.");

    await page.fill('[name="maxIter"]', "5");
    await press(page);
    assert.equal(await page.innerText("#headline"), "Not finished: the iteration limit was reached");
  });
}

test("files are dropped or opened, and their variables chosen", async (t) => {
  const page = await open(t);
  const variable = (/** @type {string} */ name, /** @type {number} */ v) => `# name: ${name}\n# type: matrix\n# rows: 1\n# columns: 2\n ${v} ${v}\n\n\n`;
  const octave = `# Created by Octave 7.3.0\n${variable("B", 6)}${variable("X", 2)}${variable("other", 10)}`;
  await drop(page, "X", "all.txt", octave);
  await shows(page, "#read-B", "Read 1×2. First row: 6, 6");
  await press(page);
  assert.deepEqual(await cells(page), ["3"]);
  await page.selectOption("#input-B select", "other");
  await press(page);
  assert.deepEqual(await cells(page), ["5"]);
  await screenshot(page, "files");

  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#input-X .open")]);
  await chooser.setFiles({ name: "excel.txt", mimeType: "text/plain", buffer: Buffer.from("\ufeffa\tb\r\n5\t5\r\n", "utf16le") });
  await shows(page, "#read-X", /First row: 5, 5.*header/);
  await press(page);
  assert.deepEqual(await cells(page), ["2"]);

  await page.click("#input-B .remove");
  await page.fill("#B", "8 8");
  await drop(page, "X", "all.txt", octave);
  await shows(page, "#read-X", "First row: 2, 2");
  await press(page);
  assert.deepEqual(await cells(page), ["4"], "the file replaced what the user typed");
});

test("bad input is named, and the page goes on", async (t) => {
  const page = await open(t);
  const column = csv(fill(20000, 2, () => 1.5));
  for (const [x, b, message] of /** @type {const} */ ([
    ["", "1", /^X is empty/],
    ["1 2\n3 oops", "1", /^X cannot be read: line 2, column 2: .*"oops"/],
    ["1", "1 2\n3", /^B cannot be read: line 2/],
    ["1 NaN", "1 2", /^X cannot be read: .*NaN/],
    ["1+2i", "1", /complex/],
    ["1 2", "1\n2", /^X is 1×2 but B is 2×1/],
  ])) {
    await solveText(page, x, b);
    assert.match(await page.innerText("#failure"), message);
  }
  await drop(page, "X", "tall.csv", column);
  await drop(page, "B", "tall.csv", column);
  await press(page);
  assert.match(await page.innerText("#failure"), /more memory/);
  for (const name of ["X", "B"]) await page.click(`#input-${name} .remove`);

  await page.click("#settings summary");
  for (const tol of ["tiny", "0", "7"]) {
    await page.fill('[name="tol"]', tol);
    await solveText(page, "1", "2");
    assert.match(await page.innerText("#failure"), /^“Tolerance” .*must be/);
  }
  assert.ok(await page.isHidden("#result"));
  await page.fill('[name="tol"]', "");
  await press(page);
  assert.deepEqual([await page.innerText("#failure"), await cells(page)], ["", ["2"]]);
});

test("the reading options settle doubtful text", async (t) => {
  const page = await open(t);
  await page.fill("#X", "1,5\n2,5");
  await shows(page, "#read-X", "under “How to read text”");
  await page.click("#reading summary");
  await page.selectOption('[name="decimal"]', ",");
  await shows(page, "#read-X", /^Read 2×1. First row: 1.5/);
  await page.selectOption('[name="decimal"]', "");
  await page.selectOption('[name="delimiter"]', { label: "Tab" });
  await page.fill('[name="skip"]', "1");
  await page.selectOption('[name="header"]', "yes");
  await page.selectOption('[name="labels"]', "yes");
  await page.fill("#X", "1\t2\t3\n4\t5\t6\n7\t8\t9");
  await shows(page, "#read-X", /^Read 1×2. First row: 8, 9/);
});

test("extreme answers are drawn without NaN", async (t) => {
  const page = await open(t);
  for (const [x, b] of [["1", "0"], ["0", "1"], ["1 1", "1e200 -3e200"], ["1e-150", "1e150"], ["1e150", "1e-150"]]) {
    await solveText(page, x, b);
    assert.equal(await page.innerText("#failure"), "");
    assert.doesNotMatch(await page.innerHTML("#result"), /NaN|Infinity|undefined/, `X = ${x}, B = ${b}`);
  }
});

test("users' text stays text", async (t) => {
  const page = await open(t, { width: 320 });
  const markup = "<b id=injected>bold</b>";
  await solveText(page, `1,2\n3,${markup}`, "1");
  assert.ok((await page.innerText("#failure")).includes(markup));
  assert.equal(await page.locator("#injected").count(), 0);

  const labelled = `name,p,q\n${markup},1,0\n=1+1,0,1`;
  await drop(page, "X", `${markup}${"long".repeat(40)}.csv`, labelled);
  await page.fill("#B", labelled);
  await press(page);
  assert.deepEqual(await page.locator("#table th").allTextContents(), [markup, "=1+1", markup, "=1+1"]);
  assert.ok((await page.innerText("#input-X strong")).startsWith(markup));
  assert.equal(await page.locator("#injected").count(), 0);
  assert.equal(await overflow(page), 0);
  assert.match(await download(page), /^"?'=1\+1/m);
});
