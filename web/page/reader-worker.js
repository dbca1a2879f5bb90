// Runs package matio, off the page's thread. It answers in the order asked.

import { loadProgram } from "../lib/runtime.js";

const loading = loadProgram(new URL("./reader.wasm", import.meta.url));

/** @param {MessageEvent<{name: string, request: object}>} event */
onmessage = async ({ data }) => {
  try {
    postMessage((await loading)(data.name, data.request));
  } catch (error) {
    postMessage({ problem: { text: /** @type {Error} */ (error).message, options: [] } });
  }
};
