// Redraws docs/page.png, from the page's first example with one remedy applied.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { launch } from "../test/browser.js";
import { web } from "./project.js";
import { isolation, serve } from "./server.js";

const width = 1440;

/**
 * Encodes a picture as a PNG with a palette, at a third of the size of the
 * browser's own. The commonest colours that differ visibly make the palette.
 * @param {number[]} pixels as red + 256·green + 256²·blue, row by row
 */
function encode(pixels) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  const channels = (/** @type {number} */ colour) => [colour & 255, (colour >> 8) & 255, colour >> 16];

  const visible = 6;
  /** @type {number[][]} */
  const palette = [];
  /** @type {Map<number, number>} */
  const places = new Map();
  for (const [colour] of [...counts].sort((a, b) => b[1] - a[1])) {
    const own = channels(colour);
    const distances = palette.map((other) => Math.hypot(...other.map((part, k) => part - own[k])));
    const least = Math.min(...distances);
    places.set(colour, least > visible && palette.length < 256 ? palette.push(own) - 1 : distances.indexOf(least));
  }

  const height = pixels.length / width;
  const rows = Buffer.alloc(height * (width + 1)); // each starts with 0, for no filter
  pixels.forEach((pixel, k) => (rows[k + 1 + Math.floor(k / width)] = places.get(pixel) ?? 0));
  const word = (/** @type {number} */ value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
  /** @type {(name: string, data: Iterable<number>) => number[]} */
  const chunk = (name, data) => {
    const body = Buffer.from([...Buffer.from(name), ...data]);
    return [...word(body.length - 4), ...body, ...word(crc32(body))];
  };
  return Buffer.from([
    ...Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", [...word(width), ...word(height), 8, 3, 0, 0, 0]), // a byte a pixel, from the palette
    ...chunk("PLTE", palette.flat()),
    ...chunk("IDAT", deflateSync(rows, { level: 9 })),
    ...chunk("IEND", []),
  ]);
}

const { server, url } = await serve(0, isolation);
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width, height: 1400 }, reducedMotion: "reduce" });
  await page.goto(url);
  await page.selectOption("#example", { index: 1 });
  await page.click("#solve");
  await page.click("#warnings button:text('Weigh by noise')");
  await page.locator("#headline", { hasText: "1 warning" }).waitFor();
  await page.mouse.move(0, 0);
  await page.$eval("#result > .pair", (plots) => plots.remove());
  const height = await page.$$eval("#form, #misfit", (cards) => Math.ceil(scrollY + 12 + Math.max(...cards.map((card) => card.getBoundingClientRect().bottom))));
  const shot = await page.screenshot({ fullPage: true, clip: { x: 0, y: 0, width, height } });
  const pixels = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
    const canvas = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(image.width, image.height).getContext("2d"));
    canvas.drawImage(image, 0, 0);
    return JSON.stringify(Array.from(new Uint32Array(canvas.getImageData(0, 0, image.width, image.height).data.buffer), (pixel) => pixel & 0xffffff));
  }, shot.toString("base64"));
  writeFileSync(join(web, "../docs/page.png"), encode(JSON.parse(pixels)));
} finally {
  await browser.close();
  server.close().closeAllConnections();
}
