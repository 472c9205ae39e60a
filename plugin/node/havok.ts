/// <reference types="node" />
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { importPeerAsync } from "./peers.js";

/** Havok's module, for `new HavokPlugin(true, havok)`. Its own loader fetches its WebAssembly, which Node cannot do from a file. */
export async function LoadHavokAsync(): Promise<unknown> {
  const { default: createHavok } = await importPeerAsync("@babylonjs/havok", import("@babylonjs/havok"));
  const file = createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm");
  return createHavok({ wasmBinary: new Uint8Array(await readFile(file)).buffer });
}
