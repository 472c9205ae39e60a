import { reads, writes } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { fractionWgsl, type TwoFluidFields } from "./mixture.js";

const HEIGHTS = /* wgsl */ `
// Whether a cell is mostly the first fluid, and no drop of less than a cell. One that small can cling to the lid for good.
fn isWet(cell: vec3i) -> bool {
  let around = outerFraction(cell - Y) + solidShare(cell - Y) + select(outerFraction(cell + Y), 0.0, cell.y == CELLS.y - 1);
  return outerFraction(cell) >= 0.5 && outerFraction(cell) + around >= 1.0;
}

// The topmost such cell, and the cells round it that its surface may cut.
fn columnHeight(foot: vec3i) -> f32 {
  var top = CELLS.y - 1;
  while (top >= 0 && !isWet(foot + top * Y)) {
    top--;
  }
  var height = f32(top + 1);
  for (var row = max(top - 1, 0); row <= min(top + 2, CELLS.y - 1); row++) {
    height += outerFraction(foot + row * Y) - f32(row <= top);
  }
  return height * SPACING.y;
}

fn run(index: u32) {
  if (index >= arrayLength(&points)) {
    return;
  }
  let place = periodicImage(points[index].xyz) / SPACING - 0.5;
  let low = vec3i(floor(place)) * (X + Z);
  let t = fract(place);
  let near = vec2f(columnHeight(low), columnHeight(low + X));
  let pair = mix(near, vec2f(columnHeight(low + Z), columnHeight(low + X + Z)), t.z);
  points[index].w = mix(pair.x, pair.y, t.x);
}
`;

const VOLUMES = /* wgsl */ `
fn run(index: u32) {
  var sum = 0.0;
  for (var x = 0; x < CELLS.x && i32(index) < CELLS.y * CELLS.z; x++) {
    sum += outerFraction(vec3i(x, i32(index) % CELLS.y, i32(index) / CELLS.y));
  }
  if (i32(index) < CELLS.y * CELLS.z) {
    rows[index] = sum;
  }
}
`;

const outerWgsl = wgsl({ imports: [fractionWgsl] })`
fn outerFraction(cell: vec3i) -> f32 {
  return fractionAt(cell) * (1.0 - solidShare(cell));
}
`;

/** In grid units. */
export interface SurfaceReadings {
  /** Takes four floats a point, of which three are its position, and returns them with the height of the topmost surface last. */
  readonly heightsAsync: (points: Float32Array) => Promise<Float32Array>;
  /** Of the first fluid outside the solids. */
  readonly volumeAsync: () => Promise<number>;
}

export function createSurfaceReadings({ fields, fraction, solids }: TwoFluidFields): SurfaceReadings {
  const { gpu, grid } = fields;
  const rowCount = grid.cells[1] * grid.cells[2];
  const points = gpu.buffer("surface probes", 16);
  const rows = gpu.buffer("volumes of the rows", 4 * rowCount);
  const given = { fraction: reads(fraction, "f32"), ...solids.solidity };
  const shared = { isRare: true, imports: [gridWgsl(grid), outerWgsl] };
  const findHeights = gpu.kernel({
    ...shared,
    label: "surface heights",
    bindings: { ...given, points: writes(points, "vec4f") },
    code: HEIGHTS,
  });
  const sumRows = gpu.kernel({
    ...shared,
    label: "sum the volume",
    bindings: { ...given, rows: writes(rows, "f32") },
    code: VOLUMES,
  });
  return {
    heightsAsync(positions) {
      points.reserve(positions.byteLength);
      points.write(positions);
      findHeights.dispatch(positions.length / 4);
      return points.readAsync(positions.byteLength);
    },
    async volumeAsync() {
      sumRows.dispatch(rowCount);
      return (await rows.readAsync()).reduce((sum, volume) => sum + volume, 0);
    },
  };
}
