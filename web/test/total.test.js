import assert from "node:assert/strict";
import { test } from "node:test";
import { add, close, closeMatrix, exceeds, fill, flat, gaussian, gram, identity, norm, product, transpose } from "./algebra.js";
import { failure, load } from "./module.js";

const { totalLeastSquares, fitCorrelation } = await load();
const planted = gram(gaussian(5, 2, 1));
const exact = gaussian(200, 5, 2);
const D = add(exact, 0.01, gaussian(200, 5, 3));
const T = add(product(exact, planted), 0.01, gaussian(200, 5, 4));

test("each method recovers a planted matrix, and reports what it returns", () => {
  for (const method of /** @type {const} */ (["cg", "gmres", "explicit"])) {
    const fit = totalLeastSquares(D, T, { rank: 2, method });
    assert.deepEqual([fit.status, fit.rank, fit.rankT, fit.method, fit.ranks], ["stationary", 2, 5, method, []]);
    closeMatrix(fit.matrix, planted, 0.02);
    closeMatrix(gram(fit.factor), fit.matrix, 1e-13);
    closeMatrix(gram(transpose(fit.vectors)), identity(2), 1e-12);
    const scaled = (/** @type {(value: number) => number} */ f) => fit.vectors.map((row) => row.map((v, j) => v * f(fit.values[j])));
    const error = add(product(D, scaled(Math.sqrt)), -1, product(T, scaled((s) => s ** -0.5)));
    close(fit.error, norm(error) ** 2, 1e-9);
    assert.equal(fit.objective, fit.error);
    const residual = add(product(D, fit.matrix), -1, T);
    close(fit.residual, norm(residual), 1e-9);
    const shrunk = product(residual, scaled((s) => s / Math.hypot(1, s)));
    close(fit.distance, Math.sqrt(norm(residual) ** 2 - norm(shrunk) ** 2), 1e-9);
    assert.ok(fit.gradient < 1e-8);
  }
});

test("the rank is chosen by the measure asked for", () => {
  const { ranks, distance, matrix } = totalLeastSquares(D, T);
  assert.deepEqual(ranks.map((fit) => fit.rank), [1, 2, 3, 4, 5].slice(0, ranks.length));
  assert.equal(distance, ranks[1].distance);
  closeMatrix(matrix, planted, 0.02);
  assert.equal(totalLeastSquares(D, T, { by: "error" }).rank, 1);
});

test("maxError gives the least rank, or the closest in an error", () => {
  assert.equal(totalLeastSquares(D, T, { maxError: 1 }).rank, 2);
  assert.equal(totalLeastSquares(D, T, { maxError: Infinity }).rank, 1);
  const { result } = failure(() => totalLeastSquares(flat(D), T, { maxError: 0 }), "infeasible", /no rank/);
  assert.deepEqual(result?.matrix, flat(totalLeastSquares(D, T, { maxError: Object(result).distance }).matrix));
});

test("total least squares obeys tol and its limits", () => {
  const [d, t] = [gaussian(30, 8, 5), gaussian(30, 8, 6)];
  const { result } = failure(() => totalLeastSquares(d, t, { rank: 3, maxIter: 1, history: true }), "iteration-limit", /limit/);
  assert.equal(result?.history?.length, 2);
  failure(() => totalLeastSquares(d, t, { rank: 3, shouldStop: () => true }), "stopped", /stopped/);
  assert.ok(totalLeastSquares(d, t, { rank: 3, tol: 1e-2 }).iterations < totalLeastSquares(d, t, { rank: 3 }).iterations);
});

test("fitCorrelation scales the fit of the stacked problem", () => {
  const c = [[1, 0.9, 0.2], [0.9, 1, 0.9], [0.2, 0.9, 1]];
  const p = gaussian(4, 3, 7);
  const q = add(product(p, c), 0.1, gaussian(4, 3, 8));
  const { matrix, unscaled } = fitCorrelation(c, { p, q, rank: 2 });
  const u = unscaled.matrix;
  assert.deepEqual(unscaled, totalLeastSquares([...identity(3), ...p], [...c, ...q], { rank: 2 }));
  closeMatrix(matrix, fill(3, 3, (i, j) => u[i][j] / Math.sqrt(u[i][i] * u[j][j])), 1e-13);
  assert.ok(exceeds(fitCorrelation(c).matrix, -1e-12));
});
