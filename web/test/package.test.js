// Each way to install the module, from a copy of the sources that was never built.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { web } from "../scripts/project.js";

const root = join(web, "..");
const scratch = mkdtempSync(join(tmpdir(), "procrustes-"));
after(() => rmSync(scratch, { recursive: true }));

/** @type {(cwd: string, command: string, ...args: string[]) => string} */
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

const checkout = join(scratch, "checkout");
for (const file of run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
  if (file && existsSync(join(root, file))) cpSync(join(root, file), join(checkout, file));
}
run(checkout, "git", "init", "-q");
run(checkout, "git", "add", ".");
run(checkout, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", "commit", "-qm", "Sources");

/** @type {Record<string, () => string>} */
const sources = {
  "the tarball": () => join(scratch, run(scratch, "npm", "pack", "--silent", join(checkout, "web")).trim()),
  "the folder": () => join(checkout, "web"),
  "a git URL": () => `git+${pathToFileURL(checkout)}`,
};

for (const [name, source] of Object.entries(sources)) {
  test(`${name} installs, and a TypeScript program compiles against it and runs`, () => {
    rmSync(join(checkout, "web/dist"), { recursive: true, force: true });
    const home = join(scratch, name);
    mkdirSync(home);
    writeFileSync(join(home, "package.json"), '{"type": "module"}');
    run(home, "npm", "install", "--offline", "--no-audit", "--no-fund", source());
    const wasm = run(home, process.execPath, "-p", 'require.resolve("@procrustes/procrustes/procrustes.wasm")').trim();
    assert.match(readFileSync(join(wasm, "../LICENSE"), "utf8"), /MIT/);
    assert.match(readFileSync(join(wasm, "../LICENSE-go"), "utf8"), /Go's licence/);

    cpSync(join(web, "test/usage.ts"), join(home, "usage.ts"));
    const compilerOptions = { strict: true, module: "nodenext", target: "es2022", lib: ["es2022"], types: [] };
    writeFileSync(join(home, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    execFileSync(join(web, "node_modules/.bin/tsc"), ["-p", "."], { cwd: home, stdio: ["ignore", 2, 2] });
    assert.deepEqual(run(home, process.execPath, "usage.js").split("\n"), ["2.000 0.500 2.000 0.500 1.000 type option option type", "3.000 1.000 1.000 4.000 4.000", ""]);
  });
}

test("the manifest at the root, which a git URL needs, is that of web/", () => {
  const [outer, inner] = [root, web].map((folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8")));
  const { devDependencies: _, scripts: { prepare }, ...rest } = inner;
  assert.deepEqual(JSON.parse(JSON.stringify(outer).replaceAll("web/", "")), { ...rest, scripts: { prepare } });
});
