import assert from "node:assert/strict";
import { test } from "node:test";
import { fill, gaussian, identity } from "./algebra.js";
import { failure, load } from "./module.js";

const solvers = await load();
const I = identity(2);
const tall = fill(20000, 3, () => 1);
const row = Array(1e5).fill(1);

/** @type {[Exclude<keyof typeof solvers, "kernel">, unknown[], import("../lib/procrustes.js").ErrorCode, RegExp][]} */
const cases = [
  ["solve", [], "type", /^X is undefined but must be an array of rows/],
  ["solve", [I, null], "type", /^B is null/],
  ["solve", ["1 2", I], "type", /^X is the string "1 2"/],
  ["solve", [new Float64Array(4), I], "type", /^X is a typed array \(Float64Array\) but must be .*\{rows, cols, data\}/],
  ["solve", [[1, 2], I], "type", /^row 0 of X is 1 but must be an array/],
  ["solve", [[[1, 2], "34"], I], "type", /^row 1 of X is the string/],
  ["solve", [I, [[1, 2], [3, "4"]]], "type", /^B\[1,1\] is the string "4" but must be a number/],
  ["solve", [I, [[1, null], [3, 4]]], "type", /^B\[0,1\] is null/],
  ["solve", [I, [Array(2), [3, 4]]], "type", /^B\[0,0\] is undefined/],
  ["solve", [I, [BigInt64Array.of(1n, 2n), [3, 4]]], "type", /^B\[0,0\] is a bigint/],
  ["solve", [{ rows: 2, cols: 2, data: [1, 2, true, 4] }, I], "type", /^X\[1,0\] is true/],
  ["solve", [{ rows: 2, cols: 2, data: new ArrayBuffer(32) }, I], "type", /^X.data is an object/],
  ["solve", [{ rows: 2, cols: 2, data: new Float64Array(3) }, I], "shape", /^X is 2×2 but its data has 3/],
  ["solve", [{ rows: -2, cols: -2, data: new Float64Array(4) }, I], "shape", /^X.rows is -2/],
  ["solve", [{ rows: 8, cols: 0.5, data: new Float64Array(4) }, I], "shape", /^X.cols is 0.5/],
  ["solve", [[], []], "shape", /^X is empty/],
  ["solve", [[[]], [[]]], "shape", /^X is empty/],
  ["solve", [[[1, 2], [3]], I], "shape", /^row 1 of X has length 1 but row 0 has length 2/],
  ["solve", [[[1, 2]], [[1], [2]]], "shape", /^X is 1×2 but B is 2×1.*transposed/],
  ["solve", [I, [[1, NaN], [3, 4]]], "not-finite", /^B\[0,1\] is NaN/],
  ["solve", [I, [[1, Infinity], [3, 4]], { measurements: "rows" }], "not-finite", /^B\[0,1\] is \+Inf/],
  ["solve", [[[1e-300]], [[1e300]]], "range", /range|float64/],
  ["solve", [I, I, 5], "option", /^options is 5 but must be an object/],
  ["solve", [I, I, { tolerance: 1 }], "option", /unknown key "tolerance"; its keys are tol, /],
  ["solve", [I, I, { toString: 1 }], "option", /unknown key "toString"/],
  ["solve", [I, I, { minNorm: true }], "option", /unknown key "minNorm"/],
  ["solve", [I, I, { paper: { beta: 1 } }], "option", /^paper has the unknown key "beta"/],
  ["solve", [I, I, { tol: "1e-8" }], "option", /^tol is the string/],
  ["solve", [I, I, { tol: 0 }], "option", /^tol is 0 but must be a positive/],
  ["solve", [I, I, { tol: 2 }], "option", /^tol is 2/],
  ["solve", [I, I, { ridge: NaN }], "option", /^ridge is NaN/],
  ["solve", [I, I, { minEig: Infinity }], "option", /^minEig is \+Inf/],
  ["solve", [I, I, { maxIter: 1.5 }], "option", /^maxIter is 1.5/],
  ["solve", [I, I, { maxIter: 1e30 }], "option", /^maxIter is 1e\+30/],
  ["solve", [I, I, { method: "Ridge" }], "option", /^method "Ridge" is unknown.*admm/],
  ["solve", [I, I, { measurements: "row" }], "option", /^measurements is/],
  ["solve", [I, I, { onProgress: true }], "option", /^onProgress is true but must be a function/],
  ["solve", [I, I, { weights: [1, -1] }], "option", /^weights\[1\] is -1/],
  ["solve", [I, I, { weights: [] }], "shape", /^weights has 0 entries/],
  ["solve", [I, I, { start: [[1]] }], "shape", /^start is 1×1/],
  ["solve", [I, { re: I, im: I }], "type", /^B is complex, so the first matrix must be/],
  ["solve", [{ re: I, im: [[1]] }, I], "shape", /^X.re is 2×2 but X.im is 1×1/],
  ["solve", [{ re: I, im: [[0, 0], [NaN, 0]] }, I], "not-finite", /^X\[1,0\] is NaN/],
  ["solve", [I, I, { noise: "yes" }], "option", /^noise is the string "yes" but must be "auto" or/],
  ["solve", [I, I, { noise: [1, 0] }], "option", /^noise\[1\] is 0/],
  ["solve", [I, I, { noise: [] }], "shape", /^noise has 0 entries/],
  ["solve", [I, I, { band: -1 }], "option", /^band is -1/],
  ["solve", [I, I, { trace: 0 }], "option", /^trace is 0/],
  ["solve", [I, I, { basis: [] }], "option", /^basis is an array but must be an array that is not empty/],
  ["solve", [I, I, { basis: I }], "type", /^row 0 of basis\[0\] is 1/],
  ["solve", [I, I, { prior: I }], "option", /^prior needs a ridge/],
  ["solve", [I, I, { inputNames: ["a"] }], "shape", /^inputNames has 1 entries/],
  ["solve", [I, I, { threads: 0 }], "option", /^threads is 0/],
  ["fit", [[], []], "shape", /^V is empty/],
  ["fit", [I, [1, NaN]], "not-finite", /^Y.*1\] is NaN/],
  ["fit", [tall, [1, 2, 3]], "too-large", /maxMemory/],
  ["fitDesign", [[], [], { basis: [I] }], "shape", /^D is empty/],
  ["nearest", [tall], "shape", /^M is 20000×3 but must be square/],
  ["repairCovariance", [{ re: I, im: I }], "type", /^C is complex but must be real/],
  ["repairCovariance", [[[-1]]], "infeasible", /negative variance/],
  ["solve", [tall, tall], "too-large", /20000×20000 needs \d+ MiB .* 1024 MiB.*set measurements to "rows"/],
  ["solve", [tall, I], "shape", /^X is 20000×3 but B is 2×2/],
  ["solve", [Array(1e5).fill(row), I], "too-large", /^X is 100000×100000/],
  ["solveNonsymmetric", [tall, tall], "too-large", /20000×20000/],
  ["totalLeastSquares", [I, I, { rank: 3 }], "option", /^rank is 3 but must be from 1 to 2/],
  ["totalLeastSquares", [I, I, { rank: 1, maxError: 1 }], "option", /^rank is 1, but an error bound/],
  ["totalLeastSquares", [I, I, { by: "size" }], "option", /^by is "size"/],
  ["totalLeastSquares", [[[1, 0], [0, 0]], I], "deficient", /D/],
  ["totalLeastSquares", [[row], [row]], "too-large", /100000×100000/],
  ["fitCorrelation", [I, { p: I }], "option", /^p and q go together/],
  ["fitCorrelation", [tall], "shape", /^C is 20000×3 but must be square/],
  ["eigenvalues", [[[1, 2]]], "shape", /^M is 1×2 but must be square/],
  ["eigenvalues", [[[1, NaN], [0, 1]]], "not-finite", /^M\[0,1\] is NaN/],
];

test("bad input throws an error that names the cause, and the module goes on", () => {
  const [X, B] = [gaussian(3, 5, 1), gaussian(3, 5, 2)];
  const want = solvers.solve(X, B);
  for (const [name, args, code, message] of cases) {
    const error = failure(() => Reflect.apply(solvers[name], undefined, args), code, message);
    assert.deepEqual([error.name, error.result], ["ProcrustesError", undefined]);
    assert.deepEqual(solvers.solve(X, B), want);
  }
});

test("maxMemory sets the limit", async () => {
  const small = await load({ maxMemory: 1 << 20 });
  assert.equal(small.solve(I, I).status, "optimal");
  const big = identity(200);
  failure(() => small.solve(big, big), "too-large", /maxMemory is 1 MiB$/);
  failure(() => small.nearestCorrelation(big), "too-large", /maxMemory is 1 MiB$/);
  await assert.rejects(load({ maxMemory: 2 ** 33 }), { code: "option" });
});
