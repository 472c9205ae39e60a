import { Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Bindings } from "../gpu/kernel.js";
import { wgsl, type WgslModule } from "../gpu/module.js";
import type { Grid } from "../grid/grid.js";
import type { Keeper } from "../state/keeper.js";
import { Report } from "./report.js";
import { createScalarShift, createVelocityShift } from "./shift.js";
import { StageTable } from "./stage.js";

/** A scalar at the cells' centres. It starts at zero, and so holds a departure from the surroundings. */
export interface ScalarField {
  readonly name: string;
  /** Its name in a saved state. Without one it is not saved. */
  readonly savedAs?: string;
}

/** `cellDensity(cell)`: the density over that of the volume's `fluid`. */
export const evenDensityWgsl = wgsl({ provides: ["density"] })`
const DENSITY_VARIES = false;

fn cellDensity(cell: vec3i) -> f32 {
  return 1.0;
}
`;

/** The fields on a grid. It clears, shifts and saves all of them, those that terms add too. */
export class FieldSet {
  /**
   * On the cells' faces, in grid units a second. Between substeps it is free of divergence, and its ghosts are filled.
   * From a stage's forcing to its projection, the forcing and the pressure solver work in this memory.
   */
  public readonly velocity: Field;
  /** A stage's velocity before its projection. */
  public readonly predicted: Field;
  /** What a stage leaves for the next one to recall: one scalar field after another, for each component. */
  public readonly history: Field;
  /** The projection's source, and then its potential. At other times the forcing and the shift work in it. */
  public readonly potential: GpuBuffer;
  /** Pressure over density, without the hydrostatic part, up to a constant. */
  public readonly pressure: GpuBuffer;
  /** What to add to `pressure` where a face gives its level. Leaving it out keeps the digits for the differences. */
  public pressureDatum?: number;
  /** Declares `excessViscosity(rate)`: what the viscosity exceeds `stage.viscosity` by at a rate of shear. None if it is Newtonian. */
  public excessViscosity?: WgslModule;
  /**
   * Builds the kernel with which a model of the wall corrects the surface stresses, and returns the function that runs it.
   * @param bindings - `request`, `wallPoints` and `stresses`
   */
  public createWallStresses?: (gpu: GpuContext, bindings: Bindings) => (markerCount: number) => void;
  /**
   * Declares `offsetFrame(swimmer, frame) -> Frame`, which adds a swimmer's offset to a frame that it carries, and
   * `addPull(swimmer, impulse, moment)`, for what that frame gives it in a tick. None if swimmers get no offsets.
   */
  public offsets?: Bindings;
  /** The volume fraction of the first of two fluids. None if there is only one. */
  public fraction?: GpuBuffer;
  /** Declares what `evenDensityWgsl` does, for a density that varies. */
  public density?: Bindings;
  /** Declares `solidShare(cell)`, if rigid bodies are fields on the grid. Only soft bodies are then forced at their markers. */
  public solids?: Bindings;
  public readonly report: Report;
  public readonly stages: StageTable;
  private readonly scalars: (ScalarField & { buffer: GpuBuffer; shift: () => void })[] = [];
  private readonly shiftVelocity: () => void;

  public constructor(
    public readonly gpu: GpuContext,
    public readonly grid: Grid,
  ) {
    this.stages = new StageTable(gpu);
    this.report = new Report(gpu);
    this.velocity = new Field(gpu, "velocity", grid.velocityBytes);
    this.predicted = new Field(gpu, "predicted velocity", grid.velocityBytes);
    this.history = new Field(gpu, "stage history", grid.dimensions * grid.scalarBytes);
    this.potential = gpu.buffer("potential", 4 * grid.componentLength);
    this.pressure = this.add({ name: "pressure", savedAs: "pressure" });
    this.shiftVelocity = createVelocityShift(this, this.velocity, this.predicted);
  }

  /** It can be shifted after the next `gpu.compileAsync()`. */
  public add(scalar: ScalarField): GpuBuffer {
    const buffer = this.gpu.buffer(scalar.name, this.grid.scalarBytes);
    this.scalars.push({ ...scalar, buffer, shift: createScalarShift(this, buffer, this.potential) });
    return buffer;
  }

  public clear(): void {
    [this.velocity, this.predicted, this.history].forEach((field) => field.clear());
    this.scalars.forEach(({ buffer }) => buffer.clear());
  }

  /** Follows the current stage's `shift`. The velocity goes to `predicted`, and must then be projected. */
  public shift(): void {
    this.shiftVelocity();
    this.scalars.forEach(({ shift }) => shift());
  }

  public keep(state: Keeper): void {
    state.memory("velocity", this.velocity);
    this.scalars.forEach(({ savedAs, buffer }) => savedAs && state.memory(savedAs, buffer));
  }
}
