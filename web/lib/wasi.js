// As much of the WebAssembly System Interface as Go's runtime needs: a clock,
// random bytes, and somewhere to say why it died. There are no files.

/** @import { viewsOf } from "./host.js" */

const [success, badFile] = [0, 8];

/**
 * Returns the imports that a module asks of WASI.
 * @param {WebAssembly.Module} module
 * @param {ReturnType<typeof viewsOf>} memory
 * @param {(text: string) => void} write receives what the program prints
 */
export function createWasi(module, memory, write) {
  const view = () => new DataView(memory.bytes().buffer);
  /** @type {(address: number, value: number) => number} */
  const store = (address, value) => (view().setUint32(address >>> 0, value, true), success);
  /** @type {(count: number, size: number) => number} */
  const none = (count, size) => store(count, 0) || store(size, 0);

  /** @type {Record<string, (...args: number[]) => number>} */
  const provided = {
    args_sizes_get: none,
    environ_sizes_get: none,
    sched_yield: () => success,
    poll_oneoff: (_subscriptions, _events, _count, ready) => store(ready, 0),
    clock_time_get(_clock, _precision, address) {
      // Go takes a time of zero for a broken clock.
      view().setBigUint64(address >>> 0, BigInt(Math.floor(1e6 * (1 + performance.now()))), true);
      return success;
    },
    random_get(address, size) {
      crypto.getRandomValues(memory.bytes().subarray(address >>> 0, (address >>> 0) + size));
      return success;
    },
    fd_write(_file, vectors, _count, written) {
      const [address, size] = [0, 4].map((offset) => view().getUint32((vectors >>> 0) + offset, true));
      write(memory.text(address, size));
      return store(written, size);
    },
    proc_exit(code) {
      throw new Error(`it exited with status ${code}`);
    },
  };
  return Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, provided[name] ?? (() => badFile)]));
}
