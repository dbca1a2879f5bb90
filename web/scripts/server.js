import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, sep } from "node:path";
import { dist } from "./project.js";

/** @type {Record<string, string>} */
const types = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** These let the page share memory with its worker, and so keep a cancelled solve's answer. */
export const isolation = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/**
 * Serves the files now in a folder on loopback. A request only picks from their
 * list, and never becomes a path.
 * @param {number} port 0 takes a free one
 * @param {Record<string, string>} headers
 */
export async function serve(port, headers, folder = dist) {
  const files = new Map([["/", join(folder, "index.html")]]);
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (statSync(join(folder, name)).isFile()) files.set(`/${name.replaceAll(sep, "/")}`, join(folder, name));
  }
  const server = createServer(async (request, response) => {
    if (request.method !== "GET" && request.method !== "HEAD") return response.writeHead(405, { Allow: "GET, HEAD" }).end();
    const file = files.get(request.url?.split("?")[0] ?? "");
    const body = file && (await readFile(file).catch(() => undefined));
    if (!body) return response.writeHead(404).end("Not found\n");
    const type = types[extname(file)] ?? "text/plain; charset=utf-8";
    response.writeHead(200, { ...headers, "Content-Type": type, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-cache" });
    response.end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://${address.address}:${address.port}/` };
}
