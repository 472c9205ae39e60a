import type { FluidSystem } from "../clock/fluidSystem.js";
import { chooseGrid } from "../options/gridChoice.js";
import { checkRestartOptions } from "../options/volumeSettings.js";
import type { Simulation } from "../simulation/simulation.js";
import { describeDevice } from "./deviceGrid.js";
import { NextModel, type ModelHooks } from "./nextModel.js";

/** Compiles a model for another fluid or grid, and moves over to it in a reset. Until then nothing changes. */
export async function restartAsync(
  simulation: Simulation,
  system: FluidSystem,
  options: unknown,
  hooks: ModelHooks,
): Promise<void> {
  const device = describeDevice(simulation.model.gpu.engine);
  const plan = () => {
    const settings = checkRestartOptions(simulation.settings, options);
    const grid = settings.cellSize === undefined ? simulation.box.grid : chooseGrid(settings, device);
    return { settings, grid };
  };
  // Bad options are refused at once, and not after the steps that are queued.
  plan();
  let next: NextModel | undefined;
  try {
    await simulation.outage;
    await system.resetWithAsync(async () => {
      const model = (next = new NextModel(simulation, plan(), "restart", hooks));
      await model.compileAsync();
      return () => {
        model.check();
        model.adopt();
      };
    });
  } finally {
    next?.dispose();
  }
}
