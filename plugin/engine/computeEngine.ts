// A scene's engine draws. The engine that runs its fluid's kernels is the same one on WebGPU, and one of our own on WebGL.
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../../src/fluidError.js";
import { isWebGpu } from "../../src/gpu/adapter.js";
import { checkEngineInternals } from "../../src/gpu/babylonInternals.js";

const starting = new WeakMap<AbstractEngine, Promise<WebGPUEngine>>();
const started = new WeakMap<AbstractEngine, WebGPUEngine>();

function isWebGl2(engine: AbstractEngine | null | undefined): boolean {
  return (engine as { webGLVersion?: number } | null | undefined)?.webGLVersion === 2 && !engine?.isDisposed;
}

async function hasAdapterAsync(): Promise<boolean> {
  const gpu = (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
  return Boolean(await gpu?.requestAdapter().catch(() => null));
}

export async function canComputeAsync(engine: AbstractEngine): Promise<boolean> {
  return isWebGpu(engine) || (isWebGl2(engine) && (await hasAdapterAsync()));
}

/** The engine of the kernels, once a volume has been made. Until then, the scene's own. */
export function computeEngineOf(engine: AbstractEngine): AbstractEngine {
  return started.get(engine) ?? engine;
}

async function refusalAsync(owner: string): Promise<FluidError> {
  const reason = (await hasAdapterAsync())
    ? "the scene's engine cannot show it. Create the scene on an Engine with WebGL 2, or on a WebGPUEngine after `await engine.initAsync()`."
    : "this browser offers no WebGPU. Use a current Chrome, Edge, Firefox or Safari, on https or localhost. `FluidVolume.IsSupportedAsync` asks first.";
  return new FluidError("WEBGPU_REQUIRED", `${owner} needs compute shaders, and ${reason}`);
}

async function startOwnEngineAsync(engine: AbstractEngine, owner: string): Promise<WebGPUEngine> {
  try {
    if (!(await canComputeAsync(engine))) {
      throw await refusalAsync(owner);
    }
    const { createOwnEngineAsync } = await import("./ownEngine.js");
    const own = await createOwnEngineAsync(engine, owner);
    started.set(engine, own);
    return own;
  } catch (error) {
    starting.delete(engine);
    throw error;
  }
}

/** @throws a `FluidError` with the code `WEBGPU_REQUIRED` or `UNSUPPORTED_BABYLON` */
export async function requireComputeEngineAsync(
  engine: AbstractEngine,
  owner: string,
): Promise<WebGPUEngine> {
  const compute = isWebGpu(engine)
    ? Promise.resolve(engine)
    : (starting.get(engine) ?? startOwnEngineAsync(engine, owner));
  starting.set(engine, compute);
  checkEngineInternals(await compute);
  return compute;
}
