// The module's entry point. procrustes.d.ts and types/ document it.

/** @import * as api from "./procrustes.js" */
/** @import { Signature } from "./call.js" */

import { createAccumulator } from "./accumulator.js";
import { callerOf } from "./call.js";
import { ProcrustesError } from "./error.js";
import * as options from "./options.js";
import { loadProgram } from "./runtime.js";

export { ProcrustesError };

const { matrix, real, row } = options;

/** @satisfies {Record<Exclude<keyof api.Solvers, "kernel" | "accumulator">, Signature>} */
const signatures = {
  solve: { handler: "solve", operands: { X: matrix, B: matrix }, options: options.symmetric },
  solveNonsymmetric: { handler: "solve", operands: { X: matrix, B: matrix }, options: options.nonsymmetric, fixed: { nonsymmetric: true } },
  check: { handler: "check", operands: { X: matrix, B: matrix, A: matrix }, options: options.checking },
  fit: { handler: "fit", operands: { V: matrix, Y: row }, options: options.directional, fixed: { factor: true } },
  fitBatch: { handler: "fitBatch", operands: { V: matrix, Y: real }, options: options.directionalBatch },
  fitDesign: { handler: "fit", operands: { D: real, Y: row }, options: options.designed },
  fitDesignBatch: { handler: "fitBatch", operands: { D: real, Y: real }, options: options.designedBatch },
  nearest: { handler: "nearest", operands: { M: matrix }, options: options.nearest },
  repairCovariance: { handler: "repairCovariance", operands: { C: real }, options: options.correlation },
  nearestCorrelation: { handler: "nearestCorrelation", operands: { C: real }, options: options.correlation },
  totalLeastSquares: { handler: "totalLeastSquares", operands: { D: real, T: real }, options: options.total },
  fitCorrelation: { handler: "fitCorrelation", operands: { C: real }, options: options.fitted },
  eigenvalues: { handler: "eigenvalues", operands: { M: real }, options: {} },
};

/** @type {typeof api.load} */
export async function load(given) {
  /** @type {api.LoadOptions} */
  const { wasm, maxMemory = 2 ** 30 } = options.checkOptions(options.loading, given, "options", { maxMemory: 0, complex: false });
  const program = await loadProgram(wasm ?? new URL("./procrustes.wasm", import.meta.url));
  const call = callerOf(program, maxMemory);
  return {
    kernel: /** @type {api.Solvers["kernel"]} */ (program("kernel", {})),
    solve: (X, B, settings) => call(signatures.solve, [X, B], settings),
    solveNonsymmetric: (X, B, settings) => call(signatures.solveNonsymmetric, [X, B], settings),
    check: (X, B, A, settings) => call(signatures.check, [X, B, A], settings),
    fit: (V, y, settings) => call(signatures.fit, [V, y], settings),
    fitBatch: (V, Y, settings) => call(signatures.fitBatch, [V, Y], settings),
    fitDesign: (D, y, settings) => call(signatures.fitDesign, [D, y], settings, settings?.basis?.[0]),
    fitDesignBatch: (D, Y, settings) => call(signatures.fitDesignBatch, [D, Y], settings, settings?.basis?.[0]),
    nearest: (M, settings) => call(signatures.nearest, [M], settings),
    repairCovariance: (C, settings) => call(signatures.repairCovariance, [C], settings),
    nearestCorrelation: (C, settings) => call(signatures.nearestCorrelation, [C], settings),
    totalLeastSquares: (D, T, settings) => call(signatures.totalLeastSquares, [D, T], settings),
    fitCorrelation: (C, settings) => call(signatures.fitCorrelation, [C], settings),
    eigenvalues: (M) => call(signatures.eigenvalues, [M]),
    accumulator: (n, settings) => createAccumulator(call, n, settings),
  };
}
