import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { SoftRegion } from "../soft/softOptions.js";
import type { IMappedViewOptions } from "../views/viewOptions.js";

/** In S/m. */
export interface ITissueConductivity {
  /** The body's `fibers`. In a body without any, it holds in every direction. */
  readonly along: number;
  readonly across: number;
}

/** Pulses of current into part of a tissue. Times are the system's, in s. */
export interface ITissueStimulusOptions {
  /** Takes world positions as the body was when it was added. */
  readonly where: SoftRegion;
  /** Of the first pulse: 0 by default. `Infinity` waits for `fire()`. */
  readonly start?: number;
  /** From one pulse to the next. By default there is only one. */
  readonly period?: number;
  /** 2 ms of the tissue's own time by default. */
  readonly duration?: number;
  /** In A/m³: 50,000 by default, which is 36 mV a ms. */
  readonly current?: number;
}

/** Nash and Panfilov's tension along the fibres, which follows the potential. */
export interface ITissueTension {
  /** In Pa, as a second Piola–Kirchhoff stress: one value, or one for each world position at rest. */
  readonly peak: number | ((restPosition: Vector3) => number);
  /** In s: the time constant while a cell is excited. 60 ms of the tissue's own time by default. */
  readonly riseTime?: number;
  /** In s: the same once it is at rest. 30 ms of the tissue's own time by default. */
  readonly fallTime?: number;
}

/** Options of `Tissue.CreateAsync`. */
export interface ITissueOptions {
  /** The cheap `"alievPanfilov"` (default), or the human ventricle's `"tenTusscher"`. */
  readonly cell?: "alievPanfilov" | "tenTusscher";
  /** By default that with which the cell conducts as a ventricle does. In a bidomain, that within the cells. */
  readonly conductivity?: ITissueConductivity;
  /** Makes it a bidomain. */
  readonly extracellularConductivity?: ITissueConductivity;
  /** At most 32. */
  readonly stimuli?: readonly ITissueStimulusOptions[];
  /** Without it the body stays passive. */
  readonly tension?: ITissueTension;
  /** In m. The body's elements are divided to this size for the excitation. By default it resolves the front. */
  readonly elementSize?: number;
  /** The tissue's own seconds in one of the system's. 1 by default. */
  readonly timeScale?: number;
}

/** One of a tissue's `stimuli`. */
export interface ITissueStimulus {
  /** In s, or `Infinity`. A new value counts from the last pulse. */
  period: number;
  /** Gives a pulse as the next step begins, from which the period then counts. */
  fire(): void;
}

/** A tissue at one point. */
export interface ITissueSample {
  /** Across the membrane, in V. */
  readonly potential: number;
  /** In V, above its mean over the tissue. Zero in a monodomain. */
  readonly extracellularPotential: number;
  /** The tension, as a share of its peak. */
  readonly activity: number;
  /** The system's time at which the potential last rose half way to its plateau, in s. `NaN` before it has. */
  readonly activationTime: number;
}

/** Options of `Tissue.addView`. Its `range` is in V. */
export interface ITissueViewOptions extends IMappedViewOptions {
  /** From 0 to 1 (default). To see through the body, hide its own mesh too. */
  readonly opacity?: number;
}
