import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { scalarAtWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { MAGNITUDE_COLORS, SIGNED_COLORS } from "../colorMaps.js";
import type { Measure } from "../colorScale.js";

export interface Quantity extends Measure {
  /** The level of the colour map, from 0 to 1, that stands for zero, or for the mean pressure. */
  readonly referenceLevel: number;
  /** Defines `valueAt(position)`, in grid units and seconds. `U` and `V` are the plane's axes. */
  readonly valueWgsl: WgslModule;
  /** Defines `wantedRange(statistics, speed)`: the values at the two ends of the colour map. */
  readonly rangeWgsl: WgslModule;
}

/** A signed range leaves out the peaks on a body's surface, which would turn the wake dark. */
const halfRangeWgsl = wgsl()`
const DEVIATIONS_SHOWN = 3.0;

fn halfRangeAbout(middle: f32, statistics: Statistics) -> f32 {
  let farthest = max(statistics.highest - middle, middle - statistics.lowest);
  return min(farthest, DEVIATIONS_SHOWN * length(vec2f(statistics.deviation, statistics.mean - middle)));
}
`;

const aboutZeroWgsl = wgsl({ imports: [halfRangeWgsl] })`
fn wantedRange(statistics: Statistics, speed: f32) -> vec2f {
  let halfRange = max(halfRangeAbout(0.0, statistics), 0.005 * speed);
  return vec2f(-halfRange, halfRange);
}`;

function component(axis: number): Quantity {
  return {
    title: `Velocity along ${"xyz"[axis]}`,
    unit: "m/s",
    colors: SIGNED_COLORS,
    referenceLevel: 0.5,
    valueWgsl: wgsl({ imports: [velocityAtWgsl] })`
fn valueAt(position: vec3f) -> f32 {
  return velocityAt(position)[${axis}];
}`,
    rangeWgsl: aboutZeroWgsl,
  };
}

/** What a slice can show. Each range has a floor that follows the speed, so that rounding error stays dark. */
export const QUANTITIES = {
  speed: {
    title: "Speed",
    unit: "m/s",
    colors: MAGNITUDE_COLORS,
    referenceLevel: 0,
    valueWgsl: wgsl({ imports: [velocityAtWgsl] })`
fn valueAt(position: vec3f) -> f32 {
  return length(velocityAt(position));
}`,
    rangeWgsl: wgsl()`
fn wantedRange(statistics: Statistics, speed: f32) -> vec2f {
  return vec2f(0.0, max(statistics.highest, 0.01 * speed));
}`,
  },
  pressure: {
    title: "Pressure",
    unit: "Pa",
    isPressure: true,
    colors: SIGNED_COLORS,
    referenceLevel: 0.5,
    valueWgsl: wgsl({ imports: [scalarAtWgsl("pressure")] })`
fn valueAt(position: vec3f) -> f32 {
  return pressureAt(position);
}`,
    rangeWgsl: wgsl({ imports: [halfRangeWgsl] })`
fn wantedRange(statistics: Statistics, speed: f32) -> vec2f {
  let halfRange = max(halfRangeAbout(statistics.mean, statistics), 0.01 * speed * speed);
  return statistics.mean + vec2f(-halfRange, halfRange);
}`,
  },
  vorticity: {
    title: "Vorticity",
    unit: "1/s",
    colors: SIGNED_COLORS,
    referenceLevel: 0.5,
    valueWgsl: wgsl({ imports: [velocityAtWgsl] })`
fn derivative(component: i32, axis: i32, position: vec3f) -> f32 {
  let widths = cellWidths(vec3i(cellCoordinates(position)));
  let halfCell = 0.5 * widths * vec3f(axisVector(axis));
  return (componentAt(component, position + halfCell) - componentAt(component, position - halfCell)) / widths[axis];
}

fn valueAt(position: vec3f) -> f32 {
  return derivative(V, U, position) - derivative(U, V, position);
}`,
    rangeWgsl: aboutZeroWgsl,
  },
  velocityX: component(0),
  velocityY: component(1),
  velocityZ: component(2),
} as const satisfies Record<string, Quantity>;
