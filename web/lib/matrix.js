// Turns the caller's matrices into the flat form that Go reads. Only
// what Go cannot see is checked here: values and shapes are the solvers' job.

/** @import { Complex, Flat } from "./procrustes.js" */

import { ProcrustesError, describe, mustBe } from "./error.js";

/**
 * @param {unknown} value
 * @returns {value is ArrayLike<unknown>}
 */
export const isList = (value) => Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/**
 * Copies a list into data, and refuses what JavaScript would coerce: null,
 * "" and false would all pass for 0.
 * @param {ArrayLike<unknown>} list
 * @param {Float64Array} data
 * @param {number} offset
 * @param {(index: number) => string} place
 */
function copy(list, data, offset, place) {
  for (let k = 0; k < list.length; k++) {
    const value = list[k];
    if (typeof value !== "number") throw mustBe("type", place(k), value, "a number");
    data[offset + k] = value;
  }
  return data;
}

/**
 * @param {unknown} value
 * @param {string} name
 */
export function toVector(value, name) {
  if (!isList(value)) throw mustBe("type", name, value, "an array of numbers");
  return copy(value, new Float64Array(value.length), 0, (k) => `${name}[${k}]`);
}

/**
 * @param {unknown} value
 * @returns {value is Complex<unknown>}
 */
export const isComplex = (value) => typeof value === "object" && value !== null && "re" in value && "im" in value;

/**
 * Returns a flat copy of a real matrix, or of both parts of a complex one.
 * @param {unknown} value
 * @param {string} name
 * @param {number} maxMemory
 * @returns {Flat | Complex<Flat>}
 */
export function toParts(value, name, maxMemory) {
  if (!isComplex(value)) return toFlat(value, name, maxMemory);
  const [re, im] = [toFlat(value.re, `${name}.re`, maxMemory / 2), toFlat(value.im, `${name}.im`, maxMemory / 2)];
  if (re.rows !== im.rows || re.cols !== im.cols) {
    throw new ProcrustesError("shape", `${name}.re is ${re.rows}×${re.cols} but ${name}.im is ${im.rows}×${im.cols}`);
  }
  return { re, im };
}

/**
 * Returns a flat copy of a real matrix in either form.
 * @param {unknown} value
 * @param {string} name
 * @param {number} maxMemory
 * @returns {Flat}
 */
export function toFlat(value, name, maxMemory) {
  if (Array.isArray(value)) return fromRows(value, name, maxMemory);
  if (isComplex(value)) throw new ProcrustesError("type", `${name} is complex but must be real here`);
  if (typeof value !== "object" || value === null || !("data" in value && "rows" in value && "cols" in value)) {
    throw mustBe("type", name, value, "an array of rows, or {rows, cols, data}");
  }
  const rows = dimension(value.rows, `${name}.rows`);
  const cols = dimension(value.cols, `${name}.cols`);
  if (!isList(value.data)) throw mustBe("type", `${name}.data`, value.data, "a Float64Array");
  if (value.data.length !== rows * cols) {
    throw new ProcrustesError("shape", `${name} is ${rows}×${cols} but its data has ${value.data.length} entries`);
  }
  const place = (/** @type {number} */ k) => `${name}[${Math.floor(k / cols)},${k % cols}]`;
  return { rows, cols, data: copy(value.data, allocate(rows, cols, name, maxMemory), 0, place) };
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function dimension(value, name) {
  if (typeof value === "number" && Number.isSafeInteger(value) && value > 0) return value;
  throw mustBe("shape", name, value, "a positive integer");
}

/**
 * @param {unknown[]} list
 * @param {string} name
 * @param {number} maxMemory
 * @returns {Flat}
 */
function fromRows(list, name, maxMemory) {
  /** @param {number} i */
  const row = (i) => {
    const value = list[i];
    if (isList(value)) return value;
    throw new ProcrustesError("type", `row ${i} of ${name} is ${describe(value)} but must be an array of numbers`);
  };
  const rows = list.length;
  const cols = rows && row(0).length;
  const data = allocate(rows, cols, name, maxMemory);
  for (let i = 0; i < rows; i++) {
    const entries = row(i);
    if (entries.length !== cols) {
      throw new ProcrustesError("shape", `row ${i} of ${name} has length ${entries.length} but row 0 has length ${cols}`);
    }
    copy(entries, data, i * cols, (j) => `${name}[${i},${j}]`);
  }
  return { rows, cols, data };
}

/**
 * @param {number} rows
 * @param {number} cols
 * @param {string} name
 * @param {number} maxMemory
 */
function allocate(rows, cols, name, maxMemory) {
  // An input is copied here and in Go, which may also transpose it.
  if (3 * 8 * rows * cols > maxMemory) {
    throw new ProcrustesError("too-large", `${name} is ${rows}×${cols}, which needs more memory than maxMemory allows`);
  }
  return new Float64Array(rows * cols);
}
