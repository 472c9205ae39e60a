import { readsField, writesField, type Banks } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Bindings, type Kernel } from "../gpu/kernel.js";
import { wgsl, type WgslModule } from "../gpu/module.js";
import { CELLS_PER_QUAD, triple, type Grid } from "../grid/grid.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { FieldSet } from "../step/fieldSet.js";

/** As wide as a quad. A marker's stencils span four cells, and so at most two blocks, on each axis. */
const BLOCK_SIDE = CELLS_PER_QUAD;

/** The forcing's sums are in fixed point. One may reach 32 times the slip limit, or 32,768 markers. */
export const sumScalesWgsl = wgsl({ needs: ["stage"] })`
const CROWDING_SCALE = 0x1p16f;

fn slipScale() -> f32 {
  return 0x1p26f / stage.slipLimit;
}
`;

const blocksWgsl = wgsl({ needs: ["grid"] })`
const BLOCK_SIDE = ${BLOCK_SIDE};
// The last block on an axis also takes the cells that are left over.
const BLOCKS = max(CELLS / BLOCK_SIDE, vec3i(1));

fn blockOf(cell: vec3i) -> vec3i {
  return min(insideCell(cell) / BLOCK_SIDE, BLOCKS - 1);
}

fn blockIndex(block: vec3i) -> i32 {
  return dot(block, vec3i(1, BLOCKS.x, BLOCKS.x * BLOCKS.y));
}
`;

/** `markBlocks(halfCell)`: notes the blocks that the stencils of a marker in that half cell reach. */
export const markBlocksWgsl = wgsl({ imports: [blocksWgsl], needs: ["reached"] })`
fn markBlocks(halfCell: vec3i) {
  let low = blockOf((halfCell >> vec3u(1)) - 1);
  let high = blockOf(((halfCell + 1) >> vec3u(1)) + 1);
  let counts = 1 + vec3i(low != high);
  for (var corner = 0; corner < counts.x * counts.y * counts.z; corner++) {
    // Each count is 1 or 2, so each axis takes one bit of the corner, or none.
    let bits = vec3i(corner) >> vec3u(0, u32(counts.x - 1), u32(counts.x + counts.y - 2));
    atomicStore(&reached[blockIndex(select(low, high, (bits & vec3i(1)) == vec3i(1)))], 1u);
  }
}
`;

/** An invocation climbs one layer of a block, and calls `visit(cell)` for each quad if the block is reached. */
const eachQuadWgsl = wgsl({ imports: [blocksWgsl], needs: ["reached"] })`
fn run(index: u32) {
  let row = i32(index) / BLOCKS.x;
  let foot = vec3i(BLOCK_SIDE * (i32(index) % BLOCKS.x), BLOCK_SIDE * (row % BLOCKS.y), row / BLOCKS.y);
  if (foot.z >= CELLS.z || reached[blockIndex(blockOf(foot))] == 0u) {
    return;
  }
  let top = select(foot.y + BLOCK_SIDE, CELLS.y, row % BLOCKS.y == BLOCKS.y - 1);
  for (var cell = foot; cell.y < top; cell.y++) {
    visit(cell);
  }
}
`;

const clearWgsl = wgsl({ needs: ["stage", "sums", "crowds"] })`
fn visit(cell: vec3i) {
  for (var component = 0; component < DIMENSIONS; component++) {
    setSums(nodeQuad(component, cell), vec4f());
  }
  if (stage.findsCrowding == 1u) {
    setCrowds(nodeQuad(DIMENSIONS, cell), vec4f());
  }
}
`;

const applyWgsl = wgsl({ imports: [sumScalesWgsl], needs: ["sums", "predicted"] })`
fn visit(cell: vec3i) {
  for (var component = 0; component < DIMENSIONS; component++) {
    let quad = nodeQuad(component, cell);
    let sum = sums(quad);
    if (any(sum != vec4i())) {
      setPredicted(quad, predicted(quad) + vec4f(sum) / slipScale());
    }
  }
}
`;

const countBlocks = ({ cells }: Grid): number[] =>
  triple((axis) => Math.max(1, Math.floor(cells[axis] / BLOCK_SIDE)));

/**
 * The sums into which markers spread, and the blocks of cells in which they do. About a dozen markers reach each node,
 * so the sums are cleared and applied block by block, and not by the markers.
 */
export class ForcingSums {
  /** The sums of the velocity's components, in the velocity's memory. */
  public readonly sums: Banks;
  /** That of the crowding lies in the potential, and is indexed as one more component. */
  public readonly crowds: Banks;
  /** Binds `reached`, for `markBlocksWgsl`. */
  public readonly marking: Bindings;
  private readonly reached: GpuBuffer;
  private readonly kernels: Record<"clear" | "apply", Kernel>;
  private readonly layerCount: number;

  public constructor({ gpu, grid, stages, velocity, predicted, potential }: FieldSet) {
    const blocks = countBlocks(grid);
    this.layerCount = blocks[0] * blocks[1] * grid.cells[2];
    this.reached = gpu.buffer("reached blocks", 4 * blocks[0] * blocks[1] * blocks[2]);
    this.marking = { reached: writes(this.reached, "atomic<u32>") };
    this.sums = velocity.scratch;
    this.crowds = { banks: [{ buffer: potential.scratch, first: grid.dimensions * grid.componentLength }] };
    const kernel = (label: string, visit: WgslModule, bindings: Bindings): Kernel =>
      gpu.kernel({
        label,
        bindings: { stage: stages.current, reached: reads(this.reached, "u32"), ...bindings },
        imports: [gridWgsl(grid), visit, eachQuadWgsl],
      });
    this.kernels = {
      clear: kernel("clear forcing", clearWgsl, {
        ...writesField("sums", this.sums, "vec4f"),
        ...writesField("crowds", this.crowds, "vec4f"),
      }),
      apply: kernel("apply forcing", applyWgsl, {
        ...readsField("sums", this.sums, "vec4i"),
        ...writesField("predicted", predicted, "vec4f"),
      }),
    };
  }

  /** A block that markers have left stays marked until the next tick. Its sums are zero, and change nothing. */
  public beginTick(): void {
    this.reached.clear();
  }

  /** Zeroes the sums in the marked blocks. */
  public clear(): void {
    this.kernels.clear.dispatch(this.layerCount);
  }

  /** Adds them to the prediction. */
  public apply(): void {
    this.kernels.apply.dispatch(this.layerCount);
  }
}
