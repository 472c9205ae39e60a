import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { stressStruct } from "../../../src/loads/surface/records.js";
import { MAGNITUDE_COLORS, SIGNED_COLORS } from "../colorMaps.js";
import type { Measure } from "../colorScale.js";

export interface SurfaceQuantity extends Measure {
  /** The level of the colour map, from 0 to 1, at which the reference value is shown. */
  readonly referenceLevel: number;
  /** Defines `valueOf(stress)`, and `referenceValue(mean)`, the reference value for a mean of the values, and `tractionOf(stress, zero)`. */
  readonly wgsl: WgslModule;
  /** The least reach of the scale, so that rounding error stays dark. All in grid units and seconds. */
  leastReach(speed: number, viscosity: number): number;
}

/** What the surface view can show. */
export const SURFACE_QUANTITIES = {
  pressure: {
    title: "Surface pressure",
    unit: "Pa",
    isPressure: true,
    colors: SIGNED_COLORS,
    referenceLevel: 0.5,
    wgsl: wgsl({ imports: [stressStruct] })`
fn valueOf(stress: Stress) -> f32 {
  return stress.pressure;
}

fn referenceValue(mean: f32) -> f32 {
  return mean;
}

fn tractionOf(stress: Stress, zero: f32) -> vec3f {
  return (zero - stress.pressure) * stress.normal;
}`,
    leastReach: (speed, viscosity) => 0.01 * speed * (speed + viscosity),
  },
  shear: {
    title: "Wall shear",
    unit: "Pa",
    colors: MAGNITUDE_COLORS,
    referenceLevel: 0,
    wgsl: wgsl({ imports: [stressStruct] })`
fn valueOf(stress: Stress) -> f32 {
  return length(stress.shear);
}

fn referenceValue(mean: f32) -> f32 {
  return 0.0;
}

fn tractionOf(stress: Stress, zero: f32) -> vec3f {
  return stress.shear;
}`,
    leastReach: (speed, viscosity) => 0.01 * speed * viscosity,
  },
} as const satisfies Record<string, SurfaceQuantity>;
