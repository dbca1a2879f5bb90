/** @import * as api from "./procrustes.js" */

/** @implements {api.ProcrustesError} */
export class ProcrustesError extends Error {
  /**
   * @param {api.ErrorCode} code
   * @param {string} message
   * @param {{result?: api.Result, batch?: api.BatchResult, cause?: unknown}} [details]
   */
  constructor(code, message, details = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.name = "ProcrustesError";
    this.code = code;
    this.result = details.result;
    this.batch = details.batch;
  }
}

/**
 * Describes a value of the wrong kind, briefly.
 * @param {unknown} value
 * @returns {string}
 */
export function describe(value) {
  switch (typeof value) {
    case "string":
      return `the string ${JSON.stringify(value.length > 30 ? `${value.slice(0, 30)}…` : value)}`;
    case "object":
      if (value === null) return "null";
      if (Array.isArray(value)) return "an array";
      return ArrayBuffer.isView(value) ? `a typed array (${value.constructor.name})` : "an object";
    case "bigint":
    case "function":
    case "symbol":
      return `a ${typeof value}`;
    default:
      return String(value);
  }
}

/**
 * @param {api.ErrorCode} code
 * @param {string} name
 * @param {unknown} value
 * @param {string} wanted
 */
export function mustBe(code, name, value, wanted) {
  return new ProcrustesError(code, `${name} is ${describe(value)} but must be ${wanted}`);
}
