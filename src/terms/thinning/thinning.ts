import { readsField, writesField } from "../../gpu/field.js";
import { reads, writes, type Kernel } from "../../gpu/kernel.js";
import { wgsl, type WgslModule } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { Term } from "../../step/term.js";

/** Carreau and Yasuda's law: the viscosity gains excess·(1 + (time·rate)^transition)^((index − 1)/transition). */
export interface CarreauYasuda {
  /** Kinematic, in square grid units a second. */
  readonly excess: number;
  /** In s. */
  readonly time: number;
  readonly index: number;
  readonly transition: number;
}

/** `excessViscosity(rate)`: what a rate of shear, √(2·S:S), leaves of the viscosity above `stage.viscosity`. */
function excessViscosityWgsl({ excess, time, index, transition }: CarreauYasuda): WgslModule {
  return wgsl({ provides: ["excessViscosity"] })`
fn excessViscosity(rate: f32) -> f32 {
  // In logarithms, since the power may overflow.
  let power = ${float(transition)} * log2(max(${float(time)} * rate, 1e-30));
  let sum = max(power, 0.0) + log2(1.0 + exp2(-abs(power)));
  return ${float(excess)} * exp2(${float((index - 1) / transition)} * sum);
}
`;
}

const strainWgsl = wgsl({ needs: ["grid", "velocity"] })`
const CELL_COUNT = 4u * QUAD_COUNT;

fn cellAt(index: u32) -> vec3i {
  return quadCell(index / 4u) + i32(index % 4u) * X;
}

// From a cell's centre to that of the one below it, along each axis.
fn lowGaps(cell: vec3i) -> vec3f {
  return 0.5 * (cellWidths(cell) + cellWidths(cell - 1));
}

// ∂uᵃ/∂xᵃ, at a cell's centre.
fn stretchAt(a: i32, cell: vec3i) -> f32 {
  return (velocity(nodeIndex(a, cell + axisVector(a))) - velocity(nodeIndex(a, cell))) / cellWidths(cell)[a];
}

fn slopeAt(a: i32, b: i32, cell: vec3i) -> f32 {
  return (velocity(nodeIndex(a, cell)) - velocity(nodeIndex(a, cell - axisVector(b)))) / lowGaps(cell)[b];
}

// ∂uᵃ/∂xᵇ + ∂uᵇ/∂xᵃ, on a cell's edge that is low on both axes.
fn shearAt(a: i32, b: i32, cell: vec3i) -> f32 {
  return slopeAt(a, b, cell) + slopeAt(b, a, cell);
}
`;

const viscosityWgsl = wgsl({ imports: [strainWgsl], needs: ["viscosities", "excessViscosity"] })`
fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellAt(index);
  var square = 0.0;
  for (var a = 0; a < DIMENSIONS; a++) {
    let stretch = stretchAt(a, cell);
    square += 2.0 * stretch * stretch;
    for (var b = 0; b < a; b++) {
      let beside = cell + axisVector(a);
      let step = axisVector(b);
      let shear = 0.25 * (shearAt(a, b, cell) + shearAt(a, b, cell + step) + shearAt(a, b, beside) + shearAt(a, b, beside + step));
      square += shear * shear;
    }
  }
  viscosities[index] = excessViscosity(sqrt(square));
}
`;

const stressWgsl = wgsl({ imports: [strainWgsl], needs: ["stage", "viscosities", "history", "predicted"] })`
fn viscosityAt(cell: vec3i) -> f32 {
  return viscosities[scalarIndex(cell)];
}

fn shearStress(a: i32, b: i32, cell: vec3i) -> f32 {
  let beside = cell - axisVector(a);
  let step = axisVector(b);
  return 0.25 * (viscosityAt(cell) + viscosityAt(cell - step) + viscosityAt(beside) + viscosityAt(beside - step)) * shearAt(a, b, cell);
}

fn rateOf(a: i32, cell: vec3i) -> f32 {
  let below = cell - axisVector(a);
  var rate = 2.0 * (viscosityAt(cell) * stretchAt(a, cell) - viscosityAt(below) * stretchAt(a, below)) / lowGaps(cell)[a];
  for (var turn = 1; turn < DIMENSIONS; turn++) {
    let b = (a + turn) % DIMENSIONS;
    rate += (shearStress(a, b, cell + axisVector(b)) - shearStress(a, b, cell)) / cellWidths(cell)[b];
  }
  return rate;
}

fn run(index: u32) {
  let a = i32(index / CELL_COUNT);
  let cell = cellAt(index % CELL_COUNT);
  if (a >= DIMENSIONS || (cell[a] == 0 && !PERIODIC[a])) {
    return;
  }
  let rate = rateOf(a, cell);
  setPredicted(nodeIndex(a, cell), predicted(nodeIndex(a, cell)) + stage.advance * rate);
  if (stage.isRecalled == 1u && stage.recallsVelocity == 0u) {
    setHistory(i32(index), history(i32(index)) + rate);
  }
}
`;

/** Adds to a stage's prediction the divergence of the stress that a shear-thinning fluid has beyond a Newtonian one. */
export class Thinning implements Term {
  public readonly addedViscosity: number;
  private readonly findViscosities: Kernel;
  private readonly addStresses: Kernel;

  public constructor(
    private readonly fields: FieldSet,
    law: CarreauYasuda,
  ) {
    const { gpu, grid } = fields;
    // The excess acts on the whole strain, and so twice on the part of a prediction that has divergence.
    this.addedViscosity = 2 * law.excess;
    fields.excessViscosity = excessViscosityWgsl(law);
    const viscosities = gpu.buffer("excess viscosity", grid.scalarBytes);
    const velocity = readsField("velocity", fields.velocity, "f32");
    this.findViscosities = gpu.kernel({
      label: "thin the fluid",
      bindings: { ...velocity, viscosities: writes(viscosities, "f32") },
      imports: [gridWgsl(grid), fields.excessViscosity, viscosityWgsl],
    });
    this.addStresses = gpu.kernel({
      label: "excess stress",
      bindings: {
        stage: fields.stages.current,
        ...velocity,
        viscosities: reads(viscosities, "f32"),
        ...writesField("history", fields.history, "f32"),
        ...writesField("predicted", fields.predicted, "f32"),
      },
      imports: [gridWgsl(grid), stressWgsl],
    });
  }

  public addRate(): void {
    const { quadCount, dimensions } = this.fields.grid;
    this.findViscosities.dispatch(4 * quadCount);
    this.addStresses.dispatch(4 * quadCount * dimensions);
  }
}
