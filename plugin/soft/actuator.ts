import type { Keeper } from "../../src/state/keeper.js";
import type { Actuation } from "../../src/structure/structures.js";
import type { Tick } from "../tick.js";

/** What tenses a soft body's fibres from the GPU. The `/tissue` entry has the one kind. */
export interface Actuator {
  /** While this is true, the system takes no step. */
  readonly isPreparing: boolean;
  /** The longest substep that it allows the fluid, in s. */
  readonly longestSubstep: number;
  readonly gpuBytes: number;
  /** Makes everything, and again when the body has a new network or a new device. */
  prepareAsync(): Promise<void>;
  pass(tick: Tick): Actuation | undefined;
  reset(): void;
  /** @param hasSameNetwork - whether the body's network is the one that was saved */
  keep(state: Keeper, hasSameNetwork: boolean): void;
  dispose(): void;
}
