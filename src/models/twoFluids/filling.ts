import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../../gpu/kernel.js";
import { Struct } from "../../gpu/struct.js";
import { WORKGROUP_SIZE } from "../../gpu/wgsl.js";
import type { TwoFluidFields } from "./mixture.js";

const fillStruct = new Struct("Fill", {
  /** The index of a cell, plus one. The records past the last have zero. */
  cell: "u32",
  /** The least fraction that it is to have, or a negative number to empty it. */
  share: "f32",
});

/** Sets the fraction in some cells, in every substep of one tick: a tap fills them, and a hull that is launched empties them. */
export class Filling {
  private count = 0;
  private readonly buffer: GpuBuffer;
  private readonly kernel: Kernel;

  public constructor({ fields: { gpu }, fraction }: TwoFluidFields) {
    this.buffer = gpu.buffer("filled cells", fillStruct.bytes);
    this.kernel = gpu.kernel({
      label: "fill cells",
      isRare: true,
      bindings: { fills: reads(this.buffer, fillStruct), fraction: writes(fraction, "f32") },
      code: /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&fills) && fills[index].cell > 0u) {
    let fill = fills[index];
    fraction[fill.cell - 1u] = select(max(fraction[fill.cell - 1u], fill.share), 0.0, fill.share < 0.0);
  }
}
`,
    });
  }

  /** Takes the `share` of each cell, by its index, for the coming tick. */
  public set(shares: ReadonlyMap<number, number>): void {
    this.count = shares.size;
    if (this.count > 0) {
      const fills = [...shares].map(([cell, share]) => ({ cell: cell + 1, share }));
      const padding = Array.from({ length: WORKGROUP_SIZE }, () => ({}));
      this.buffer.upload(fillStruct, [...fills, ...padding]);
    }
  }

  public apply(): void {
    this.kernel.dispatch(this.count);
  }
}
