// Builds the module in dist/lib and the page in dist, or with --module the first
// alone. It needs only Go and Node. It reports on standard error, because npm
// pack prints the tarball's name on standard output.

import { cpSync, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { built, dist, go, programs, sizeOf, web } from "./project.js";
import { chooseToolchain } from "./toolchain.js";

const { values } = parseArgs({ options: { module: { type: "boolean" } } });
const toolchain = chooseToolchain();
const [root, version] = go(["env", "GOROOT", "GOVERSION"], toolchain).trim().split(/\r?\n/);

/** @param {keyof typeof programs} folder */
function build(folder) {
  rmSync(join(dist, folder), { recursive: true, force: true });
  cpSync(join(web, folder), join(dist, folder), {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || !path.endsWith(".d.ts") || folder === "lib",
  });
  const { source, output, flags } = programs[folder];
  const stripped = ["-buildmode=c-shared", "-trimpath", "-buildvcs=false", "-ldflags=-s -w"];
  go(["build", ...stripped, ...flags, "-o", join(dist, output), source], { ...toolchain, GOOS: "wasip1", GOARCH: "wasm" });
}

build("lib");
cpSync(join(web, "../LICENSE"), join(dist, "lib/LICENSE"));
// Some distributions keep the licence above GOROOT, or with the system's.
const licence = [join(root, "LICENSE"), join(root, "../LICENSE")].find(existsSync);
writeFileSync(
  join(dist, "lib/LICENSE-go"),
  `The Go runtime in each .wasm file is under Go's licence.\n\n${licence ? readFileSync(licence, "utf8") : "See https://go.dev/LICENSE\n"}`,
);
if (!values.module) {
  build("page");
  renameSync(join(dist, "page/index.html"), join(dist, "index.html"));
}

const { kernel } = await (await built()).load();
console.error(`Built with ${version} and the ${kernel} kernels. ${sizeOf(programs.lib.output).text}`);
