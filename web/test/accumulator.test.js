import assert from "node:assert/strict";
import { test } from "node:test";
import { add, close, closeMatrix, gaussian, gram, identity, product, transpose } from "./algebra.js";
import { failure, load } from "./module.js";

const { accumulator, solve, solveNonsymmetric } = await load();
const [n, m] = [4, 700];
const X = gaussian(n, m, 1);
const B = add(product(gram(gaussian(n, 2, 2)), X), 1, gaussian(n, m, 3).map((row) => row.map((v) => v + 1)));
const [inputs, outputs] = [transpose(X), transpose(B)];

test("measurements taken singly, in blocks and by merging give the answer to all of them", () => {
  const [first, second] = [accumulator(n), accumulator(n)];
  for (let k = 0; k < 600; k++) first.add(inputs[k], outputs[k]);
  second.addBlock(inputs.slice(600, 650), outputs.slice(600, 650), { measurements: "rows" });
  second.addBlock(transpose(inputs.slice(650)), transpose(outputs.slice(650)));
  first.merge(JSON.parse(JSON.stringify(second.state())));
  assert.equal(first.count(), m);

  for (const options of /** @type {const} */ ([{}, { offset: true, noise: "auto", errors: true }, { band: 1 }])) {
    const [got, want] = [first.solve(options), solve(X, B, options)];
    close(got.objective, want.objective, 1e-9);
    closeMatrix([...got.matrix, ...(got.errors ?? []), got.offset ?? X[0].slice(0, n)], [...want.matrix, ...(want.errors ?? []), want.offset ?? X[0].slice(0, n)], 1e-5);
  }
  close(first.solveNonsymmetric().objective, solveNonsymmetric(X, B).objective, 1e-9);
  first.reset();
  failure(first.solve, "shape", /no measurements/);
});

test("forgetting is a weight that falls with age", () => {
  const fading = accumulator(n, { forget: 0.99 });
  inputs.forEach((x, k) => fading.add(x, outputs[k]));
  const weights = inputs.map((_, k) => 0.99 ** (m - 1 - k));
  close(fading.count(), weights.reduce((sum, w) => sum + w), 1e-12);
  close(fading.solve().objective, solve(X, B, { weights }).objective, 1e-9);
});

test("directional forgetting keeps what a held load does not probe", () => {
  const errors = [false, true].map((directional) => {
    const acc = accumulator(2, { forget: 0.9, directional });
    const varied = gaussian(2, 50, 1);
    acc.addBlock(varied, varied);
    for (const [a, b, c] of gaussian(600, 3, 2)) acc.add([1, 1e-6 * a], [1 + 1e-3 * b, 1e-3 * c]);
    return Math.abs(acc.solve().matrix[1][1] - 1);
  });
  assert.ok(errors[0] > 0.5 && errors[1] < 0.01, String(errors));
});

test("a pair from Go's Export merges, and a refused call changes nothing", () => {
  const acc = accumulator(2);
  acc.merge({ X: [[1, 0, 0], [0, 1, 0]], B: [[2, 0, 3], [0, 5, 0]], count: 10 });
  closeMatrix(acc.solve().matrix, [[2, 0], [0, 5]], 1e-12);
  close(acc.solve().objective, 9, 1e-12);

  acc.add([1, 2], [3, 4]);
  const before = acc.state();
  failure(() => acc.add([1], [1, 2]), "shape", /^x has 1 entries but the accumulator takes 2/);
  failure(() => acc.add([1, 2], [1, NaN]), "not-finite", /^b\[1\] is NaN/);
  failure(() => acc.add([1e305, 2], [1, 2]), "range", /^x\[0\]/);
  failure(() => acc.addBlock(identity(3), identity(3)), "shape", /^X is 3×3/);
  failure(() => acc.merge(/** @type {never} */ ({ X: identity(2) })), "type", /^state is an object but must be \{X, B, count\}/);
  failure(() => acc.solve(/** @type {never} */ ({ robust: true })), "option", /^robust cannot go with an accumulator/);
  acc.state().X[0][0] = 99;
  assert.deepEqual(acc.state(), before);
  failure(() => accumulator(2, { forget: 2 }), "option", /forgetting factor is 2/);
  failure(() => accumulator(0), "shape", /^n is 0/);
  failure(() => accumulator(1e6), "too-large", /maxMemory/);
});
