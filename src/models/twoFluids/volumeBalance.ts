import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { writes, type Binding, type Bindings, type Kernel } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { Struct } from "../../gpu/struct.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { Keeper } from "../../state/keeper.js";
import type { FieldSet } from "../../step/fieldSet.js";

/** Volumes in cells, in fixed point. The sums wrap round, which their differences survive. */
const balanceStruct = new Struct("VolumeBalance", {
  /** What the first fluid outside the solids has gained, other than through the box's faces and from sources. */
  excess: "atomic<u32>",
  /** The first fluid inside the solids, in this substep and in the last. */
  inner: "atomic<u32>",
  lastInner: "u32",
  /** Σ c(1 − c) outside the solids, over `WEIGHT_UNIT`. */
  weight: "atomic<u32>",
  /** The λ of the next substep's c ← c − λc(1 − c). */
  repayment: "f32",
});

const balanceWgsl = wgsl({ imports: [balanceStruct] })`
const VOLUME_SCALE = 65536.0;
const WEIGHT_UNIT = 16.0;

fn fixedVolume(volume: f32) -> u32 {
  return bitcast<u32>(i32(round(VOLUME_SCALE * volume)));
}

// A short substep adds less than the fixed point's unit. So the rounding is dithered, by a hash of the volume itself, and has no bias.
fn addExcess(volume: f32) {
  let dither = f32((bitcast<u32>(abs(volume)) * 2654435769u) >> 16u) / 65536.0 - 0.5;
  let units = fixedVolume(volume + sign(volume) * dither / VOLUME_SCALE);
  if (units != 0u) {
    atomicAdd(&balance[0].excess, units);
  }
}
`;

const SETTLE = /* wgsl */ `
// The share of the excess that a substep takes back, and the largest λ.
const RATE = 0.9;
const LARGEST_REPAYMENT = 0.5;
// A few cut cells must not take it all. This is the weight of a level surface whose cells are 2% full.
const LEAST_WEIGHT = 0.02 * f32(CELLS.x * CELLS.z);

fn run(index: u32) {
  if (index > 0u) {
    return;
  }
  let inner = atomicExchange(&balance[0].inner, 0u);
  let gained = atomicLoad(&balance[0].excess) - (inner - balance[0].lastInner);
  let excess = select(gained, 0u, mixture.forgetsExcess == 1u);
  let weight = f32(atomicExchange(&balance[0].weight, 0u)) * (WEIGHT_UNIT / VOLUME_SCALE);
  atomicStore(&balance[0].excess, excess);
  balance[0].lastInner = inner;
  let wanted = RATE * f32(bitcast<i32>(excess)) / (VOLUME_SCALE * (weight + LEAST_WEIGHT));
  balance[0].repayment = clamp(wanted, -LARGEST_REPAYMENT, LARGEST_REPAYMENT);
}
`;

/**
 * The sweeps conserve volume, but three things do not: the fraction that is extended into the bodies, `snapped`, and the limit on a splash
 * that outruns the substep. What they add is summed on the GPU, and taken back by moving the whole interface a little.
 */
export class VolumeBalance {
  /** Declares `addExcess(volume)` and `fixedVolume`. */
  public readonly bindings: Bindings;
  private readonly buffer: GpuBuffer;
  private readonly kernel: Kernel;

  public constructor({ gpu, grid }: FieldSet, mixture: Binding) {
    this.buffer = gpu.buffer("volume balance", balanceStruct.bytes);
    this.bindings = { balance: { ...writes(this.buffer, balanceStruct), imports: [balanceWgsl] } };
    this.kernel = gpu.kernel({
      label: "settle the volume",
      bindings: { mixture, ...this.bindings },
      imports: [gridWgsl(grid)],
      code: SETTLE,
    });
  }

  /** Runs once a substep's sums are complete. */
  public settle(): void {
    this.kernel.dispatch(1);
  }

  public clear(): void {
    this.buffer.clear();
  }

  public keep(state: Keeper): void {
    const saved = { excess: "excess", lastInner: "inner", repayment: "repayment" };
    state.records("volumeBalance", this.buffer, balanceStruct, 1, saved);
  }
}
