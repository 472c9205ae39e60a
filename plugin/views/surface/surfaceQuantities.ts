import type { WgslModule } from "../../../src/gpu/module.js";
import { stressStruct } from "../../../src/loads/surface/records.js";
import { MAGNITUDE_COLORS, SIGNED_COLORS } from "../colorMaps.js";
import type { Measure } from "../measure.js";

export interface SurfaceQuantity extends Measure {
  /** The level of the colour map that stands for calm fluid. */
  readonly anchor: number;
  /** Defines `valueOf(stress)`, and `calmValue(mean)`, which is shown at the anchor. */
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
    anchor: 0.5,
    wgsl: {
      imports: [stressStruct],
      code: /* wgsl */ `
fn valueOf(stress: Stress) -> f32 {
  return stress.pressure;
}

fn calmValue(mean: f32) -> f32 {
  return mean;
}`,
    },
    leastReach: (speed, viscosity) => 0.01 * speed * (speed + viscosity),
  },
  shear: {
    title: "Wall shear",
    unit: "Pa",
    colors: MAGNITUDE_COLORS,
    anchor: 0,
    wgsl: {
      imports: [stressStruct],
      code: /* wgsl */ `
fn valueOf(stress: Stress) -> f32 {
  return length(stress.shear);
}

fn calmValue(mean: f32) -> f32 {
  return 0.0;
}`,
    },
    leastReach: (speed, viscosity) => 0.01 * speed * viscosity,
  },
} as const satisfies Record<string, SurfaceQuantity>;
