import type { GpuContext } from "../gpu/gpuContext.js";
import { uniform, type Bindings, type Kernel } from "../gpu/kernel.js";
import type { WgslModule } from "../gpu/module.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { FieldSet } from "../step/fieldSet.js";
import { directionWgsl } from "./elements/tensorWgsl.js";
import { kindsWgsl, settingsStruct } from "./records.js";
import { StructureTable } from "./structureTable.js";

/** The buffers and the grid that all kernels of the soft bodies share. */
export class StructureContext {
  public readonly table: StructureTable;

  public constructor(
    public readonly gpu: GpuContext,
    public readonly fields: FieldSet,
    public readonly bodies: BodyTable,
  ) {
    this.table = new StructureTable(gpu);
  }

  /**
   * A kernel with the grid's constants, the kinds of node and element, and the uniforms `stage` and `settings`. Its
   * code must use both uniforms.
   */
  public kernel(label: string, source: WgslModule, bindings: Bindings, cooperative = false): Kernel {
    return this.timelessKernel(
      label,
      source,
      { stage: this.fields.stages.current, ...bindings },
      cooperative,
    );
  }

  /** The same without `stage`. */
  public timelessKernel(label: string, source: WgslModule, bindings: Bindings, cooperative = false): Kernel {
    return this.gpu.kernel({
      label,
      cooperative,
      bindings: {
        settings: uniform(this.table.settings, settingsStruct),
        ...bindings,
      },
      imports: [gridWgsl(this.fields.grid), kindsWgsl, directionWgsl, source],
    });
  }
}
