// Noise, offset, outliers, standard errors and warnings, on planted data.

/** @import { Rows } from "./algebra.js" */

import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { add, close, closeMatrix, exceeds, fill, flat, gaussian, gram, identity, inner, norm, product, transpose } from "./algebra.js";
import { failure, load } from "./module.js";

const { solve, solveNonsymmetric, check } = await load();
const [n, m] = [4, 300];
const planted = add(gram(gaussian(n, n, 1)), 1, identity(n));
const X = gaussian(n, m, 2);

/** @type {(a: Rows, factors: number[]) => Rows} */
const scaleRows = (a, factors) => a.map((row, i) => row.map((v) => v * factors[i]));
const noisy = (/** @type {number[]} */ noise) => add(product(planted, X), 1, scaleRows(gaussian(n, m, 3), noise));
const B = noisy([0.01, 0.01, 0.01, 0.01]);
const codes = (/** @type {{warnings: {code: string}[]}} */ { warnings }) => warnings.map(({ code }) => code);

test("sound data give no warning, and nothing that was not asked for", () => {
  const result = solve(X, B, { threads: 4 });
  assert.deepEqual([result.warnings, result.outliers], [[], []]);
  for (const key of ["noise", "offset", "errors", "residuals", "dual", "parameters", "nullBasis"]) assert.ok(!(key in result), key);
  close(solve([[8, 0], [0, 2]], identity(2)).conditionX, 4, 1e-12);
});

test("a small solve looks for warnings when asked, and finds those of its own data", () => {
  const [x, b] = [flat(X), flat(B)];
  b.data[17] += 5;
  for (const solver of [solve, solveNonsymmetric]) {
    for (const options of [{}, { ridge: 1, minEig: 3, dual: true, weights: X[0].map(Math.abs) }]) {
      const copy = structuredClone(b);
      const [lazy, eager] = [solver(x, copy, options), solver(x, copy, { ...options, shouldStop: () => false })];
      assert.deepEqual([lazy, eager].map((result) => "get" in Object(Object.getOwnPropertyDescriptor(result, "warnings"))), [true, false]);
      copy.data.fill(0);
      solver(X, X);
      assert.deepEqual(lazy, eager);
    }
  }
  assert.match(inspect(solve(x, b)), /code: 'outliers'/);
  assert.deepEqual(codes(structuredClone(solve(x, b))), ["outliers"]);
});

test("uneven noise is warned of, and the remedy measures it", () => {
  const noise = [1, 1e-4, 1e-4, 1e-4];
  const b = noisy(noise);
  const [warning] = solve(X, b, { outputNames: ["Fx", "Fy", "Fz", "Mx"] }).warnings;
  assert.deepEqual([warning.code, warning.remedy], ["uneven-rows", { options: { noise: "auto" } }]);
  assert.match(warning.text, /noise of Fx .* `noise: "auto"` weighs/);

  const mended = solve(X, b, warning.remedy?.options);
  assert.deepEqual(mended.warnings, []);
  noise.forEach((sigma, i) => close(Number(mended.noise?.[i]), sigma, 0.15));
  const given = solve(X, b, { noise });
  close(given.objective, norm(scaleRows(add(product(given.matrix, X), -1, b), noise.map((sigma) => 1 / sigma))) ** 2, 1e-8);
});

test("an outlier is named, and the remedy sets it aside", () => {
  const b = B.map((row, i) => row.map((v, j) => (i === 1 && j === 17 ? v + 5 : v)));
  const [warning] = solve(X, b, { numbers: X[0].map((_, j) => 1000 + j) }).warnings;
  assert.deepEqual([warning.code, warning.measurements, warning.remedy], ["outliers", [17], { options: { robust: true } }]);
  assert.match(warning.text, /1017.*`robust: true`/);
  const mended = solve(X, b, { robust: true });
  assert.deepEqual([mended.outliers, mended.warnings], [[17], []]);
  closeMatrix(mended.matrix, solve(X, b, { weights: X[0].map((_, j) => Number(j !== 17)) }).matrix, 1e-9);
});

