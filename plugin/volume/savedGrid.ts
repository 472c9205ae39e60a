import { FluidError } from "../../src/fluidError.js";
import type { Grid } from "../../src/grid/grid.js";
import { damagedState, type Keeper } from "../../src/state/keeper.js";
import { floats, TEXT } from "../../src/state/kinds.js";
import type { Regridder } from "../clock/regridder.js";
import { Box } from "../medium/box.js";
import { describeLimits, gridsNear } from "../options/gridChoice.js";
import { describeGrid, isSameGrid, keepSettings, parseGrid } from "../simulation/identity.js";
import { Rows } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { describeDevice } from "./deviceGrid.js";
import { NextModel, type ModelHooks } from "./nextModel.js";

/** The grid of this volume's box that a description stands for. None if its options give no such grid. */
function gridOf({ settings, model }: Simulation, description: string): Grid | undefined {
  const saved = parseGrid(description);
  if (!saved) {
    throw damagedState("is damaged: the description of a volume's grid cannot be read");
  }
  const device = describeDevice(model.gpu.engine);
  const grids = gridsNear(settings, device, saved.cells, saved.cellSides);
  const grid = grids.find(
    (one) => one && isSameGrid(description, describeGrid(new Box(one, settings.center))),
  );
  if (!grid && grids.includes(undefined)) {
    throw new FluidError(
      "STATE_MISMATCH",
      `${settings.owner}: the saved grid, of ${saved.cells.join(" × ")} cells, is too large for ${describeLimits(device)}. ` +
        "Create the engine with setMaximumLimits: true, or load the state on a larger device.",
    );
  }
  return grid;
}

function findGrid(simulation: Simulation, state: Keeper): Grid | undefined {
  const { settings, box, stream, participants } = simulation;
  const description = state.value("grid", TEXT, "");
  if (settings.cellSize !== undefined || isSameGrid(description, describeGrid(box))) {
    return undefined;
  }
  keepSettings(state, settings);
  const grid = gridOf(simulation, description);
  if (grid) {
    state.at("solver").value("pressure", floats(grid.cellCount), new Float32Array());
    stream.keep(state);
    const [onOtherGrid, rows] = [state.onOtherGrid(box.grid.unit / grid.unit), new Rows()];
    participants.forEach((one) => one.keep?.(onOtherGrid, rows));
  }
  return grid;
}

export function createRegridder(simulation: Simulation, hooks: ModelHooks): Regridder {
  return {
    findGrid: (state) => findGrid(simulation, state),
    change: (grid) => new NextModel(simulation, { settings: simulation.settings, grid }, "load", hooks),
  };
}
