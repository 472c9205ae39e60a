import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../../src/fluidError.js";
import type { Simulation } from "../simulation/simulation.js";

/** How long Babylon gets to replace a lost device, in ms. */
const RESTORE_TIMEOUT = 30_000;

/**
 * Reports a lost device, and holds the simulation until it is rebuilt on the next one. Returns the
 * function that stops watching.
 */
export function watchDevice(
  engine: WebGPUEngine,
  simulation: Simulation,
  rebuildAsync: () => Promise<void>,
): () => void {
  const { owner } = simulation.settings;
  let end: (() => void) | undefined;
  let losses = 0;
  let rebuilding = Promise.resolve();
  const lost = engine.onContextLostObservable.add(() => {
    losses++;
    simulation.restart("deviceLost");
    if (end) {
      return;
    }
    simulation.outage = new Promise((resolve, reject) => {
      const message = `${owner}: the GPU device was lost and has not come back. Reload the page.`;
      const timer = setTimeout(() => reject(new FluidError("DEVICE_LOST", message)), RESTORE_TIMEOUT);
      end = () => {
        clearTimeout(timer);
        end = simulation.outage = undefined;
        resolve();
      };
    });
    simulation.outage.catch((error: unknown) => simulation.notices.report(error));
    const message = `${owner}: the GPU device was lost. The flow starts again when Babylon has a new one.`;
    simulation.notices.report(new FluidError("DEVICE_LOST", message));
  });
  const restored = engine.onContextRestoredObservable.add(() => {
    const loss = losses;
    // A device may be lost in its turn while the volume is built on it. That work, and its errors, are then void.
    rebuilding = rebuilding.then(async () => {
      try {
        if (loss === losses) await rebuildAsync();
        if (loss === losses) end?.();
      } catch (error) {
        if (loss === losses) simulation.notices.report(error);
      }
    });
  });
  return () => {
    lost.remove();
    restored.remove();
    end?.();
  };
}
