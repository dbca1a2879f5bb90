import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { web } from "../scripts/project.js";

test("the manual's examples print what their comments say", () => {
  const text = ["README.md", "../docs/webassembly.md"].map((path) => readFileSync(join(web, path), "utf8")).join("");
  const examples = [...text.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code).filter((code) => code.includes("console.log"));
  assert.equal(examples.length, 3);
  for (const code of examples) {
    const want = [...code.matchAll(/^console\.log.*\/\/ (.*\n)/gm)].map(([, line]) => line).join("");
    assert.equal(execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd: web, encoding: "utf8", env: {} }), want);
  }
});
