/** @import * as api from "./procrustes.js" */
/** @import { Check } from "./options.js" */
/** @import { GoWarning } from "./wording.js" */

import { ProcrustesError } from "./error.js";
import { isComplex } from "./matrix.js";
import { checkOptions } from "./options.js";
import { isSmallAndPlain, withDiagnosis } from "./plain.js";
import { watch } from "./watch.js";
import { respell, toWarning } from "./wording.js";

/**
 * One use of a function of internal/solver.
 * @typedef {object} Signature
 * @property {string} handler
 * @property {Record<string, Check>} operands the checks of its arguments, in order
 * @property {Record<string, Check>} options
 * @property {object} [fixed] what the request holds besides
 */

/**
 * Checks the arguments, calls Go, and returns its result or throws its error.
 * @typedef {<Result>(signature: Signature, args: unknown[], settings?: unknown, model?: unknown) => Result} Caller
 * The model is the matrix that sets the form of the result's: by default, the first argument.
 */

/** @typedef {{result?: {history?: api.Progress[], warnings?: (GoWarning | api.Warning)[]}, code?: api.ErrorCode, message: string}} Reply */

/**
 * @param {(name: string, request: object, rows: boolean) => unknown} program
 * @param {number} maxMemory
 * @returns {Caller}
 */
export const callerOf = (program, maxMemory) => ({ handler, operands, options, fixed }, args, settings, model = args[0]) => {
  const call = { maxMemory, complex: isComplex(model) };
  /** @type {Record<string, unknown>} */
  const request = { maxMemory, complex: call.complex };
  let k = 0;
  for (const name in operands) request[name] = operands[name](args[k++], name, call);
  const checked = checkOptions(options, settings, "options", call);
  const watcher = watch(checked);
  Object.assign(request, fixed, checked, watcher.callbacks);
  if (request.noise === "auto") [request.noise, request.autoNoise] = [undefined, true];
  const rows = Array.isArray(isComplex(model) ? model.re : model);

  function inFull() {
    const { result, code, message } = /** @type {Reply} */ (program(handler, request, rows));
    const history = watcher.finish();
    if (result && history) result.history = history;
    if (result?.warnings) result.warnings = result.warnings.map((w) => toWarning(/** @type {GoWarning} */ (w), request.measurements === "rows"));
    if (code) throw new ProcrustesError(code, respell(message, options), { [handler === "fitBatch" ? "batch" : "result"]: result });
    return /** @type {never} */ (result);
  }
  if (handler !== "solve" || call.complex || !isSmallAndPlain(/** @type {api.Flat} */ (request.X), checked)) return inFull();
  const result = program("solvePlain", request, rows);
  return result ? /** @type {never} */ (withDiagnosis(result, inFull)) : inFull();
};
