// Checks the names and types of options. Their ranges are the solvers' job.

/** @import * as api from "./procrustes.js" */

import { ProcrustesError, mustBe } from "./error.js";
import { isComplex, isList, toFlat, toParts, toVector } from "./matrix.js";

/**
 * What a call's checks depend on. Its first matrix says whether it is complex.
 * @typedef {{maxMemory: number, complex: boolean}} Call
 */
/**
 * A check throws, or returns the value in the form that Go reads.
 * @typedef {(value: unknown, name: string, call: Call) => unknown} Check
 */
/**
 * @template Options
 * @typedef {Record<keyof Options, Check>} Schema
 */

/**
 * @param {string} wanted
 * @param {(value: unknown) => boolean} test
 * @returns {Check}
 */
const must = (wanted, test) => (value, name) => {
  if (!test(value)) throw mustBe("option", name, value, wanted);
  return value;
};

// Go takes zero and "" for the default, which in JavaScript would surprise.
const positive = must("a positive number", (v) => typeof v === "number" && v > 0);
const nonNegative = must("a number, at least 0", (v) => typeof v === "number" && v >= 0);
const count = must("an integer from 1 to 2147483647", (v) => typeof v === "number" && v > 0 && (v | 0) === v);
const index = must("an integer from 0 to 2147483647", (v) => typeof v === "number" && v >= 0 && (v | 0) === v);
const text = must("a string", (v) => typeof v === "string");
const word = must("a name", (v) => typeof v === "string" && v !== "");
const flag = must("true or false", (v) => typeof v === "boolean");
const callback = must("a function", (v) => typeof v === "function");
const layout = must('"columns" or "rows"', (v) => v === "columns" || v === "rows");

/** @type {Check} */
export const real = (value, name, { maxMemory }) => toFlat(value, name, maxMemory);

/** @type {Check} A matrix that may be complex. */
export function matrix(value, name, { maxMemory, complex }) {
  if (isComplex(value) && !complex) {
    throw new ProcrustesError("type", `${name} is complex, so the first matrix must be {re, im} too`);
  }
  return toParts(value, name, maxMemory);
}

/** @type {Check} A list of numbers, as a matrix of one row. */
export function row(value, name) {
  const data = toVector(value, name);
  return { rows: 1, cols: data.length, data };
}

/** @type {(item: Check) => Check} */
const listOf = (item) => (value, name, call) => {
  if (!isList(value) || value.length === 0) throw mustBe("option", name, value, "an array that is not empty");
  return Array.from(value, (entry, k) => item(entry, `${name}[${k}]`, call));
};

/** @type {Check} */
function noise(value, name) {
  if (value !== "auto" && !isList(value)) throw mustBe("option", name, value, '"auto" or an array of numbers');
  return value === "auto" ? value : toVector(value, name);
}

/**
 * Returns the options that are set, checked.
 * @param {Record<string, Check>} schema
 * @param {unknown} given
 * @param {string} name
 * @param {Call} call
 */
export function checkOptions(schema, given, name, call) {
  /** @type {Record<string, unknown>} */
  const checked = {};
  if (given === undefined) return checked;
  if (typeof given !== "object" || given === null || Array.isArray(given) || ArrayBuffer.isView(given)) {
    throw mustBe("option", name, given, "an object");
  }
  for (const key in given) {
    if (!Object.hasOwn(schema, key)) {
      const known = Object.keys(schema).join(", ");
      throw new ProcrustesError("option", `${name} has the unknown key ${JSON.stringify(key)}; its keys are ${known}`);
    }
    const value = Reflect.get(given, key);
    if (value !== undefined) checked[key] = schema[key](value, key, call);
  }
  return checked;
}

/** @type {Schema<api.LoadOptions>} */
export const loading = {
  wasm: must("a URL, a path, bytes or a WebAssembly.Module", (v) => typeof v === "string" || (typeof v === "object" && v !== null)),
  maxMemory: must("a number of bytes up to 2³², the most that WebAssembly can address", (v) => typeof v === "number" && v > 0 && v <= 2 ** 32),
};

