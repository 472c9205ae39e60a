import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { describeAdapter } from "./babylonInternals.js";

export const SOFTWARE_ADAPTER = /swiftshader|llvmpipe|lavapipe|software|basic.render|\bwarp\b/i;

export function isWebGpu(engine: AbstractEngine | null | undefined): engine is WebGPUEngine {
  // An engine has no capabilities until `initAsync` has finished.
  const caps = engine?.getCaps() as { supportComputeShaders: boolean } | undefined;
  return engine?.isWebGPU === true && !engine.isDisposed && caps?.supportComputeShaders === true;
}

/** Whether the device is a CPU that stands in for a GPU. */
export function isSoftware(engine: AbstractEngine): boolean {
  return isWebGpu(engine) && SOFTWARE_ADAPTER.test(describeAdapter(engine));
}

/** The machine's memory, in bytes, where the browser tells it. It is rounded to a power of two. */
export function machineMemory(): number | undefined {
  const gibibytes = (globalThis as { navigator?: { deviceMemory?: number } }).navigator?.deviceMemory;
  return gibibytes ? gibibytes * 2 ** 30 : undefined;
}
