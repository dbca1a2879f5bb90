// The page's side of reader-worker.js.

/** @import { Note, ReadOptions, ReadRequest, Reading, WriteRequest, Writing } from "./messages.js" */

const maxBytes = 128 << 20;

/** @type {((reply: never) => void)[]} */
const waiting = [];
/** @type {{problem: Note} | undefined} */
let broken;

/** @param {string} text */
const problem = (text) => ({ problem: { text, options: [] } });

const worker = new Worker(new URL("./reader-worker.js", import.meta.url), { type: "module" });
worker.onmessage = ({ data }) => waiting.shift()?.(/** @type {never} */ (data));
worker.onerror = () => {
  broken = problem("the reader did not start: reload the page");
  for (const resolve of waiting.splice(0)) resolve(/** @type {never} */ (broken));
};

/**
 * @template Reply
 * @param {string} name
 * @param {object} request
 * @returns {Promise<Reply | {problem: Note}>}
 */
async function ask(name, request) {
  if (broken) return broken;
  worker.postMessage({ name, request });
  return new Promise((resolve) => waiting.push(resolve));
}

/**
 * Reads a file or pasted text. It never rejects: a failure is in the reading.
 * @param {Blob} blob
 * @param {Pick<ReadRequest, "variable" | "kind" | "lists">} what
 * @param {ReadOptions} options
 * @returns {Promise<Reading>}
 */
export async function read(blob, what, options) {
  if (blob.size > maxBytes) return problem(`this page reads up to ${maxBytes >> 20} MiB: use the procrustes command`);
  if (!(Number.isInteger(options.skip) && options.skip >= 0 && options.skip <= maxBytes)) {
    return { problem: { text: "the number of lines to skip must be a whole number", options: ["Skip"] } };
  }
  const buffer = await blob.arrayBuffer().catch(() => undefined);
  if (!buffer) return problem("the file cannot be read: it may be a folder, or have changed since it was opened");
  return ask("read", { ...options, ...what, bytes: new Uint8Array(buffer), maxBytes });
}

/**
 * @param {WriteRequest} table
 * @returns {Promise<Writing>}
 */
export const csv = (table) => ask("csv", table);
