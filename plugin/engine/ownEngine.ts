// Loaded only for a scene on WebGL, which otherwise would not bundle Babylon's WebGPU engine.
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { PerformanceConfigurator } from "@babylonjs/core/Engines/performanceConfigurator.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../../src/fluidError.js";
import { createStubCanvas } from "./stubCanvas.js";

/** A WebGPU engine that only computes, and ends with `host`. */
export async function createOwnEngineAsync(host: AbstractEngine, owner: string): Promise<WebGPUEngine> {
  const engine = new WebGPUEngine(createStubCanvas(1, 1), {
    antialias: false,
    powerPreference: "high-performance",
    setMaximumLimits: true,
    // Each new engine sets the precision of all the page's matrices.
    useHighPrecisionMatrix: PerformanceConfigurator.MatrixUse64Bits,
  });
  // Babylon gives whatever is made without a scene to the last engine of this list.
  EngineStore.Instances.splice(EngineStore.Instances.indexOf(engine), 1);
  try {
    await engine.initAsync();
  } catch (error) {
    throw new FluidError(
      "WEBGPU_REQUIRED",
      `${owner} got no WebGPU device (${String(error)}). Update the browser and the graphics driver.`,
    );
  }
  if (host.isDisposed) {
    engine.dispose();
    throw new FluidError("DISPOSED", `${owner}: the scene's engine has been disposed. Create a new one.`);
  }
  host.onDisposeObservable.add(() => engine.dispose());
  return engine;
}
