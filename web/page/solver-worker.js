// Solves one job at a time, off the page's thread.

/** @import { Progress } from "../lib/procrustes.js" */
/** @import { Job, Options, Result, SolverMessage } from "./messages.js" */

import { ProcrustesError, load } from "../lib/index.js";
import { overDiagonal } from "./scaling.js";

const loading = load();
const reportEvery = 50; // milliseconds

/** @param {SolverMessage} message */
const send = (message) => postMessage(message);

/** @param {MessageEvent<{job: Job, stop?: Int32Array}>} event */
onmessage = async ({ data: { job, stop } }) => {
  try {
    const solvers = await loading;
    const began = performance.now();
    let reported = -Infinity;
    const options = {
      ...job.options,
      history: true,
      shouldStop: stop && (() => Atomics.load(stop, 0) !== 0),
      onProgress(/** @type {Progress} */ progress) {
        if (performance.now() - reported < reportEvery) return;
        reported = performance.now();
        send({ kind: "progress", progress });
      },
    };
    const { history = [], ...result } = best((given) => Reflect.apply(solvers[job.solver], undefined, [...job.args, given]), options);
    const seconds = (performance.now() - began) / 1000;
    const eigenvalues = solvers.eigenvalues(job.solver === "repairCovariance" ? overDiagonal(result.matrix) : result.matrix);
    send({ kind: "answer", answer: { result, history, seconds, eigenvalues, cancelled: options.shouldStop?.() ?? false } });
  } catch (error) {
    const code = error instanceof ProcrustesError ? error.code : "internal";
    send({ kind: "failure", code, message: /** @type {Error} */ (error).message });
  }
};

/**
 * Returns the result of a run, even if it was cut short, or if the measurements
 * are too few to give standard errors.
 * @param {(options: Options) => Result} run
 * @param {Options} options
 * @returns {Result}
 */
function best(run, options) {
  try {
    return run(options);
  } catch (error) {
    if (!(error instanceof ProcrustesError)) throw error;
    if (error.result) return /** @type {Result} */ (error.result);
    if (options.errors && error.message.startsWith("errors ")) return best(run, { ...options, errors: false });
    throw error;
  }
}
