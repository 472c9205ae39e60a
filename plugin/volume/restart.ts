import { FluidError } from "../../src/fluidError.js";
import type { Solver } from "../../src/models/incompressible/solver.js";
import type { FluidSystem } from "../clock/fluidSystem.js";
import { createFieldReader } from "../measure/instruments.js";
import { checkRestartOptions } from "../options/volumeSettings.js";
import { createSolver, type Simulation } from "../simulation/simulation.js";
import { gridFor } from "./device.js";

/** What the volume does round the change of solver. */
interface RestartHooks {
  checkAlive(): void;
  /** Drops what belongs to the old solver, and takes the new one's reader. */
  release(reader: ReturnType<typeof createFieldReader>): void;
  rebuild(): void;
}

/** Compiles a solver for another fluid or grid, and moves over to it in a reset. Until then nothing changes. */
export async function restartAsync(
  simulation: Simulation,
  system: FluidSystem,
  options: unknown,
  hooks: RestartHooks,
): Promise<void> {
  const { engine } = simulation.solver.gpu;
  gridFor(checkRestartOptions(simulation.settings, options), engine);
  let spare: Solver | undefined;
  let isLost = false;
  const watcher = engine.onContextLostObservable.add(() => (isLost = true));
  const prepareAsync = async (): Promise<() => void> => {
    const settings = checkRestartOptions(simulation.settings, options);
    const solver = (spare = createSolver(engine, gridFor(settings, engine), settings));
    const reader = createFieldReader(solver.fields);
    await solver.gpu.compileAsync();
    return () => {
      hooks.checkAlive();
      if (isLost) {
        throw new FluidError("DEVICE_LOST", `${settings.owner}: the GPU device was lost. Try again.`);
      }
      spare = simulation.solver;
      hooks.release(reader);
      simulation.adopt(solver, settings);
      hooks.rebuild();
    };
  };
  try {
    await simulation.outage;
    await system.resetWithAsync(prepareAsync);
  } finally {
    watcher.remove();
    spare?.dispose();
  }
}
