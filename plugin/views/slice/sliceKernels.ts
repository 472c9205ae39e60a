import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid, Triple } from "../../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { GIVEN_RANGE } from "../colorScale.js";
import type { Plane } from "../plane.js";
import type { Quantity } from "./quantities.js";

/** `speed` is in grid units a second. `memory` is the part of the last range's width that may remain. */
export const RangeUpdate = new Struct("RangeUpdate", { ...GIVEN_RANGE, speed: "f32", memory: "f32" });

/** The values that the colour map spans, in grid units and seconds. */
export const SliceRange = new Struct("SliceRange", { low: "f32", width: "f32" });

export const countSamples = ({ corners }: Plane): number => corners[0] * corners[1];

/** The samples lie in their texture end to end, in rows of this many, since a plane may be wider than a texture can be. */
export const TEXEL_ROW = 2048;

export const foldTexels = (plane: Plane): Triple => [
  TEXEL_ROW,
  Math.ceil(countSamples(plane) / TEXEL_ROW),
  1,
];

/** `cornerPosition(index)`: a corner of the cells that the plane cuts. `U` and `V` are the plane's axes. */
const cornersWgsl = (grid: Grid, plane: Plane): WgslModule => wgsl({
  imports: [gridWgsl(grid)],
  needs: ["planeOffset"],
})`
const U = ${plane.axes[0]};
const V = ${plane.axes[1]};
const ROW = ${plane.corners[0]}u;
const COUNT = ${countSamples(plane)}u;

fn cornerPosition(index: u32) -> vec3f {
  var corner = vec3f();
  corner[U] = f32(index % ROW);
  corner[V] = f32(index / ROW);
  var position = positionOf(corner);
  position[${plane.normal}] = planeOffset;
  return position;
}
`;

/** Fills `samples` with the quantity. */
export const sampleKernelWgsl = (grid: Grid, plane: Plane, quantity: Quantity): WgslModule => wgsl({
  imports: [cornersWgsl(grid, plane), quantity.valueWgsl],
})`
fn run(index: u32) {
  if (index < COUNT) {
    samples[index] = valueAt(cornerPosition(index));
  }
}
`;

/** A texel has the level as the sum of two half floats, since one would make contours waver, and the flow's direction in the plane. */
export const texelKernelWgsl = (grid: Grid, plane: Plane): WgslModule => wgsl({
  imports: [cornersWgsl(grid, plane), velocityAtWgsl],
})`
fn run(index: u32) {
  if (index < COUNT) {
    let level = (samples[index] - range.low) / range.width;
    let coarse = round(256.0 * level) / 256.0;
    let flow = velocityAt(cornerPosition(index)) / max(update.speed, 1e-20);
    setTexel(vec3i(vec3u(index % ${TEXEL_ROW}u, index / ${TEXEL_ROW}u, 0u)), vec4f(coarse, level - coarse, flow[U], flow[V]));
  }
}
`;

/** One workgroup sets `range[0]`. It widens at once, and narrows slowly. */
export function rangeKernelWgsl(plane: Plane, quantity: Quantity): WgslModule {
  return wgsl({ imports: [quantity.rangeWgsl] })`
struct Statistics { lowest: f32, highest: f32, mean: f32, deviation: f32 }

const COUNT = ${countSamples(plane)}u;
const LEAST_WIDTH = 1e-20;
// The level that stays put when the range is wider than wanted.
const REFERENCE_LEVEL = ${float(quantity.referenceLevel)};

// Lowest, highest, sum and sum of squares.
var<workgroup> partials: array<vec4f, WORKGROUP_SIZE>;

fn merged(a: vec4f, b: vec4f) -> vec4f {
  return vec4f(min(a.x, b.x), max(a.y, b.y), a.zw + b.zw);
}

fn run(group: u32, lane: u32) {
  // Measuring from one sample keeps a large constant in the pressure out of the squares.
  let datum = samples[0];
  var totals = vec4f();
  for (var index = lane; index < COUNT; index += WORKGROUP_SIZE) {
    let value = samples[index] - datum;
    totals = merged(totals, vec4f(value, value, value, value * value));
  }
  partials[lane] = totals;
  workgroupBarrier();
  if (lane > 0u) {
    return;
  }
  for (var other = 1u; other < WORKGROUP_SIZE; other++) {
    totals = merged(totals, partials[other]);
  }
  let moments = totals.zw / f32(COUNT);
  let deviation = sqrt(max(moments.y - moments.x * moments.x, 0.0));
  let wanted = wantedRange(Statistics(datum + totals.x, datum + totals.y, datum + moments.x, deviation), update.speed);
  let width = max(max(wanted.y - wanted.x, update.memory * range[0].width), LEAST_WIDTH);
  range[0] = SliceRange(mix(wanted.x, wanted.y, REFERENCE_LEVEL) - REFERENCE_LEVEL * width, width);
  if (update.hasRange == 1u) {
    range[0] = SliceRange(update.givenRange.x, update.givenRange.y - update.givenRange.x);
  }
}
`;
}
