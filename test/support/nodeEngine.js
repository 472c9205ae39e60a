import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { enterDriverEnvironment, findNodeDriver, noDriverAdvice } from "./nodeDriver.js";
import { createStubCanvas } from "./stubCanvas.js";

let dawnInstalled;

/** Gives Node the WebGPU globals of a browser. */
async function installDawnAsync(driver) {
  enterDriverEnvironment(driver);
  const { create, globals } = await import("webgpu");
  Object.assign(globalThis, globals);
  globals.GPUSupportedFeatures.prototype.forEach ??= function (visit) {
    for (const feature of this) visit(feature);
  };
  globalThis.navigator ??= {};
  navigator.gpu = create(driver.dawnFlags);
}

/**
 * A WebGPUEngine on Dawn with WebGPU's default limits, drawing off screen. `options` go to its constructor.
 * Dawn can keep Node alive, so a script ends with `process.exit`.
 */
export async function createNodeEngineAsync(options = {}) {
  const driver = findNodeDriver();
  if (!driver) throw new Error(noDriverAdvice);
  await (dawnInstalled ??= installDawnAsync(driver));
  const engine = new WebGPUEngine(createStubCanvas(256, 256), {
    antialias: false,
    featureLevel: driver.featureLevel,
    powerPreference: "high-performance",
    ...options,
  });
  await engine.initAsync();
  return engine;
}

/** The Havok module, ready for `new HavokPlugin(true, havok)`. */
export async function loadHavokAsync() {
  const { default: HavokPhysics } = await import("@babylonjs/havok");
  const wasmFile = createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm");
  return HavokPhysics({ wasmBinary: await readFile(wasmFile) });
}
