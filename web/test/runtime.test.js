import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dist, programs, sizeOf, web } from "../scripts/project.js";
import { isolation, serve } from "../scripts/server.js";
import { gaussian, identity } from "./algebra.js";
import { failure, load } from "./module.js";

const path = join(dist, "lib/procrustes.wasm");

/**
 * Runs a program that has `load` in a new Node, and returns its output.
 * @param {string} program
 * @param {string[]} flags
 */
function runAlone(program, ...flags) {
  const args = [...flags, "--input-type=module", "-e", `const { load } = await import("./dist/lib/index.js"); ${program}`];
  return execFileSync(process.execPath, args, { cwd: web, encoding: "utf8", timeout: 60_000 });
}

test("gzipped, the module is at most 1.8 MB and the page's reader 1.25 MB", (t) => {
  for (const [{ output }, limit] of /** @type {const} */ ([[programs.lib, 1_800_000], [programs.page, 1_250_000]])) {
    const { gzipped } = sizeOf(output);
    t.diagnostic(`${output}: ${gzipped} bytes`);
    assert.ok(gzipped <= limit, `${output} has ${gzipped} bytes`);
  }
});

test("load takes a path, a URL, bytes or a module", async (t) => {
  const { server, url } = await serve(0, isolation);
  t.after(() => server.close().closeAllConnections());
  const bytes = new Uint8Array(readFileSync(path));
  for (const wasm of [path, pathToFileURL(path), `${url}lib/procrustes.wasm`, bytes, bytes.buffer, await WebAssembly.compile(bytes)]) {
    assert.deepEqual((await load({ wasm })).eigenvalues([[3]]), [3]);
  }
  await assert.rejects(load({ wasm: `${url}absent.wasm` }), { code: "load", message: /absent.wasm: the server answered 404/ });
  await assert.rejects(load({ wasm: `${path}.absent` }), { code: "load", message: /ENOENT/ });
  await assert.rejects(load({ wasm: bytes.subarray(0, 1000) }), { code: "load" });
  await assert.rejects(load({ wasm: bytes.subarray(0, 8) }), { code: "load", message: /did not start/ });
});

test("the module adds no global, prints nothing, and lets Node exit", () => {
  const output = runAlone(`
    const before = Reflect.ownKeys(globalThis);
    const { solve } = await load();
    for (let k = 0; k < 1000; k++) solve([[1, 2], [3, 4]], [[1, 0], [0, -1]]);
    await new Promise(setImmediate);
    const added = Reflect.ownKeys(globalThis).filter((key) => !before.includes(key));
    console.log(added, process.getActiveResourcesInfo().includes("Timeout"));`);
  assert.equal(output, "[] false\n");
});

test("an engine without SIMD is told how to build for it", { skip: process.arch !== "x64" }, async () => {
  const output = runAlone("await load().then(({ kernel }) => console.log(kernel), (error) => console.log(error.message))", "--no-enable-sse4-1");
  assert.match(output, (await load()).kernel === "go" ? /^go$/m : /no WebAssembly SIMD.*purego/);
});

test("running out of memory throws, and the next call works", () => {
  const program = `
    const { solve } = await load();
    const column = Array.from({ length: 4000 }, () => [1]);
    try { solve(column, column); } catch (error) { console.log(error.code, error.message); }
    await new Promise((resolve) => setTimeout(resolve, 50));
    console.log(solve([[2]], [[8]]).matrix[0][0]);`;
  assert.equal(runAlone(program, "--wasm-max-mem-pages=1024"), "too-large WebAssembly ran out of memory\n4\n");
});

test("10,000 calls leak no memory, in WebAssembly or in JavaScript", async (t) => {
  /** @type {WebAssembly.Memory[]} */
  const memories = [];
  const { Instance } = WebAssembly;
  WebAssembly.Instance = class extends Instance {
    constructor(/** @type {[WebAssembly.Module, WebAssembly.Imports?]} */ ...args) {
      super(...args);
      memories.push(/** @type {WebAssembly.Memory} */ (this.exports.memory));
    }
  };
  t.after(() => (WebAssembly.Instance = Instance));
  const solvers = await load();

  const [X, B, I] = [gaussian(4, 6, 1), gaussian(4, 6, 2), identity(2)];
  const calls = [
    () => solvers.solve(X, B, { history: true, onProgress() {}, shouldStop: () => false }),
    () => solvers.solveNonsymmetric(X, B),
    () => solvers.totalLeastSquares(I, I, { rank: 2 }),
    () => solvers.fit([[1, 2]], [1, 3]),
    () => solvers.accumulator(2).addBlock(I, I),
    () => solvers.nearestCorrelation([[1, 2], [2, 1]]),
    () => failure(() => solvers.solve(X, I), "shape", /shapes/),
  ];
  // The calls come in one burst, so no timer or event helps to clean up.
  const usageAfter = (/** @type {number} */ count) => {
    for (let k = 0; k < count; k++) calls[k % calls.length]();
    assert.ok(globalThis.gc, "run node with --expose-gc");
    globalThis.gc();
    return { wasm: memories[0].buffer.byteLength, heap: process.memoryUsage().heapUsed };
  };
  const [before, after] = [usageAfter(5000), usageAfter(10_000)];
  const grown = { wasm: after.wasm - before.wasm, heap: after.heap - before.heap };
  t.diagnostic(`from ${JSON.stringify(before)}, grew by ${JSON.stringify(grown)}`);
  assert.equal(memories.length, 1, "the program was restarted");
  // Keeping only each call's request or reply would take over 5 MB.
  assert.ok(grown.wasm < 1.5e6 && grown.heap < 1.5e6, JSON.stringify(grown));
});
