import type { Grid } from "../../src/grid/grid.js";
import type { Keeper } from "../../src/state/keeper.js";

/** A volume's move to another flow model. Nothing changes before `adopt`. */
export interface ModelChange {
  compileAsync(): Promise<void>;
  /** @throws if the volume or its device has gone meanwhile */
  check(): void;
  /** A reset must follow. */
  adopt(): void;
  /** Frees the model that is left over: the old one after `adopt`, and else the new one. */
  dispose(): void;
}

/** Gives a volume the grid of a saved state, if the user has left the grid to the device. */
export interface Regridder {
  /**
   * The grid that the volume must take before it loads its section of a state. None if it is to keep its own.
   * @throws if the state can be refused without that grid
   */
  findGrid(state: Keeper): Grid | undefined;
  change(grid: Grid): ModelChange;
}
