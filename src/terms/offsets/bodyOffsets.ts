import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes, type Bindings, type Kernel } from "../../gpu/kernel.js";
import type { WgslModule } from "../../gpu/module.js";
import { bodyStruct, type BodyTable } from "../../immersed/bodyTable.js";
import type { Keeper } from "../../state/keeper.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { Term } from "../../step/term.js";
import { advanceWgsl, applyWgsl, correctWgsl, framesWgsl } from "./offsetWgsl.js";
import {
  memoryStruct,
  MOST_LATE_TICKS,
  offsetStruct,
  partStruct,
  swimmerStruct,
  type SwimmerRecord,
} from "./records.js";

const ERROR_BYTES = 32 * MOST_LATE_TICKS;

/**
 * Havok gets a swimmer's loads some frames late, and meanwhile moves it by a prediction. The GPU has those loads a tick
 * later, so it adds the rigid motion that the prediction has missed, and the fluid meets the swimmer as it would with
 * no latency. docs/method.md has the equations.
 */
export class BodyOffsets implements Term {
  private readonly buffers: Record<"swimmers" | "parts" | "memories" | "errors", GpuBuffer>;
  private readonly kernels: Record<"advance" | "apply" | "correct", Kernel>;
  private next: readonly SwimmerRecord[] = [];
  private counts = { swimmers: 0, parts: 0 };

  public constructor(
    private readonly fields: FieldSet,
    private readonly table: BodyTable,
  ) {
    const { gpu, stages, report } = fields;
    const buffers = (this.buffers = {
      swimmers: gpu.buffer("swimmers", swimmerStruct.bytes),
      parts: gpu.buffer("parts of swimmers", partStruct.bytes),
      memories: gpu.buffer("offsets", memoryStruct.bytes),
      errors: gpu.buffer("late errors", 32),
    });
    const swimmers = reads(buffers.swimmers, swimmerStruct);
    const memories = writes(buffers.memories, memoryStruct);
    fields.offsets = { swimmers, memories: { ...memories, imports: [...memories.imports, framesWgsl] } };
    const kernel = (label: string, pass: WgslModule, bindings: Bindings): Kernel =>
      gpu.kernel({
        label,
        isRare: true,
        bindings: { stage: stages.current, swimmers, memories, ...bindings },
        imports: [pass],
      });
    const [parts, errors] = [reads(buffers.parts, partStruct), writes(buffers.errors, "mat2x3f")];
    this.kernels = {
      advance: kernel("advance offsets", advanceWgsl, { errors }),
      apply: kernel("apply offsets", applyWgsl, {
        ...fields.offsets,
        parts,
        bodies: writes(table.bodies, bodyStruct),
      }),
      correct: kernel("correct offsets", correctWgsl, {
        parts,
        errors,
        report: writes(report.buffer, "vec4f"),
      }),
    };
  }

  /** Makes room for some swimmers. Returns whether it still remembers those of the last tick. */
  public reserve(count: number): boolean {
    const { memories, errors } = this.buffers;
    const hasRoom = errors.bytes >= ERROR_BYTES * count;
    if (!hasRoom) {
      memories.replace(2 * memoryStruct.bytes * count);
      errors.replace(2 * ERROR_BYTES * count);
    }
    return hasRoom;
  }

  /** Takes the swimmers of the next tick. One whose `age` is over 0 must have kept its place in the list. */
  public set(swimmers: readonly SwimmerRecord[]): void {
    this.next = swimmers;
  }

  public beginTick(): void {
    const { next, buffers, counts: last } = this;
    const parts = next.flatMap((one, swimmer) => one.parts.map((part) => ({ ...part, swimmer })));
    this.counts = { swimmers: next.length, parts: parts.length };
    this.next = [];
    if (next.length === 0) {
      return;
    }
    const firstReported = this.fields.report.addSection(offsetStruct, next.length);
    let endPart = 0;
    const records = next.map((swimmer, index) => ({
      ...swimmer,
      firstPart: endPart,
      endPart: (endPart += swimmer.parts.length),
      firstReported: firstReported + (index * offsetStruct.words) / 4,
    }));
    // The kernels take the counts from the buffers' lengths.
    if (last.swimmers !== next.length || last.parts !== parts.length) {
      buffers.swimmers.replace(swimmerStruct.bytes * next.length);
      buffers.parts.replace(partStruct.bytes * parts.length);
    }
    buffers.swimmers.upload(swimmerStruct, records);
    buffers.parts.upload(partStruct, parts);
    this.kernels.advance.dispatch(next.length);
    this.addToBodies();
  }

  public afterLoads(): void {
    this.kernels.correct.dispatch(this.counts.swimmers);
  }

  public afterShift(): void {
    this.addToBodies();
  }

  public start(): void {
    this.counts = { swimmers: 0, parts: 0 };
  }

  /** A saved state has the motions that Havok gave, so the run that is saved goes on from those too. */
  public keep(state: Keeper): void {
    state.onSaveOrLoad(() => {
      this.table.setMotions(this.table.motions);
      this.start();
    });
  }

  /** Adds each swimmer's offset to its rows in the table of bodies, which must hold the motions that Havok gave. */
  private addToBodies(): void {
    this.kernels.apply.dispatch(this.counts.parts);
  }
}
