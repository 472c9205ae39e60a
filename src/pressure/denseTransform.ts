import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Bindable } from "../gpu/kernel.js";
import { unroll } from "../gpu/wgsl.js";
import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";

/** An invocation sums this many outputs, in two `vec4f`s of coefficients, for two lines of quads. */
const OUTPUTS = 8;

/**
 * Multiplies every line along y or z by a matrix. It serves an axis that has no fast transform.
 *
 * @param fields - the pass reads the first and writes the second, and then they swap places
 */
export function createDenseTransform(
  gpu: GpuContext,
  grid: Grid,
  axis: number,
  entry: (output: number, input: number) => number,
  fields: [Bindable, Bindable],
): () => void {
  const length = grid.cells[axis];
  const blocks = Math.ceil(length / OUTPUTS);
  const lines = grid.quadCount / length;
  const pairs = Math.ceil(lines / 2);
  const label = `dense transform along ${"xyz"[axis]}`;
  const matrix = gpu.buffer(label, 4 * OUTPUTS * blocks * length, () =>
    Float32Array.from({ length: OUTPUTS * blocks * length }, (_, at) => {
      const output = OUTPUTS * Math.floor(at / (OUTPUTS * length)) + (at % OUTPUTS);
      return output < length ? entry(output, Math.floor(at / OUTPUTS) % length) : 0;
    }),
  );
  const kernel = gpu.kernel({
    label,
    bindings: {
      source: reads(fields[0], "vec4f"),
      destination: writes(fields[1], "vec4f"),
      matrix: reads(matrix, "mat2x4f"),
    },
    code: /* wgsl */ `
const LENGTH = ${length}u;
const LINES = ${lines}u;
const PAIRS = ${pairs}u;
const STRIDE = ${(grid.cells[0] / CELLS_PER_QUAD) * (axis === 2 ? grid.cells[1] : 1)}u;

fn lineStart(line: u32) -> u32 {
  return line % STRIDE + line / STRIDE * (STRIDE * LENGTH);
}

fn store(starts: vec2u, output: u32, sums: mat2x4f) {
  if (output < LENGTH) {
    destination[starts.x + STRIDE * output] = sums[0];
    destination[starts.y + STRIDE * output] = sums[1];
  }
}

fn run(index: u32) {
  let block = index / PAIRS;
  if (block >= ${blocks}u) {
    return;
  }
  // With an odd count of lines, the last pair is one line twice.
  let starts = vec2u(lineStart(index % PAIRS), lineStart(select(index % PAIRS, index % PAIRS + PAIRS, index % PAIRS + PAIRS < LINES)));
  ${unroll(OUTPUTS, (k) => `var sums${k} = mat2x4f();`)}
  for (var input = 0u; input < LENGTH; input++) {
    let values = mat2x4f(source[starts.x + STRIDE * input], source[starts.y + STRIDE * input]);
    let coefficients = matrix[block * LENGTH + input];
    ${unroll(OUTPUTS, (k) => `sums${k} += values * coefficients[${k >> 2}][${k & 3}];`)}
  }
  ${unroll(OUTPUTS, (k) => `store(starts, ${OUTPUTS}u * block + ${k}u, sums${k});`)}
}
`,
  });
  fields.reverse();
  return () => kernel.dispatch(pairs * blocks);
}
