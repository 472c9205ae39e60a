import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";

const contentTypes = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".jpg": "image/jpeg",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webm": "video/webm",
};

async function respondAsync(folder, request, response) {
  try {
    const urlPath = decodeURIComponent(new URL(request.url, "http://127.0.0.1").pathname);
    // Chrome asks for an icon by itself, and would log its absence as an error of the page.
    if (urlPath === "/favicon.ico") return response.writeHead(204).end();
    // Normalising an absolute path drops every ".." that would climb out of the folder.
    const file = path.join(folder, path.normalize(urlPath === "/" ? "/index.html" : urlPath));
    const body = await readFile(file);
    response.writeHead(200, {
      "Content-Type": contentTypes[path.extname(file)] ?? "application/octet-stream",
    });
    response.end(body);
  } catch {
    response.writeHead(404).end();
  }
}

/**
 * Serves a folder on a free port of 127.0.0.1, which a browser trusts with WebGPU.
 * @returns `{ url, closeAsync() }`; the URL ends with a slash.
 */
export async function serveAsync(folder) {
  const server = createServer((request, response) => respondAsync(folder, request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    async closeAsync() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
