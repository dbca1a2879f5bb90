// The page's side of solver-worker.js.

/** @import { Progress } from "../lib/procrustes.js" */
/** @import { Answer, Job, SolverMessage } from "./messages.js" */

import { ProcrustesError } from "../lib/error.js";

/** How long a cancelled solve may take to hand over its best answer, in milliseconds. */
const patience = 3000;

/** @type {Worker | undefined} */
let idle;

/**
 * Resolves to the answer, or to undefined if cancelling left none.
 *
 * A busy worker receives no messages, so it is asked to stop through shared
 * memory. Browsers allow that only with the headers that scripts/serve.js
 * sends. Without them, the worker is ended.
 * @param {Job} job
 * @param {(progress: Progress) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<Answer | undefined>}
 */
export function solve(job, onProgress, signal) {
  const worker = idle ?? new Worker(new URL("./solver-worker.js", import.meta.url), { type: "module" });
  idle = undefined;
  const stop = crossOriginIsolated ? new Int32Array(new SharedArrayBuffer(4)) : undefined;

  return new Promise((resolve, reject) => {
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    /** @param {boolean} reusable */
    const release = (reusable) => {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
      worker.onmessage = worker.onerror = null;
      if (reusable) idle = worker;
      else worker.terminate();
    };
    const abandon = () => {
      release(false);
      resolve(undefined);
    };
    const cancel = () => {
      if (!stop) return abandon();
      Atomics.store(stop, 0, 1);
      timer = setTimeout(abandon, patience);
    };
    signal.addEventListener("abort", cancel);

    worker.onmessage = (/** @type {MessageEvent<SolverMessage>} */ { data }) => {
      if (data.kind === "progress") return onProgress(data.progress);
      release(data.kind === "answer" || data.code !== "load");
      if (data.kind === "answer") resolve(data.answer);
      else if (data.code === "stopped" && signal.aborted) resolve(undefined);
      else reject(new ProcrustesError(data.code, data.message));
    };
    worker.onerror = () => {
      release(false);
      reject(new ProcrustesError("load", "the solver did not start: is the server still running?"));
    };
    worker.postMessage({ job, stop });
  });
}
