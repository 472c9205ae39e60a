import { readsField } from "../../gpu/field.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, highestCellWgsl, type TwoFluidFields } from "./mixture.js";

const squeezeWgsl = wgsl({ imports: [cellOfWgsl, highestCellWgsl] })`
// Of the fixed point, in which the sum is exact.
fn squeezeUnit() -> f32 {
  return stage.slipLimit / 0x1p20f;
}

fn squeezeAt(cell: vec3i) -> f32 {
  if (!hasOwner(cell) || any(filmAxes(cell))) {
    return 0.0;
  }
  var divergence = 0.0;
  var closed = 1.0;
  // Of the wall across the cell from a face of the box. A hollow in it would otherwise be a sealed piston.
  var facing = 0.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    for (var side = 0; side < 2; side++) {
      let node = cell + side * axisVector(axis);
      var speed = predicted(nodeIndex(axis, node));
      if (!isOnBox(axis, node)) {
        speed = wallVelocity(axis, node, select(cell, node, hasOwner(node))).x;
        closed = min(closed, closedShare(axis, node));
      } else {
        facing = max(facing, closedShare(axis, cell + (1 - side) * axisVector(axis)));
      }
      divergence += f32(2 * side - 1) * speed / SPACING[axis];
    }
  }
  return round(clamp(divergence, -stage.slipLimit, stage.slipLimit) * max(max(closed, facing), closedShareOf(solidity(cell))) / squeezeUnit());
}

// A cell's share in making up for it: the top layer's, where that is clear of the bodies.
fn ventWeight(cell: vec3i) -> i32 {
  return select(0, select(1024, 1, hasOwner(cell)), cell[verticalAxis()] == highestCell()[verticalAxis()]);
}
`;

const SUM = /* wgsl */ `
fn run(index: u32) {
  let cell = cellOf(index);
  if (index < CELL_COUNT && (hasOwner(cell) || ventWeight(cell) > 0)) {
    let squeeze = squeezeAt(cell);
    atomicAdd(&sums[0], i32(squeeze));
    atomicAdd(&sums[1], ventWeight(cell));
    // The next sweeps will do this to the volume.
    addExcess(f32(fraction[index] > 0.5) * stage.span * squeeze * squeezeUnit());
  }
}
`;

const excuse = (sign: string): string => /* wgsl */ `
fn run(index: u32) {
  if (index < CELL_COUNT) {
    let cell = cellOf(index);
    sources[index] ${sign}= squeezeUnit() * (squeezeAt(cell) - f32(ventWeight(cell)) * f32(sums[0]) / f32(sums[1]));
  }
}
`;

/**
 * The walls' own velocity has divergence where they meet each other or the box, and where a body swells. Only the last gap between
 * them could answer it, with a pressure that would stop any body dead. So the projections leave it, and the air at the top of the
 * box makes up the volume. A dynamic body's film on the box is open, and answers for itself.
 */
export class Squeeze {
  private readonly sums: GpuBuffer;
  private readonly kernels: Record<"sum" | "add" | "subtract", Kernel>;

  /** @param negatives - holds −∇·u*, while `fields.potential` holds ∇·u* */
  public constructor(
    private readonly shared: TwoFluidFields,
    negatives: GpuBuffer,
  ) {
    const { fields, mixture, solids, balance, fraction } = shared;
    const { gpu, grid } = fields;
    const sums = (this.sums = gpu.buffer("squeeze and vent", 8));
    const given = {
      stage: fields.stages.current,
      mixture,
      ...solids.motion,
      ...readsField("predicted", fields.predicted, "f32"),
    };
    const imports = [gridWgsl(grid), squeezeWgsl];
    const excusing = (sources: GpuBuffer, sign: string): Kernel =>
      gpu.kernel({
        label: "leave the squeeze",
        bindings: { ...given, sums: reads(sums, "i32"), sources: writes(sources, "f32") },
        imports,
        code: excuse(sign),
      });
    this.kernels = {
      sum: gpu.kernel({
        label: "sum the squeeze",
        bindings: {
          ...given,
          ...balance.bindings,
          fraction: reads(fraction, "f32"),
          sums: writes(sums, "atomic<i32>"),
        },
        imports,
        code: SUM,
      }),
      add: excusing(negatives, "+"),
      subtract: excusing(fields.potential, "-"),
    };
  }

  /** Finds it, and takes it out of the sources of the iterative solve. */
  public leaveOutOfIterations(): void {
    this.sums.clear();
    this.kernels.sum.dispatch(this.count);
    this.kernels.add.dispatch(this.count);
  }

  public leaveOutOfDirectSolve(): void {
    this.kernels.subtract.dispatch(this.count);
  }

  private get count(): number {
    return this.shared.solids.pointCount && this.shared.fields.grid.cellCount;
  }
}
