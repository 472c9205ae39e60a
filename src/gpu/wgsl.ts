import { wgsl } from "./module.js";

/** A WGSL `f32` literal. */
export function float(value: number): string {
  return `${Math.fround(value).toExponential(8)}f`;
}

/** A WGSL `vec3f` literal. */
export function vec3f(values: readonly number[]): string {
  return `vec3f(${values.map(float).join(", ")})`;
}

/** Repeats a statement for each index, where a loop would leave a small array out of the registers. */
export function unroll(count: number, statement: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => statement(index)).join("\n");
}

/** Invocations in a workgroup: within compatibility mode's limit, and two whole warps on hardware. */
export const WORKGROUP_SIZE = 64;

/** `sumOverWorkgroup(lane, value)` and `maxOverWorkgroup`: every lane must call them, and gets the same result, found in a fixed order. */
export const workgroupSumWgsl = wgsl()`
const LANE_ROW = ${Math.sqrt(WORKGROUP_SIZE)}u;

var<workgroup> laneValues: array<vec4f, WORKGROUP_SIZE>;
var<workgroup> rowValues: array<vec4f, LANE_ROW>;

fn combined(a: vec4f, b: vec4f, isMax: bool) -> vec4f {
  return select(a + b, max(a, b), isMax);
}

fn reduceOverWorkgroup(lane: u32, value: vec4f, isMax: bool) -> vec4f {
  laneValues[lane] = value;
  workgroupBarrier();
  if (lane < LANE_ROW) {
    var row = laneValues[lane];
    for (var other = lane + LANE_ROW; other < WORKGROUP_SIZE; other += LANE_ROW) {
      row = combined(row, laneValues[other], isMax);
    }
    rowValues[lane] = row;
  }
  workgroupBarrier();
  var result = rowValues[0];
  for (var row = 1u; row < LANE_ROW; row++) {
    result = combined(result, rowValues[row], isMax);
  }
  return result;
}

fn sumOverWorkgroup(lane: u32, value: vec4f) -> vec4f {
  return reduceOverWorkgroup(lane, value, false);
}

fn maxOverWorkgroup(lane: u32, value: vec4f) -> vec4f {
  return reduceOverWorkgroup(lane, value, true);
}
`;