/** @type {Schema<api.RunOptions>} */
const run = { tol: positive, maxIter: count, onProgress: callback, shouldStop: callback, history: flag, threads: count };

/** @type {Schema<api.PaperOptions>} */
export const paper = {
  stepTol: nonNegative,
  relStepTol: nonNegative,
  alpha: positive,
  tau: positive,
  sigma: positive,
  eta: positive,
  gamma: positive,
};

/** @type {Schema<api.StructureOptions>} */
const structure = {
  minEig: nonNegative,
  maxEig: positive,
  trace: positive,
  known: matrix,
  pattern: real,
  band: index,
  toeplitz: flag,
  basis: listOf(matrix),
  nullVectors: matrix,
  ridge: nonNegative,
  prior: matrix,
};

/** @type {Schema<api.MeasurementOptions>} */
const measured = {
  ...run,
  ...structure,
  measurements: layout,
  weights: toVector,
  offset: flag,
  robust: flag,
  errors: flag,
  residuals: flag,
  dual: flag,
  numbers: listOf(index),
};

/** @type {Schema<api.ProcrustesOptions>} */
const procrustes = {
  ...measured,
  noise,
  nullBasis: flag,
  inputNames: listOf(text),
  outputNames: listOf(text),
  rankTol: positive,
  method: word,
  init: word,
  start: matrix,
  paper: (value, name, call) => checkOptions(paper, value, name, call),
};

/** @type {Schema<api.SymmetricOptions>} */
export const symmetric = { ...procrustes, slack: positive, rank: count };

/** @type {Schema<api.NonsymmetricOptions>} */
export const nonsymmetric = { ...procrustes, minNorm: flag };

/**
 * @template {Record<string, Check>} S
 * @template {keyof S} K
 * @param {S} schema
 * @param {K[]} keys
 */
const without = (schema, ...keys) =>
  /** @type {Omit<S, K>} */ (Object.fromEntries(Object.entries(schema).filter(([key]) => !keys.includes(/** @type {K} */ (key)))));

/** @type {Schema<api.CheckOptions>} */
export const checking = { ...without(procrustes, "errors", "residuals", "dual", "nullBasis", "history"), nonsymmetric: flag };

/** @type {Schema<api.FitOptions>} */
export const directional = { ...measured, noise: toVector, inertia: flag };

/** @type {Schema<api.DesignOptions>} */
export const designed = { ...without(directional, "measurements"), nonsymmetric: flag };

/** @type {Schema<api.Batched<api.FitOptions>>} */
export const directionalBatch = without(directional, "dual", "history", "onProgress");

/** @type {Schema<api.Batched<api.DesignOptions>>} */
export const designedBatch = without(designed, "dual", "history", "onProgress");

/** @type {Schema<api.AccumulatorOptions>} */
export const accumulating = { forget: positive, directional: flag };

/** @type {Schema<api.BlockOptions>} */
export const block = { measurements: layout };

/** @type {Schema<api.AccumulatorState>} */
export const state = { X: real, B: real, count: nonNegative, constant: toVector, pooled: flag };

/** @type {Schema<api.RankOptions>} */
const ranked = { ...run, rank: count, by: word, method: word };

/** @type {Schema<api.TotalOptions>} */
export const total = { ...ranked, maxError: nonNegative };

/** @type {Schema<api.FitCorrelationOptions>} */
export const fitted = { ...ranked, p: (value, _, call) => real(value, "P", call), q: (value, _, call) => real(value, "Q", call) };

/** @type {Schema<api.RepairOptions>} */
const repair = { ...run, weights: real, fixed: real, minEig: nonNegative, missing: flag, names: listOf(text) };

/** @type {Schema<api.CorrelationOptions>} */
export const correlation = { ...repair, rank: count };

/** @type {Schema<api.NearestOptions>} */
export const nearest = { ...repair, ...structure, inertia: flag, nonsymmetric: flag };
