// Structures, directional fits, repairs and complex data, against answers known by hand.

/** @import { Complex, Repair, RepairOptions, StructureOptions } from "../lib/procrustes.js" */
/** @import { Rows } from "./algebra.js" */

import assert from "node:assert/strict";
import { test } from "node:test";
import { add, close, closeMatrix, exceeds, fill, flat, gaussian, gram, identity, product, transpose } from "./algebra.js";
import { failure, load } from "./module.js";

const solvers = await load();
const { solve, solveNonsymmetric, fit, fitBatch, fitDesign, fitDesignBatch, nearest, nearestCorrelation, repairCovariance } = solvers;

/** @type {(values: number[]) => Rows} */
const diagonal = (values) => fill(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
const M = [[6, 1, 2], [1, 5, 3], [2, 3, 7]];
const ones = fill(3, 3, () => 1);

/** @type {[StructureOptions, Rows][]} With X = I, each is a projection of M. */
const projections = [
  [{ band: 0 }, diagonal([6, 5, 7])],
  [{ band: 1 }, [[6, 1, 0], [1, 5, 3], [0, 3, 7]]],
  [{ pattern: [[1, 0, 1], [0, 1, 1], [1, 1, 1]] }, [[6, 0, 2], [0, 5, 3], [2, 3, 7]]],
  [{ toeplitz: true }, [[6, 2, 2], [2, 6, 2], [2, 2, 6]]],
  [{ known: fill(3, 3, (i, j) => (i === 0 && j === 1 ? -1 : NaN)) }, [[6, -1, 2], [-1, 5, 3], [2, 3, 7]]],
  [{ trace: 21 }, add(M, 1, identity(3))],
  [{ band: 0, maxEig: 5.5 }, diagonal([5.5, 5, 5.5])],
  [{ nullVectors: [[1], [0], [0]] }, [[0, 0, 0], [0, 5, 3], [0, 3, 7]]],
  [{ basis: [identity(3), ones] }, add(diagonal([4, 4, 4]), 2, ones)],
  [{ ridge: 1, prior: ones }, fill(3, 3, (i, j) => (M[i][j] + 1) / 2)],
];

test("each structure gives its projection, in solve and in nearest", () => {
  for (const [structure, want] of projections) {
    const { matrix, factor } = solve(identity(3), M, structure);
    closeMatrix(matrix, want, 1e-5);
    closeMatrix(gram(factor), want, 1e-5);
    closeMatrix(nearest(M, structure).matrix, want, 1e-5);
  }
  const { parameters = [], free } = solve(identity(3), M, { basis: [identity(3), ones] });
  closeMatrix([parameters], [[4, 2]], 1e-9);
  assert.equal(free, 2);
  closeMatrix(nearest(diagonal([1, 1, 5]), { inertia: true }).matrix, diagonal([2, 2, 4]), 1e-5);
  const skew = [[1, 2, 3], [-2, 1, 2], [-3, -2, 1]];
  closeMatrix(solveNonsymmetric(identity(3), skew, { band: 1 }).matrix, [[1, 2, 0], [-2, 1, 2], [0, -2, 1]], 1e-5);
  closeMatrix(nearest(skew, { nonsymmetric: true }).matrix, skew, 1e-14);
});

test("a structure that cannot be met, or is not determined, is refused by name", () => {
  failure(() => nearest(M, { trace: 9, maxEig: 1 }), "infeasible", /trace.*maxEig|maxEig.*trace/);
  failure(() => fit([[1, 0], [0, 1]], [1, 1]), "undetermined", /by 1 parameter.*ridge/);
  failure(() => solve(identity(3), M, { band: 1, method: "fgm" }), "option", /^method cannot go with a structure/);
  failure(() => solve(identity(3), M, { known: identity(2) }), "shape", /^known is 2×2/);
});

const V = gaussian(3, 40, 1);
/** @type {(a: Rows) => number[]} */
const along = (a) => transpose(V).map((v) => product([v], product(a, transpose([v])))[0][0]);
const y = along(M).map((value, k) => value + 0.01 * gaussian(1, 40, 77)[0][k]);

test("fit recovers a tensor, with its offset, outlier, errors and residuals", () => {
  const spoilt = y.map((value, k) => value + 2 + (k === 7 ? 30 : 0));
  assert.deepEqual(fit(V, spoilt, { offset: true }).warnings.map(({ code, measurements }) => [code, measurements]), [["outliers", [7]]]);
  const result = fit(transpose(V), spoilt, { measurements: "rows", offset: true, robust: true, errors: true, residuals: true });
  const { matrix, offset = NaN, errors = [], residuals = [] } = result;
  closeMatrix(matrix, M, 2e-3);
  closeMatrix(gram(result.factor), matrix, 1e-12);
  close(offset, 2, 1e-2);
  assert.deepEqual(result.outliers, [7]);
  closeMatrix([residuals], [along(matrix).map((value, k) => value + offset - spoilt[k])], 1e-10);
  assert.ok(errors.length === 3 && errors.every((row, i) => row.every((error, j) => Math.abs(matrix[i][j] - M[i][j]) < 4 * error && error < 0.01)));
  close(fit([[1, 1]], [1, 6], { noise: [1, 2] }).matrix[0][0], 2, 1e-9);
  failure(() => fit(V, [1, 2]), "shape", /^Y is 1×2 but must be 1×40/);
});

test("a design gives the same fit, and a batch the same as its rows", () => {
  const basis = [identity(3), ones];
  const D = transpose(basis.map(along));
  const single = fit(V, y, { basis });
  closeMatrix(fitDesign(D, y, { basis }).matrix, single.matrix, 1e-9);
  assert.equal(fitDesign(D, y, { basis: basis.map(flat) }).matrix.rows, 3);
  failure(() => fitDesign(D, y, /** @type {never} */ ({})), "option", /basis/);

  const Y = [y, along(add(M, -6, identity(3)))];
  const batch = fitBatch(V, Y, { errors: true, residuals: true, robust: true, offset: true });
  Y.forEach((row, k) => closeMatrix([batch.matrices[k]], [fit(V, row, { robust: true, offset: true }).matrix.flat()], 1e-5));
  assert.deepEqual([batch.status, batch.errors?.[0].length, batch.residuals?.[1].length, batch.outliers?.[0], batch.offset?.length], [["optimal", "optimal"], 9, 40, [], 2]);
  closeMatrix(fitDesignBatch(D, [y], { basis }).parameters ?? [], [single.parameters ?? []], 1e-9);
  assert.throws(() => fitBatch(V, Y, { maxIter: 1 }), { code: "iteration-limit", message: /row 1/ });
});

test("a covariance keeps its variances, whatever its units", () => {
  const [C, deviations] = [[[1, 1, 0], [1, 1, 1], [0, 1, 1]], [1e-4, 3, 2e5]];
  const inUnits = (/** @type {Rows} */ a) => fill(3, 3, (i, j) => a[i][j] * (deviations[i] * deviations[j]));
  const covariance = inUnits(C);
  const { matrix, minEigBefore, minEigAfter, moved } = repairCovariance(covariance);
  inUnits(nearestCorrelation(C).matrix).forEach((row, i) => row.forEach((want, j) => close(matrix[i][j], want, i === j ? 0 : 1e-5)));
  assert.ok(exceeds(matrix, 0) && minEigAfter >= 0);
  close(minEigBefore, 1 - Math.SQRT2, 1e-12);
  close(moved[0].change, moved[0].from - moved[0].to, 1e-12);

  const [warning] = nearest(C, { names: ["rain", "flow", "level"] }).warnings;
  assert.deepEqual([warning.code, warning.remedy], ["variance-moved", { solver: "repairCovariance" }]);
  assert.match(warning.text, /of flow .* `repairCovariance`/);
  assert.deepEqual(nearestCorrelation([[100, 50], [50, 100]]).warnings[0].remedy, { scale: 0.01 });
  assert.deepEqual(nearestCorrelation([[1, 0], [0.5, 1]]).warnings[0].remedy, { mirror: true });
});

test("repairs take missing entries, fixed ones and a rank", () => {
  const gappy = [[1, 0.9, NaN], [0.9, 1, 0.9], [NaN, 0.9, 1]];
  /** @type {((C: Rows, options?: RepairOptions) => Repair<Rows>)[]} */
  const repairs = [nearest, nearestCorrelation, repairCovariance];
  for (const repair of repairs) {
    failure(() => repair(gappy), "not-finite", /\[0,2\] is NaN/);
    const { matrix, missing } = repair(gappy, { missing: true });
    assert.ok(missing === 1 && exceeds(matrix, -1e-12));
    close(matrix[0][1], 0.9, 1e-6);
  }
  closeMatrix(nearest([[1, 3], [3, 4]], { fixed: identity(2) }).matrix, [[1, 2], [2, 4]], 1e-6);
  const { matrix, factor = [] } = nearestCorrelation(fill(3, 3, (i, j) => (i === j ? 1 : 0.8)), { rank: 1 });
  closeMatrix(matrix, ones, 1e-12);
  closeMatrix(gram(factor), ones, 1e-12);
});

/** @type {(a: Complex<Rows>, b: Complex<Rows>) => Complex<Rows>} */
const times = (a, b) => ({ re: add(product(a.re, b.re), -1, product(a.im, b.im)), im: add(product(a.re, b.im), 1, product(a.im, b.re)) });
/** @type {(a: Complex<Rows>) => Complex<Rows>} */
const adjoint = (a) => ({ re: transpose(a.re), im: transpose(a.im).map((row) => row.map((v) => -v)) });
/** @type {(got: Complex<Rows>, want: Complex<Rows>, tolerance: number) => void} */
const closeComplex = (got, want, tolerance) => closeMatrix([...got.re, ...got.im], [...want.re, ...want.im], tolerance);

test("complex data give a Hermitian answer, in each job", () => {
  const root = { re: gaussian(3, 3, 3), im: gaussian(3, 3, 4) };
  const [planted, X] = [times(root, adjoint(root)), { re: V, im: gaussian(3, 40, 5) }];
  const B = times(planted, X);
  const { matrix, factor } = solve(X, B);
  closeComplex(matrix, planted, 1e-10);
  closeComplex(times(factor, adjoint(factor)), planted, 1e-10);
  closeComplex(solveNonsymmetric(X, B, { start: identity(3), method: "fgm" }).matrix, planted, 1e-6);
  assert.ok(solvers.check(X, B, planted).feasible);

  const byRows = (/** @type {Complex<Rows>} */ a, shift = 0) => ({ re: transpose(a.re), im: transpose(a.im).map((row) => row.map((v) => v + shift)) });
  const shifted = solve(byRows(X), byRows(B, 2), { measurements: "rows", offset: true, residuals: true });
  closeComplex(shifted.matrix, planted, 1e-10);
  closeMatrix([shifted.offset?.re ?? [], shifted.offset?.im ?? []], [[0, 0, 0], [2, 2, 2]], 1e-10);
  assert.equal(shifted.residuals?.im.length, 40);

  closeComplex(fit(X, times(adjoint(X), B).re.map((row, k) => row[k] + 1), { offset: true }).matrix, planted, 1e-8);
  // The eigenvalues are 3 and −1.
  const projected = nearest({ re: flat(identity(2)), im: flat([[0, 2], [-2, 0]]) }).matrix;
  closeMatrix([[...projected.re.data], [...projected.im.data]], [[1.5, 0, 0, 1.5], [0, 1.5, -1.5, 0]], 1e-14);
});
