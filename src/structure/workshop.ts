import type { GpuContext } from "../gpu/gpuContext.js";
import { uniform, type Binding, type Kernel } from "../gpu/kernel.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { FieldSet } from "../step/fieldSet.js";
import { motionStruct } from "./motion.js";
import { recordsWgsl } from "./records.js";
import { StructureTable } from "./structureTable.js";

const commonWgsl = /* wgsl */ `
${recordsWgsl}
${motionStruct.wgsl}

// A unit vector, or zero.
fn direction(vector: vec3f) -> vec3f {
  return vector / max(length(vector), 1e-18);
}
`;

/** What the kernels of the soft bodies are built from. */
export class Workshop {
  public readonly table: StructureTable;
  /** The WGSL that they start with. */
  public readonly prelude: string;

  public constructor(
    public readonly gpu: GpuContext,
    public readonly fields: FieldSet,
    public readonly bodies: BodyTable,
  ) {
    this.table = new StructureTable(gpu);
    this.prelude = fields.prelude + commonWgsl;
  }

  /** A kernel that knows the grid, the records, `stage` and `settings`. Its code must use both. */
  public kernel(label: string, code: string, bindings: Record<string, Binding>, cooperative = false): Kernel {
    return this.gpu.kernel({
      label,
      cooperative,
      bindings: {
        stage: this.fields.stages.current,
        settings: uniform(this.table.settings, "Settings"),
        ...bindings,
      },
      code: this.prelude + code,
    });
  }
}
