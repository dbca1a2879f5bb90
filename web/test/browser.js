import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Starts the Chromium that $CHROMIUM names, or the one on PATH. */
export function launch() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("the page's tests need Chromium: put it on PATH, or set CHROMIUM");
  const quiet = ["gpu", "quic", "background-networking", "component-update", "sync", "lcd-text"].map((part) => `--disable-${part}`);
  return chromium.launch({ executablePath, args: [...quiet, "--no-first-run"] });
}
