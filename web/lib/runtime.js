// Loads and runs a Go program.

/** @import { WasmSource } from "./procrustes.js" */

import { ProcrustesError } from "./error.js";
import { createHost, viewsOf } from "./host.js";
import { createWasi } from "./wasi.js";

/** A module that only declares a type with a 128-bit vector in it. */
const simdProbe = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

/** @param {unknown} error */
const lacksSimd = (error) => error instanceof WebAssembly.CompileError && !WebAssembly.validate(Uint8Array.from(simdProbe));

/**
 * Returns a function that calls the program's handlers by name. If the program
 * dies, as it does when memory runs out, that call throws and the next starts
 * it afresh.
 * @param {WasmSource} source
 */
export async function loadProgram(source) {
  /** @type {WebAssembly.Module} */
  let module;
  /** @type {ReturnType<typeof start>} */
  let instance;
  try {
    module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(await read(source));
    instance = start(module);
  } catch (cause) {
    const place = isLocation(source) ? `from ${href(source)}` : "given";
    const why = lacksSimd(cause) ? "this engine has no WebAssembly SIMD, so build the module with GOFLAGS=-tags=purego" : reason(cause);
    throw new ProcrustesError("load", `cannot load the WebAssembly module ${place}: ${why}`, { cause });
  }
  /**
   * @param {string} name
   * @param {object} request
   * @param {boolean} [rows] whether the reply's matrices are arrays of rows, or flat
   */
  return (name, request, rows = false) => {
    if (instance.dead()) instance = start(module);
    return instance.call(name, request, rows);
  };
}

/**
 * @param {unknown} source
 * @returns {source is string | {href: string}}
 */
const isLocation = (source) => typeof source === "string" || "href" in Object(source);

/** @param {string | {href: string}} location */
const href = (location) => (typeof location === "string" ? location : location.href);

/** @param {unknown} error */
const reason = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {WasmSource} source
 * @returns {Promise<BufferSource>}
 */
async function read(source) {
  if (!isLocation(source)) return /** @type {BufferSource} */ (source);
  const location = href(source);
  // Not an import, which bundlers would try to follow for the browser.
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs && !/^(https?|data|blob):/i.test(location)) {
    return fs.promises.readFile(/^file:/i.test(location) ? new URL(location) : location);
  }
  const response = await fetch(location);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

/**
 * Starts the program's runtime. It runs only during calls, and sets no timers.
 * @param {WebAssembly.Module} module
 */
function start(module) {
  let lastWords = "";
  let broken = false;

  const memory = viewsOf(() => /** @type {WebAssembly.Memory} */ (exports.memory).buffer);
  const host = createHost(memory, () => {
    if (broken) throw new Error("it died in a call that a callback made");
  });
  const wasi = createWasi(module, memory, (text) => lastWords.length < 200 && (lastWords += text));
  /** @type {WebAssembly.Exports} */
  const exports = new WebAssembly.Instance(module, { host: host.imports, wasi_snapshot_preview1: wasi }).exports;
  if (typeof exports._initialize !== "function") throw new Error("it did not start");
  exports._initialize();

  /** @type {(name: string, request: object, rows: boolean) => unknown} */
  function call(name, request, rows) {
    try {
      return host.call(/** @type {(request: number) => number} */ (exports[name]), request, rows);
    } catch (cause) {
      broken = true;
      if (/out of memory/.test(lastWords)) throw new ProcrustesError("too-large", "WebAssembly ran out of memory");
      const message = `the WebAssembly program failed: ${lastWords.split("\n")[0] || reason(cause)}`;
      throw new ProcrustesError("internal", message, { cause });
    }
  }
  return { call, dead: () => broken };
}
