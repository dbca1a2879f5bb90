// Prints the module's size, and the time of solve beside that of native code on
// one thread: node scripts/bench.js [OTHER]
//
// OTHER is the index.js of another build, which is timed in turn with this one.

/** @import { Solvers } from "../lib/procrustes.js" */

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gaussian } from "../test/algebra.js";
import { built, go, programs, sizeOf } from "./project.js";

/** The engine needs about a second of calls to finish optimising. */
const seconds = 3;

const { load } = await built();
const loading = performance.now();
const solvers = await load();
console.log(sizeOf(programs.lib.output).text);
console.log(`load: ${(performance.now() - loading).toFixed(0)} ms, Node ${process.versions.node}, ${solvers.kernel} kernels\n`);

const [path] = process.argv.slice(2);
/** @type {Solvers | undefined} */
const other = path && (await (await import(pathToFileURL(resolve(process.env.INIT_CWD ?? "", path)).href)).load());

/** @param {number} time in seconds */
const duration = (time) => (time < 1e-3 ? `${(1e6 * time).toFixed(1)} µs` : `${(1e3 * time).toFixed(1)} ms`);

/**
 * Returns the least time of each call, over batches that are long enough to
 * include the collector's share.
 * @param {(() => unknown)[]} calls
 * @param {number} batch
 */
function time(calls, batch) {
  const least = calls.map(() => Infinity);
  for (const end = performance.now() + 1000 * seconds * calls.length; performance.now() < end; ) {
    calls.forEach((call, k) => {
      const began = performance.now();
      for (let count = 0; count < batch; count++) call();
      least[k] = Math.min(least[k], (performance.now() - began) / 1000 / batch);
    });
  }
  return least;
}

/** @type {(name: string, call: (solvers: Solvers) => unknown, batch: number) => number} */
function report(name, call, batch) {
  const [own, others] = time([() => call(solvers), ...(other ? [() => call(other)] : [])], batch);
  console.log(`${name}: ${duration(own)}${other ? `, ${(own / others).toFixed(2)} of the other build's ${duration(others)}` : ""}`);
  return own;
}

report("a bare call, eigenvalues at 1×1", ({ eigenvalues }) => eigenvalues([[1]]), 5000);
for (const [n, m, batch] of [[3, 12, 1000], [6, 24, 500], [100, 200, 3]]) {
  const [X, B] = [gaussian(n, m, 1), gaussian(n, m, 2)];
  const { objective } = solvers.solve(X, B);
  const own = report(`solve at ${n}×${m}`, ({ solve }) => solve(X, B), batch);
  /** @type {{seconds: number, objective: number, kernel: string}} */
  const native = JSON.parse(go(["run", "./internal/native", `-batch=${batch}`], { GOMAXPROCS: "1" }, JSON.stringify({ X, B })));
  if (!(Math.abs(native.objective - objective) <= 1e-9 * objective)) throw new Error("the two objectives differ");
  console.log(`  ${(own / native.seconds).toFixed(1)} times native with the ${native.kernel} kernels, ${duration(native.seconds)}`);
  if (n < 100) console.log(`  with its warnings read: ${duration(time([() => solvers.solve(X, B).warnings], batch / 10)[0])}`);
}
