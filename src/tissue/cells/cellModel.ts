import type { WgslModule } from "../../gpu/module.js";

/** What a heart cell's membrane does. Times in ms and potentials in mV, as the models are published. */
export interface CellModel {
  /** The resting potential, and the amplitude of the action potential above it. */
  readonly rest: number;
  readonly amplitude: number;
  /** The initial value of each variable besides the potential. Saved states hold them under these names. */
  readonly variables: Readonly<Record<string, number>>;
  readonly longestStep: number;
  /** Nodes resolve a front if they lie no farther apart than charge diffuses in this time, √(diffusivity·time). */
  readonly frontTime: number;
  /** In S/m, along and across the fibres: the values that give the speeds of a human ventricle. */
  readonly conductivity: readonly [along: number, across: number];
  /**
   * Defines `fn react(v: f32, cell: Cell, applied: f32, change: ptr<function, Cell>) -> f32`. It sets what a step of
   * `DT` adds to each variable, and returns the ionic dv/dt. `applied` is the stimulus's dv/dt.
   */
  readonly wgsl: WgslModule;
}
