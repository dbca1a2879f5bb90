// The functions through which Go reads a request and builds its reply. Their
// other half is internal/bridge.

/** @import { Flat } from "./procrustes.js" */

const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/**
 * Views of a program's memory, which must be made anew each time that it grows.
 * @param {() => ArrayBuffer} buffer
 */
export function viewsOf(buffer) {
  let [bytes, floats] = [new Uint8Array(), new Float64Array()];
  return {
    bytes: () => (bytes.length > 0 ? bytes : (bytes = new Uint8Array(buffer()))),
    floats: () => (floats.length > 0 ? floats : (floats = new Float64Array(buffer()))),
    /** @type {(address: number, size: number) => string} */
    text: (address, size) => decoder.decode(new Uint8Array(buffer(), address >>> 0, size)),
  };
}

/**
 * @param {ReturnType<typeof viewsOf>} memory
 * @param {() => void} resume throws if the program died during a callback
 */
export function createHost(memory, resume) {
  /** @type {unknown[]} Go knows a value by its index here. */
  const values = [undefined];
  /** @type {Map<number, string>} */
  const keys = new Map();
  let nested = false;

  /** @param {unknown} value */
  const hold = (value) => (value === undefined ? 0 : values.push(value) - 1);
  /** @param {number} index */
  const object = (index) => /** @type {Record<string, unknown>} */ (values[index]);
  /** @param {number} index */
  const list = (index) => /** @type {number[]} */ (values[index]);

  /** @type {(address: number, size: number) => string} */
  function key(address, size) {
    let name = keys.get(address);
    if (name?.length !== size) keys.set(address, (name = memory.text(address, size)));
    return name;
  }

  /** @type {(address: number, count: number) => number[]} */
  function numbers(address, count) {
    const [floats, start, out] = [memory.floats(), address >>> 3, new Array(count)];
    for (let k = 0; k < count; k++) out[k] = floats[start + k];
    return out;
  }

  /** @type {Record<string, (...args: number[]) => unknown>} */
  const imports = {
    get: (from, address, size) => hold(object(from)[key(address, size)]),
    at: (from, index) => hold(list(from)[index]),
    length: (of) => list(of).length,
    number: (index) => Number(values[index]),
    encode: (text) => hold(encoder.encode(String(values[text]))),
    readBytes: (from, address) => memory.bytes().set(list(from), address >>> 0),
    readFloats: (from, address) => memory.floats().set(list(from), address >>> 3),
    invoke(callback, a, b, c) {
      const answer = /** @type {(...args: number[]) => unknown} */ (values[callback])(a, b, c);
      resume();
      return answer ? 1 : 0;
    },
    newObject: () => hold({}),
    newList: () => hold([]),
    newNumber: hold,
    newBool: (bit) => hold(bit !== 0),
    newText: (address, size) => hold(memory.text(address, size)),
    newBytes: (address, count) => hold(memory.bytes().slice(address >>> 0, (address >>> 0) + count)),
    newFloats: (address, count) => hold(numbers(address, count)),
    newMatrix: (rows, cols) => hold(nested ? [] : { rows, cols, data: new Float64Array(rows * cols) }),
    set: (to, address, size, value) => (object(to)[key(address, size)] = values[value]),
    push: (to, value) => /** @type {unknown[]} */ (values[to]).push(values[value]),
    setRow(to, i, address, count) {
      const matrix = /** @type {number[][] | Flat} */ (values[to]);
      if (Array.isArray(matrix)) matrix.push(numbers(address, count));
      else matrix.data.set(memory.floats().subarray(address >>> 3, (address >>> 3) + count), i * count);
    },
  };

  /**
   * Calls one of Go's functions. A callback may make another call meanwhile.
   * @param {(request: number) => number} handler
   * @param {object} request
   * @param {boolean} rows whether the reply's matrices are arrays of rows
   */
  function call(handler, request, rows) {
    const [held, outer] = [values.length, nested];
    try {
      nested = rows;
      return values[handler(hold(request))];
    } finally {
      [values.length, nested] = [held, outer];
    }
  }
  return { imports, call };
}
