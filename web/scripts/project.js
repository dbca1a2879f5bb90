// What the scripts and the tests know about the build.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

export const web = fileURLToPath(new URL("..", import.meta.url));
export const dist = join(web, "dist");

export const programs = {
  lib: { source: "./internal/solver", output: "lib/procrustes.wasm", flags: [] },
  // The reader is smaller without inlining, and computes nothing.
  page: { source: "./internal/reader", output: "page/reader.wasm", flags: ["-gcflags=all=-l"] },
};

/**
 * Runs the go command in web/, and returns its output.
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @param {string} [input]
 */
export function go(args, env, input) {
  try {
    return execFileSync("go", args, {
      cwd: web,
      env: { ...process.env, ...env },
      encoding: "utf8",
      input,
      stdio: ["pipe", "pipe", "inherit"],
    });
  } catch (error) {
    const missing = /** @type {NodeJS.ErrnoException} */ (error).code === "ENOENT";
    console.error(missing ? "the go command is not on PATH: install Go 1.24 or later" : `go ${args[0]} failed`);
    process.exit(1);
  }
}

/** The built module, which the tests and the benchmark use. */
export const built = () => /** @type {Promise<typeof import("../lib/procrustes.js")>} */ (import(pathToFileURL(join(dist, "lib/index.js")).href));

/**
 * Measures a built file, plain and under gzip's default level.
 * @param {string} output
 */
export function sizeOf(output) {
  const bytes = readFileSync(join(dist, output));
  const gzipped = gzipSync(bytes).length;
  return { gzipped, text: `${output} is ${(bytes.length / 1e6).toFixed(2)} MB, and ${(gzipped / 1e6).toFixed(2)} MB gzipped.` };
}
