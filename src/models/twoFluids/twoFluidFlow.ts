import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Boundaries } from "../../boundaries/boundaries.js";
import type { Face } from "../../boundaries/faceTargets.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { GpuContext } from "../../gpu/gpuContext.js";
import { uniform } from "../../gpu/kernel.js";
import type { Grid, Triple } from "../../grid/grid.js";
import { FieldSet } from "../../step/fieldSet.js";
import { countSteps, type StepLimit } from "../../step/limit.js";
import type { Peaks, TickReport } from "../../step/report.js";
import type { Stage } from "../../step/stage.js";
import { SETTLING_STAGE } from "../../step/timeSchemes.js";
import { sampleVelocityField } from "../incompressible/initialVelocity.js";
import { createProjection } from "../incompressible/projection.js";
import { createDensityProjection } from "./densityProjection.js";
import { createForces } from "./forces.js";
import { sampleFraction } from "./initialFraction.js";
import { createSubstepLimit } from "./limits.js";
import { mixtureStruct, type Mixture } from "./mixture.js";
import { createSweeps } from "./sweeps.js";

/** Of the pressure solve. The first has the most, since it starts from no pressure at all. */
const [FEWEST_ITERATIONS, MOST_ITERATIONS] = [2, 16];
/** The iterations aim to leave the direct projection between these shares of the peak speed to correct. */
const [SMALL_CORRECTION, LARGE_CORRECTION] = [1e-4, 1e-3];

/**
 * Two incompressible fluids that do not mix, by a geometric volume-of-fluid method:
 * ∂(ρu)/∂t + ∇·(ρuu) = −∇p + ∇·μ(∇u + ∇uᵀ) + ρg + σκ∇c, with ∂c/∂t + ∇·(cu) = 0 and ∇·u = 0.
 *
 * The volume fraction c gives ρ and μ. `fields.pressure` is p over the first fluid's density, with its hydrostatic part.
 * The grid has equal cells, no pressure face and no bodies.
 */
export class TwoFluidFlow {
  public readonly gpu: GpuContext;
  public readonly fields: FieldSet;
  public readonly fraction: GpuBuffer;
  /** Of the next tick's pressure solves. */
  public iterations = MOST_ITERATIONS;
  private readonly boundaries: Boundaries;
  private readonly sweep: (firstAxis: number) => void;
  private readonly addForces: () => void;
  private readonly projectByDensity: (iterations: number) => void;
  private readonly project: ReturnType<typeof createProjection>;
  private readonly limitAt: (crossingRate: number) => StepLimit;
  private crossingRate = 0;
  private firstAxis = 0;

  /** It is ready after `gpu.compileAsync()` and `startAsync`. */
  public constructor(engine: WebGPUEngine, grid: Grid, mixture: Mixture, faces: readonly Face[]) {
    if (grid.isStretched || grid.open.includes(true)) {
      throw new TypeError("Two fluids need a grid of equal cells, with no pressure face.");
    }
    const gpu = (this.gpu = new GpuContext(engine));
    const fields = (this.fields = new FieldSet(gpu, grid));
    const constants = gpu.buffer("mixture", mixtureStruct.bytes, () => mixtureStruct.pack([mixture]));
    this.fraction = fields.add({ name: "volume fraction", savedAs: "fraction" });
    const shared = { fields, fraction: this.fraction, mixture: uniform(constants, mixtureStruct) };
    this.boundaries = new Boundaries(fields);
    this.boundaries.targets.set(faces);
    this.sweep = createSweeps(shared);
    this.addForces = createForces(shared);
    this.projectByDensity = createDensityProjection(shared);
    this.project = createProjection(fields, this.boundaries);
    this.limitAt = createSubstepLimit(grid, mixture);
  }

  public get substepLimit(): StepLimit {
    return this.limitAt(Math.max(this.crossingRate, this.boundaries.targets.speed));
  }

  /** @param distance - to the interface, and negative in the first fluid */
  public startAsync(
    distance: (position: Triple) => number,
    velocity: (position: Triple) => Triple,
  ): Promise<TickReport> {
    const { fields, boundaries, gpu } = this;
    boundaries.clear();
    fields.clear();
    gpu.submit();
    this.fraction.write(sampleFraction(fields.grid, distance));
    fields.predicted.write(sampleVelocityField(fields.grid, velocity));
    boundaries.targets.update(0, 0);
    this.begin(1, [{ span: 1, share: 1, isLast: 1 }]);
    this.constrain(MOST_ITERATIONS);
    // What made the velocity free of divergence was an impulse, not a pressure.
    fields.pressure.clear();
    this.iterations = MOST_ITERATIONS;
    this.firstAxis = 0;
    return fields.report.readAsync();
  }

  /** Records and submits a tick that ends at `time`, in equal substeps. */
  public tick(duration: number, time: number): Promise<TickReport> {
    const { fields } = this;
    this.boundaries.targets.update(time, duration);
    const count = countSteps(duration, this.substepLimit.seconds);
    const stages = Array.from({ length: count }, (_, index) => ({
      span: duration / count,
      share: 1 / (count - index),
      isLast: Number(index === count - 1),
    }));
    this.begin(duration, stages);
    for (let substep = 0; substep < count; substep++) {
      if (substep > 0) {
        fields.stages.next();
      }
      this.sweep(this.firstAxis);
      this.firstAxis = (this.firstAxis + 1) % fields.grid.dimensions;
      this.addForces();
      this.constrain(this.iterations);
    }
    return fields.report.readAsync();
  }

  /** Takes in the peaks of a tick, or of the start. */
  public observe({ crossingRate, speed, correction }: Peaks): void {
    this.crossingRate = crossingRate;
    if (correction > LARGE_CORRECTION * speed) {
      this.iterations = Math.min(this.iterations + 1, MOST_ITERATIONS);
    } else if (correction < SMALL_CORRECTION * speed) {
      this.iterations = Math.max(this.iterations - 1, FEWEST_ITERATIONS);
    }
  }

  private begin(duration: number, stages: readonly Partial<Stage>[]): void {
    const { fields, boundaries } = this;
    fields.report.begin();
    fields.stages.write({ ...SETTLING_STAGE, ...boundaries.targets.stageValues, duration }, stages);
    fields.stages.next();
  }

  /**
   * Makes the prediction the velocity. The direct projection, which knows no density, removes the divergence that the
   * iterations leave, since the sweeps would turn it into volume.
   */
  private constrain(iterations: number): void {
    const { boundaries } = this;
    boundaries.advance();
    boundaries.impose(true);
    this.projectByDensity(iterations);
    boundaries.impose(false);
    this.project({ rotationalGain: 0 });
    boundaries.fillGhosts();
  }
}
