// A user's program. package.test.js compiles it against the installed package,
// with neither DOM nor Node types, and runs it.

import { load, ProcrustesError } from "@procrustes/procrustes";
import type { CorrelationResult, ErrorCode, Flat, Solvers } from "@procrustes/procrustes";

declare const console: { log(text: string): void };

const solvers: Solvers = await load({ maxMemory: 2 ** 28 });
const X = [[1, 0], [0, 1]] as const;
const B: Flat = { rows: 2, cols: 2, data: Float64Array.of(2, 0, 0, -3) };

const nested: number[][] = solvers.solve(X, B, { tol: 1e-8, weights: [1, 2], paper: { alpha: 0.2 } }).factor;
const flat: Float64Array = solvers.solveNonsymmetric(B, X, { minNorm: true }).matrix.data;
const ranks: number[] = solvers.totalLeastSquares(X, X, { by: "residual" }).ranks.map((fit) => fit.rank);
const nearest: CorrelationResult<number[][]> = solvers.nearestCorrelation([[1, 2], [2, 1]], { minEig: 0.5 });
const unscaled: number[][] = solvers.fitCorrelation(X, { p: X, q: X }).unscaled.matrix;

function codeOf(call: () => unknown): ErrorCode | undefined {
  try {
    call();
  } catch (error) {
    if (error instanceof ProcrustesError) return error.code;
  }
}

// What the compiler refuses, the module refuses too.
const codes = [
  // @ts-expect-error: a bare array has no shape
  codeOf(() => solvers.solve(B.data, B)),
  // @ts-expect-error: not a method
  codeOf(() => solvers.solve(X, B, { method: "newton" })),
  // @ts-expect-error: only the non-symmetric problem has it
  codeOf(() => solvers.solve(X, B, { minNorm: true })),
  // @ts-expect-error: entries are numbers
  codeOf(() => solvers.eigenvalues([["1"]])),
];

const figures = [nested[0][0] ** 2, flat[0], ranks.length, nearest.matrix[0][1], unscaled[1][1]];
console.log([...figures.map((value) => value.toFixed(3)), ...codes].join(" "));

// b = 3x + 1, as a whole and as it arrives.
const line = solvers.solve([[0, 1, 2]], [[1, 4, 7]], { offset: true });
const accumulator = solvers.accumulator(1);
for (const x of [0, 1, 2]) accumulator.add([x], [3 * x + 1]);
const offset: number[] | undefined = accumulator.solve({ offset: true }).offset;
const imaginary: number[][] = solvers.nearest({ re: [[2, 0], [0, 2]], im: [[0, 1], [-1, 0]] }).matrix.im;
const tensor: number[][] = solvers.fit([[1, 2]], [4, 16]).matrix;
const variances: Flat = solvers.repairCovariance({ rows: 2, cols: 2, data: [4, 7, 7, 9] }).matrix;
console.log([line.matrix[0][0], offset?.[0], imaginary[0][1], tensor[0][0], variances.data[0]].map((value) => value?.toFixed(3)).join(" "));
