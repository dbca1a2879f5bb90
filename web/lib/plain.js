// On a small problem, looking for reasons to warn can cost many times as much as
// solving. So a small, plain solve goes straight to a reused solver, which gives
// the same bits, and its data are examined when the caller first asks.

/** @import { Flat, ProcrustesResult } from "./procrustes.js" */

/** Up to these, a second solve takes milliseconds, and a result can afford to keep X and B. */
const [mostOrder, mostEntries] = [64, 1 << 16];

/** The options that psdp and nspsdp take themselves. Without callbacks, a solve can be repeated. */
const plain = new Set("tol maxIter threads measurements minEig ridge weights rankTol method init start paper slack minNorm dual".split(" "));

/**
 * @param {Flat} X
 * @param {Record<string, unknown>} options
 */
export function isSmallAndPlain({ rows, cols }, options) {
  const n = options.measurements === "rows" ? cols : rows;
  return n <= mostOrder && rows * cols <= mostEntries && Object.keys(options).every((key) => plain.has(key));
}

/** @typedef {Pick<ProcrustesResult, "warnings" | "conditionX">} Diagnosis */

/**
 * Gives a result the keys that it lacks, which solveInFull computes when one is first read.
 * @param {object} result
 * @param {() => Diagnosis} solveInFull
 */
export function withDiagnosis(result, solveInFull) {
  /** @type {Diagnosis | undefined} */
  let full;
  for (const key of /** @type {const} */ (["conditionX", "warnings"])) {
    Object.defineProperty(result, key, {
      get: () => (full ??= solveInFull())[key],
      set: (value) => Reflect.set((full ??= solveInFull()), key, value),
      enumerable: true,
      configurable: true,
    });
  }
  // Node would print "[Getter]", and so hide a warning.
  return Object.defineProperty(result, Symbol.for("nodejs.util.inspect.custom"), { value: () => ({ ...result }) });
}
