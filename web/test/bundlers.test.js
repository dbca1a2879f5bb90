// The manual's recipes for bundlers, taken from its text and run in Chromium.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { createServer } from "vite";
import { web } from "../scripts/project.js";
import { serve } from "../scripts/server.js";
import { launch } from "./browser.js";

const manual = readFileSync(join(web, "../docs/webassembly.md"), "utf8");
const browser = await launch();
after(() => browser.close());

/**
 * Makes a project that has the module, with the code and the command under a heading.
 * @param {import("node:test").TestContext} t
 * @param {string} heading
 */
function project(t, heading) {
  const [, code, command] = manual.match(new RegExp(`^### ${heading}\\n.*?\`\`\`js\\n(.*?)\`\`\`.*?\`\`\`sh\\n(.*?)\`\`\``, "ms")) ?? assert.fail(`no recipe for ${heading}`);
  const home = mkdtempSync(join(tmpdir(), "procrustes-"));
  t.after(() => rmSync(home, { recursive: true }));
  for (const part of ["package.json", "dist/lib"]) cpSync(join(web, part), join(home, "node_modules/@procrustes/procrustes", part), { recursive: true });
  writeFileSync(join(home, "main.js"), `${code}document.body.textContent = solve([[2]], [[14]]).matrix[0][0].toFixed(1);`);
  const env = { ...process.env, PATH: `${join(web, "node_modules/.bin")}${delimiter}${process.env.PATH}` };
  return { home, build: () => execSync(command.replace("npx ", ""), { cwd: home, env, stdio: "pipe" }) };
}

const index = '<!doctype html><script type="module" src="./main.js"></script>';

/** @param {string} url */
async function solves(url) {
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await Promise.race([failed, page.goto(url).then(() => page.locator("body", { hasText: /^7\.0$/ }).waitFor({ timeout: 60_000 }))]);
  await page.close();
}

/** @param {string} folder */
async function solvesFrom(folder) {
  const { server, url } = await serve(0, {}, folder);
  await solves(url).finally(() => server.close().closeAllConnections());
}

test("the recipe for Vite works, in a build and on its development server", async (t) => {
  const { home, build } = project(t, "Vite");
  writeFileSync(join(home, "index.html"), index);
  build();
  await solvesFrom(join(home, "dist"));

  const server = await (await createServer({ root: home, logLevel: "error", server: { host: "127.0.0.1", port: 0 } })).listen();
  await solves(String(server.resolvedUrls?.local[0])).finally(() => server.close());
});

test("the recipe for esbuild works", async (t) => {
  const { home, build } = project(t, "esbuild");
  mkdirSync(join(home, "dist"));
  writeFileSync(join(home, "dist/index.html"), index);
  build();
  await solvesFrom(join(home, "dist"));
});
