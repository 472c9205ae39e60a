import { FluidError } from "../../src/fluidError.js";
import { disposeModel, type FlowModel } from "../../src/models/flowModel.js";
import type { FluidSystem } from "../clock/fluidSystem.js";
import { createFieldReader } from "../measure/instruments.js";
import { checkRestartOptions } from "../options/volumeSettings.js";
import type { Simulation } from "../simulation/simulation.js";
import { createModel } from "./createModel.js";
import { gridFor } from "./device.js";

/** What the volume does round the change of model. */
interface RestartHooks {
  checkAlive(): void;
  /** Drops what belongs to the old model, and takes the new one's reader. */
  release(reader: ReturnType<typeof createFieldReader>): void;
  rebuild(): void;
}

/** Compiles a model for another fluid or grid, and moves over to it in a reset. Until then nothing changes. */
export async function restartAsync(
  simulation: Simulation,
  system: FluidSystem,
  options: unknown,
  hooks: RestartHooks,
): Promise<void> {
  const { engine } = simulation.model.gpu;
  gridFor(checkRestartOptions(simulation.settings, options), engine);
  let spare: FlowModel | undefined;
  let isLost = false;
  const watcher = engine.onContextLostObservable.add(() => (isLost = true));
  const prepareAsync = async (): Promise<() => void> => {
    const settings = checkRestartOptions(simulation.settings, options);
    const model = (spare = createModel(engine, gridFor(settings, engine), settings));
    const reader = createFieldReader(model.fields);
    await model.gpu.compileAsync();
    return () => {
      hooks.checkAlive();
      if (isLost) {
        throw new FluidError("DEVICE_LOST", `${settings.owner}: the GPU device was lost. Try again.`);
      }
      spare = simulation.model;
      hooks.release(reader);
      simulation.adopt(model, settings);
      hooks.rebuild();
    };
  };
  try {
    await simulation.outage;
    await system.resetWithAsync(prepareAsync);
  } finally {
    watcher.remove();
    if (spare) {
      disposeModel(spare);
    }
  }
}
