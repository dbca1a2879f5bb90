// The accumulator's state lives here, and Go only updates it. So it needs no
// freeing, and survives a program that runs out of memory.

/** @import * as api from "./procrustes.js" */
/** @import { Caller } from "./call.js" */

import { ProcrustesError, mustBe } from "./error.js";
import { toVector } from "./matrix.js";
import * as options from "./options.js";

/** Measurements wait until there are this many, or n, since each update costs O(n³). */
const leastBlock = 256;

/** The largest entry that package stream takes. It is left to word the refusal. */
const largest = 1e300;

/** @type {options.Check} */
function state(value, name, call) {
  const checked = options.checkOptions(options.state, value, name, call);
  if (!(checked.X && checked.B && "count" in checked)) throw mustBe("type", name, value, "{X, B, count}, as from state()");
  return checked;
}

/**
 * @param {Caller} call
 * @param {unknown} order
 * @param {unknown} given
 * @returns {api.Accumulator}
 */
export function createAccumulator(call, order, given) {
  if (typeof order !== "number" || order < 1 || (order | 0) !== order) throw mustBe("shape", "n", order, "a positive integer");
  const n = order;
  const settings = { forget: 1, ...options.checkOptions(options.accumulating, given, "options", { maxMemory: 0, complex: false }), n };

  /**
   * Returns the state after the measurements in these operands.
   * @param {unknown[]} states
   * @param {Record<string, options.Check>} [operands]
   * @param {unknown[]} [args]
   * @param {unknown} [layout]
   * @returns {api.AccumulatorState<number[][]>}
   */
  const update = (states, operands = {}, args = [], layout) => {
    const all = { states: /** @type {options.Check} */ (_, __, limits) => states.map((each) => state(each, "state", limits)), ...operands };
    return call({ handler: "accumulate", operands: all, options: options.block, fixed: settings }, [undefined, ...args], layout, []);
  };
  const pair = { X: options.real, B: options.real };

  let current = update([]);
  /** @type {{x: Float64Array[], b: Float64Array[]}} */
  let waiting = { x: [], b: [] };

  function settled() {
    if (waiting.x.length > 0) current = update([current], pair, [waiting.x, waiting.b], { measurements: "rows" });
    waiting = { x: [], b: [] };
    return current;
  }

  /** @type {<Result>(schema: Record<string, options.Check>, fixed: object, given: unknown) => Result} */
  const solve = (schema, fixed, given) => {
    if (Object(given).measurements !== undefined) throw new ProcrustesError("option", "measurements has no meaning for an accumulator");
    const operands = { states: /** @type {options.Check} */ (value, _, limits) => [state(value, "state", limits)] };
    return call({ handler: "solveStream", operands, options: schema, fixed: { ...settings, ...fixed } }, [settled()], given, []);
  };

  return {
    add(input, output) {
      const [x, b] = [toVector(input, "x"), toVector(output, "b")];
      if (![x, b].every((v) => v.length === n && v.every((entry) => Math.abs(entry) <= largest))) {
        current = update([settled()], { x: toVector, b: toVector }, [x, b]);
        return;
      }
      if (waiting.x.length >= Math.max(leastBlock, n)) settled();
      waiting.x.push(x);
      waiting.b.push(b);
    },
    addBlock: (X, B, layout) => void (current = update([settled()], pair, [X, B], layout)),
    merge: (other) => void (current = update([settled(), other])),
    reset: () => void ([current, waiting] = [update([]), { x: [], b: [] }]),
    count: () => settled().count,
    state: () => structuredClone(settled()),
    solve: (given) => solve(options.symmetric, {}, given),
    solveNonsymmetric: (given) => solve(options.nonsymmetric, { nonsymmetric: true }, given),
  };
}
