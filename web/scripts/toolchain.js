// Chooses the Go toolchain. WebAssembly's SIMD kernels need Go 1.27, which an
// older go command can fetch.

import { spawnSync } from "node:child_process";

/** The toolchain to fetch, and the least minor version of Go with SIMD. */
const [fetched, withSimd] = ["go1.27.3", 27];

/** @type {(name: string, env?: Record<string, string>) => string | undefined} */
function setting(name, env) {
  const { status, stdout } = spawnSync("go", ["env", name], { env: { ...process.env, ...env }, encoding: "utf8", timeout: 300_000 });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Returns the environment that selects the toolchain. The variable GOTOOLCHAIN
 * overrules the choice, and without a network the installed Go serves.
 * @returns {Record<string, string>}
 */
export function chooseToolchain() {
  const installed = setting("GOVERSION");
  if (!installed || Number(installed.match(/go1\.(\d+)/)?.[1]) >= withSimd) return {};
  const mayFetch = (process.env.GOTOOLCHAIN || "auto") === "auto";
  if (mayFetch && setting("GOVERSION", { GOTOOLCHAIN: fetched })) return { GOTOOLCHAIN: fetched };
  const reason = mayFetch ? `${fetched} could not be fetched` : "GOTOOLCHAIN is set";
  console.error(`${reason}, so the build uses ${installed}, which has only the slower plain kernels`);
  return {};
}
