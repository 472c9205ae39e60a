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

/** `sumOverWorkgroup(lane, value)`: every lane must call it, and gets the same sum, added in a fixed order. */
export const workgroupSumWgsl = /* wgsl */ `
var<workgroup> partialSums: array<vec4f, WORKGROUP_SIZE>;

fn sumOverWorkgroup(lane: u32, value: vec4f) -> vec4f {
  workgroupBarrier();
  partialSums[lane] = value;
  workgroupBarrier();
  var sum = vec4f();
  for (var other = 0u; other < WORKGROUP_SIZE; other++) {
    sum += partialSums[other];
  }
  return sum;
}
`;
