import type { Keeper } from "../../src/state/keeper.js";
import type { Actuation } from "../../src/structure/structures.js";
import type { Tick } from "../tick.js";

/** What tenses a soft body's fibres from the GPU. The `/tissue` entry has the one kind. */
export interface Actuator {
  /** The system waits while it is. */
  readonly isPreparing: boolean;
  /** Of the fluid, in s. */
  readonly longestSubstep: number;
  readonly gpuBytes: number;
  /** Makes everything, and again when the body has a new network or a new device. */
  prepareAsync(): Promise<void>;
  pass(tick: Tick): Actuation | undefined;
  reset(): void;
  keep(state: Keeper): void;
  dispose(): void;
}