test("the other remedies cure what they are for", () => {
  const millimetres = scaleRows(X, [1, 1, 1000, 1000]);
  const { scaleX = [] } = solve(millimetres, B).warnings.find(({ code }) => code === "asymmetric-data")?.remedy ?? {};
  assert.deepEqual(codes(solve(scaleRows(millimetres, scaleX), B)), []);

  const turned = product(add(planted, 3, add(gaussian(n, n, 4), -1, transpose(gaussian(n, n, 4)))), X);
  assert.deepEqual(solve(X, add(turned, 0.01, gaussian(n, m, 5))).warnings[0].remedy, { solver: "solveNonsymmetric" });

  const few = [gaussian(6, 3, 1), gaussian(6, 3, 2)];
  const unattained = solve(few[0], few[1]).warnings.find(({ code }) => code === "not-attained");
  assert.match(String(unattained?.text), /`ridge` gives/);
  assert.equal(solve(few[0], few[1], unattained?.remedy?.options).attained, true);

  const tall = gaussian(40, 2, 1);
  assert.deepEqual(solve(tall, tall).warnings[0].remedy, { options: { measurements: "rows" } });
  assert.deepEqual(solve(transpose(tall), transpose(tall), { measurements: "rows" }).warnings[0].remedy, { options: { measurements: "columns" } });
});

test("the offset and the residuals are those of a plain loop, laid out as B is", () => {
  const b = B.map((row, i) => row.map((v) => v + i + 1));
  const { matrix, offset = [], residuals = [], outputResiduals, measurementResiduals } = solve(X, b, { offset: true, residuals: true });
  closeMatrix([offset], [[1, 2, 3, 4]], 1e-3);
  closeMatrix(residuals, add(product(matrix, X), -1, b).map((row, i) => row.map((v) => v + offset[i])), 1e-10);
  close(Number(outputResiduals?.[2]), norm([residuals[2]]) / Math.sqrt(m), 1e-10);
  close(Number(measurementResiduals?.[5]), norm([transpose(residuals)[5]]) / Math.sqrt(n), 1e-10);
  const byRows = solve(flat(transpose(X)), transpose(b), { measurements: "rows", offset: true, residuals: true });
  assert.deepEqual(byRows.residuals, flat(transpose(residuals)));
});

test("standard errors follow the formula, and are infinite where nothing was measured", () => {
  const x = gaussian(1, 50, 1);
  close(Number(solve(x, x, { noise: [0.3], errors: true }).errors?.[0][0]), 0.3 / norm(x), 1e-10);
  const unprobed = [x[0], x[0].map(() => 0)];
  assert.equal(solve(unprobed, unprobed, { noise: [1, 1], errors: true }).errors?.[1][1], Infinity);
  assert.deepEqual(solve(unprobed, unprobed, { nullBasis: true }).nullBasis?.map(([v]) => Math.abs(v)), [0, 1]);
  failure(() => solve([[1]], [[2]], { errors: true }), "shape", /^errors needs noise/);
});

test("the dual is the gradient, and is orthogonal to A", () => {
  const b = gaussian(n, m, 9);
  for (const solver of [solve, solveNonsymmetric]) {
    const { matrix, dual = [] } = solver(X, b, { dual: true });
    const gradient = product(add(product(matrix, X), -1, b), transpose(X));
    closeMatrix(add(dual, 1, dual), add(gradient, 1, transpose(gradient)), 1e-4);
    assert.ok(exceeds(dual, -1e-10) && Math.abs(inner(dual, matrix)) < 1e-5 * norm(dual));
  }
});

test("a prior pulls A, and a rank limits it", () => {
  const prior = add(identity(n), 1, identity(n));
  const beside = (/** @type {Rows} */ a, /** @type {Rows} */ b) => a.map((row, i) => [...row, ...b[i].map((v) => 30 * v)]);
  closeMatrix(solve(X, B, { ridge: 900, prior }).matrix, solve(beside(X, identity(n)), beside(B, prior)).matrix, 1e-8);

  const low = solve(identity(3), fill(3, 3, (i, j) => (i === j ? 3 - i : 0)), { rank: 2 });
  closeMatrix(low.matrix, [[3, 0, 0], [0, 2, 0], [0, 0, 0]], 1e-8);
  assert.deepEqual([low.rank, low.factor[0].length], [2, 2]);
  failure(() => solve(X, B, { rank: 2, minEig: 1 }), "option", /^rank cannot go with minEig/);
});

test("check judges a matrix by the problem posed", () => {
  const best = solve(X, B);
  const verdict = check(X, B, planted);
  close(verdict.objective, norm(add(product(planted, X), -1, B)) ** 2, 1e-10);
  close(verdict.optimum, best.objective, 1e-10);
  close(verdict.distance, norm(add(planted, -1, best.matrix)), 1e-6);
  close(verdict.excess, 1 - best.objective / verdict.objective, 1e-6);
  assert.deepEqual([verdict.feasible, verdict.violations, verdict.warnings], [true, [], []]);
  const banded = check(X, B, planted, { band: 1 });
  assert.ok(!banded.feasible && banded.violations.length === 1);
  const skew = [[1, 1], [-1, 1]];
  assert.deepEqual([false, true].map((nonsymmetric) => check(identity(2), skew, skew, { nonsymmetric }).feasible), [false, true]);
});
