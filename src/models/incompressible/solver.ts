import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Boundaries } from "../../boundaries/boundaries.js";
import type { Face } from "../../boundaries/faceTargets.js";
import { GpuContext } from "../../gpu/gpuContext.js";
import { triple, type Grid, type Triple } from "../../grid/grid.js";
import { BodyTable, isStill, type BodyMotion } from "../../immersed/bodyTable.js";
import { Deformer } from "../../immersed/deform/deformer.js";
import type { Rig } from "../../immersed/deform/rig.js";
import { Forcing, type ForcingOptions } from "../../immersed/forcing.js";
import { FORCED_BYTES } from "../../immersed/forcingWgsl.js";
import { pointStruct } from "../../immersed/points.js";
import type { BodyShape } from "../../immersed/shape/bodyShape.js";
import { BodyLoads } from "../../loads/bodyLoads.js";
import { createSlipMeasure } from "../../measure/slip.js";
import { createPoissonSolver } from "../../pressure/poissonSolver.js";
import type { Keeper } from "../../state/keeper.js";
import { list, optional, recordValues, TRIPLE } from "../../state/kinds.js";
import { FlowFields } from "../../step/fields.js";
import { Repeats } from "../../step/repeats.js";
import { createShift } from "../../step/shift.js";
import type { Stage } from "../../step/stage.js";
import { StepControl, type PlannedStage, type StepPlan, type Turbulence } from "../../step/stepControl.js";
import { SETTLING_STAGE } from "../../step/timeSchemes.js";
import type { Structure } from "../../structure/packing.js";
import { Structures, type StructureInput, type StructureReport } from "../../structure/structures.js";
import { Drivers, type Driver } from "../../terms/drivers/drivers.js";
import { createEddyViscosity } from "../../terms/subgrid/eddyViscosity.js";
import { createShelter } from "../../terms/subgrid/wallMask.js";
import { createThinning, type Thinning } from "../../terms/thinning/thinning.js";
import { sampleVelocityField } from "./initialVelocity.js";
import { createPrediction } from "./predict.js";
import { createPressureFade } from "./pressureFade.js";
import { createProjection } from "./projection.js";

export interface SolverOptions {
  /** Kinematic, in square grid units a second. */
  readonly viscosity: number;
  readonly thinning?: Thinning;
  readonly turbulence: Turbulence;
  readonly forcing: ForcingOptions;
  /** The mean slip to stay under by repeating the forcing and the projection, in grid units a second. */
  readonly slipTolerance?: number;
}

export interface StepInput {
  /** In s. */
  readonly duration: number;
  /** When the step ends, for the faces' velocity functions. */
  readonly time: number;
  /** One for each body, and then for each soft body. */
  readonly motions: readonly BodyMotion[];
  readonly drivers: readonly Driver[];
  /** A bound on the speed of the bodies' surfaces, and of what the drivers push. */
  readonly bodySpeed: number;
  /** How much of their remaining deformation the rigs go through. */
  readonly deformation: number;
  /** The share of it that the fluid sees, which is under 1 when it drops time. */
  readonly kept: number;
  /** Needed while there are soft bodies. */
  readonly structures?: StructureInput;
  /** The longest substep that they allow, in s. */
  readonly longestSubstep?: number;
}

/** A step that has been submitted. */
export interface SentStep {
  readonly plan: StepPlan;
  /** Holds the peak speeds and the bodies' loads. */
  readonly report: Promise<Float32Array>;
  readonly readStructures?: (report: Float32Array) => StructureReport[];
}

/** The incompressible Navier–Stokes equations in a box with immersed bodies, in grid units and seconds. */
export class Solver {
  public readonly gpu: GpuContext;
  public readonly fields: FlowFields;
  public readonly table: BodyTable;
  public readonly control: StepControl;
  /** The mean slip at the end of the last step. */
  public readonly measureSlip: (markerCount?: number) => Promise<number>;
  /** Made when the first soft body comes. */
  public structures?: Structures;
  private readonly repeats?: Repeats;
  private readonly boundaries: Boundaries;
  private readonly deformer: Deformer;
  private readonly drivers: Drivers;
  private readonly forcing: Forcing;
  private readonly loads: BodyLoads;
  private readonly predict: () => void;
  private readonly coarse?: { findEddies: () => void; shelterWalls: () => void; predict: () => void };
  private readonly addExcessStress?: () => void;
  private readonly fadePressure: () => void;
  private readonly project: ReturnType<typeof createProjection>;
  private readonly shiftFlow: () => void;
  /** A uniform velocity that the next step adds. */
  private kick?: Triple;
  /** What the last step left on the GPU, for those who read the surfaces' stresses after it. */
  private lastStage: Partial<Stage> = {};
  private motions: readonly BodyMotion[] = [];
  private hasRigs = false;

  /** It is ready after `gpu.compileAsync()`, `setFaces` and `start`. */
  public constructor(engine: WebGPUEngine, grid: Grid, options: SolverOptions) {
    const gpu = (this.gpu = new GpuContext(engine));
    const fields = (this.fields = new FlowFields(gpu, grid, options.thinning));
    const poisson = createPoissonSolver(gpu, grid, fields.potential, fields.velocity.banks[0].buffer);
    this.control = new StepControl(grid, options.viscosity, options.turbulence, options.thinning?.excess);
    this.boundaries = new Boundaries(fields);
    this.predict = createPrediction(fields);
    this.addExcessStress = options.thinning && createThinning(fields);
    this.drivers = new Drivers(fields);
    this.project = createProjection(fields, poisson, () => this.boundaries.project());
    this.fadePressure = createPressureFade(fields);
    this.shiftFlow = createShift(fields);
    this.table = new BodyTable(fields);
    if (options.turbulence !== "none") {
      const eddyViscosity = gpu.buffer("eddy viscosity", 16);
      this.coarse = {
        findEddies: createEddyViscosity(fields, eddyViscosity),
        shelterWalls: createShelter(fields, this.table, eddyViscosity),
        predict: createPrediction(fields, eddyViscosity),
      };
    }
    this.deformer = new Deformer(gpu, grid.dimensions, this.table.markers, this.table.innerPoints);
    this.forcing = new Forcing(fields, this.table, options.forcing);
    this.measureSlip = createSlipMeasure(fields, this.table);
    this.repeats = options.slipTolerance === undefined ? undefined : new Repeats(options.slipTolerance);
    this.loads = new BodyLoads(fields, this.table, this.forcing.impulses);
  }

  public dispose(): void {
    this.structures?.gpu.dispose();
    this.gpu.dispose();
  }

  /** Records and submits one step. */
  public step(input: StepInput): SentStep {
    const { targets } = this.boundaries;
    targets.update(input.time, input.duration);
    this.control.areFacesSteady = targets.areSteady;
    this.control.areBodiesStill = !this.hasRigs && input.drivers.length === 0 && input.motions.every(isStill);
    let plan = this.control.plan(
      input.duration,
      targets.speed,
      input.bodySpeed,
      this.repeats?.count ?? 0,
      this.kick,
      input.longestSubstep,
    );
    const soft = input.structures &&
      this.structures && { input: input.structures, structures: this.structures };
    plan = soft?.structures.divide(plan, soft.input) ?? plan;
    this.kick = undefined;
    this.setMotions(input.motions);
    this.drivers.set(input.drivers);
    this.begin(plan);
    this.deformer.advance(input.deformation, input.duration, input.kept);
    this.forcing.beginStep();
    soft?.structures.beginStep(plan, soft.input, this.loads.reportBytes);
    this.loads.beginStep();
    if (plan.shared.retention < 1) {
      this.fadePressure();
      this.forcing.forget();
    }
    this.runStages(plan, soft?.structures);
    const readStructures = soft?.structures.endStep(this.loads.reportBytes);
    this.loads.endStep();
    return { plan, report: this.readReportAsync(), readStructures };
  }

  /**
   * All that the next step needs. Loading must follow `setFaces` and `setBodies`.
   * @param rigid - the shapes that the table holds, or will hold by then
   */
  public keep(
    state: Keeper,
    rigid: readonly BodyShape[],
    soft: readonly Pick<Structure, "model" | "layout">[],
  ): void {
    const { fields, table } = this;
    const shapes = [...rigid, ...soft.map(({ layout }) => layout)];
    const count = (points: "markers" | "innerPoints"): number =>
      shapes.reduce((sum, shape) => sum + shape[points].length, 0);
    state.onLoad(() => this.gpu.submit());
    state.memory("velocity", fields.velocity);
    state.memory("pressure", fields.pressure);
    state.memory("markers", table.markers, count("markers") * pointStruct.bytes);
    state.memory("innerPoints", table.innerPoints, count("innerPoints") * pointStruct.bytes);
    state.memory("markerForces", this.forcing.forced, count("markers") * FORCED_BYTES);
    state.field("kick", optional(TRIPLE), this.kick, (saved) => (this.kick = saved));
    state.field("lastStage", recordValues(), this.lastStage, (saved) => (this.lastStage = saved));
    state.field("motions", list(recordValues<BodyMotion>()), this.motions, (saved) => (this.motions = saved));
    this.control.keep(state.at("control"));
    this.boundaries.keep(state.at("faces"));
    this.deformer.keep(state.at("rigs"));
    this.repeats?.keep(state.at("repeats"));
    if (soft.length > 0) {
      this.structures?.keep(state.at("soft"), soft);
    }
    state.onLoad(() => {
      this.setMotions(this.motions.slice(0, shapes.length));
      fields.stages.write({}, [
        { ...this.lastStage, markerCount: table.markerCount, innerPointCount: table.innerPointCount },
      ]);
      fields.stages.next();
      this.gpu.submit();
    });
  }

  private runStage(stage: PlannedStage, isCoarse: boolean, structures?: Structures): void {
    const coarse = isCoarse ? this.coarse : undefined;
    // The eddy viscosity of a substep's first stage serves its others.
    if (coarse && stage.recall === 0) {
      coarse.findEddies();
    }
    structures?.exchange.lead();
    coarse?.shelterWalls();
    (coarse?.predict ?? this.predict)();
    this.addExcessStress?.();
    this.boundaries.advance();
    if (stage.span > 0) {
      this.drivers.apply();
      this.forcing.apply(
        stage,
        structures && { respond: () => structures.respond(stage), mute: structures.exchange.mute },
      );
    }
    this.boundaries.impose(stage.projects === 1);
    if (stage.projects) {
      this.project(stage);
    } else {
      this.fields.velocity.swap(this.fields.predicted);
    }
    this.boundaries.fillGhosts();
  }

  private repeatStage(stage: PlannedStage, structures?: Structures): void {
    structures?.exchange.mute();
    this.fields.velocity.swap(this.fields.predicted);
    this.forcing.apply(stage);
    this.boundaries.impose(false);
    this.project(stage);
    this.boundaries.fillGhosts();
  }

  /** Drops the bodies, and forgets what earlier steps have taught it. `start` must follow. */
  public reset(): void {
    this.setBodies([]);
    this.control.reset();
    this.boundaries.targets.reset();
    if (this.repeats) {
      this.repeats.count = 0;
    }
  }

  /** Starts the flow afresh, from a uniform velocity or a field. The report holds its peak speeds. */
  public start(velocity: Triple | ((position: Triple) => Triple), time: number): Promise<Float32Array> {
    const { fields, boundaries } = this;
    const field = typeof velocity === "function" ? sampleVelocityField(fields.grid, velocity) : undefined;
    boundaries.clear();
    for (const buffer of [fields.velocity, fields.predicted, fields.history, fields.pressure]) {
      buffer.clear();
    }
    this.gpu.submit();
    if (field) {
      fields.velocity.write(field);
    }
    boundaries.targets.update(time, 0);
    this.kick = undefined;
    const plan = this.control.planStart(typeof velocity === "function" ? [0, 0, 0] : velocity);
    this.begin(plan);
    this.runStages(plan);
    return fields.report.readAsync(this.loads.reportBytes);
  }

  /**
   * Moves the box by whole cells of the finest size, between two steps. The fluid stays where it is.
   * @param stream - replaces the flow with a uniform one, for a box that keeps none of its fluid
   */
  public shift(cells: Triple, stream?: Triple): void {
    const { fields, boundaries, gpu } = this;
    const { periodic, spacing, cells: counts } = fields.grid;
    const stage = {
      ...this.lastStage,
      ...SETTLING_STAGE,
      isShift: 1,
      firstChangingEntry: 0,
      shift: triple((axis) => (periodic[axis] ? cells[axis] % counts[axis] : cells[axis])),
      retention: stream ? 0 : 1,
      kick: stream ?? [0, 0, 0],
      share: 1,
      pressureGain: 0,
      isRepeat: 0,
      isLast: 0,
    };
    gpu.submit();
    if (stream) {
      this.kick = undefined;
      this.control.disturb();
      this.forcing.forget();
    }
    boundaries.targets.relocate();
    this.setMotions(
      this.motions.map((motion) => ({
        ...motion,
        position: triple((axis) => motion.position[axis] - (motion.isSoft ? 0 : cells[axis] * spacing[axis])),
      })),
    );
    fields.stages.write({}, [stage, this.lastStage]);
    fields.stages.next();
    this.shiftFlow();
    boundaries.shift();
    boundaries.impose(true);
    this.project(stage);
    boundaries.fillGhosts();
    fields.stages.next();
    gpu.submit();
  }

  /** Takes six faces, and a velocity to add everywhere when the next step begins. */
  public setFaces(faces: readonly Face[], kick?: Triple): void {
    this.boundaries.targets.set(faces);
    if (kick) {
      this.kick = triple((axis) => kick[axis] + (this.kick?.[axis] ?? 0));
      this.control.disturb(kick.reduce((sum, part) => sum + Math.abs(part), 0));
    }
  }

  /** The soft bodies' solver. It is ready after its `gpu.compileAsync()`. */
  public prepareStructures(): Structures {
    return (this.structures ??= new Structures(this.fields, this.table, this.forcing));
  }

  /** @param soft - the same array again leaves the soft bodies as they are */
  public setBodies(
    bodies: readonly { readonly shape: BodyShape; readonly rig?: Rig }[],
    soft: readonly Structure[] = [],
  ): void {
    this.forcing.forget();
    this.motions = [];
    this.hasRigs = bodies.some(({ rig }) => rig !== undefined);
    this.table.setShapes([...bodies.map(({ shape }) => shape), ...soft.map(({ layout }) => layout)]);
    this.structures?.set(soft);
    this.control.maySweep = soft.length === 0;
    this.deformer.setBodies(
      bodies.flatMap(({ rig }, body) => (rig ? [{ rig, ...this.table.ranges[body] }] : [])),
    );
  }

  /** The longest substep, in s, when bodies move at up to this speed. */
  public longestSubstep(bodySpeed: number): number {
    const { targets } = this.boundaries;
    return this.control.longestSubstep(targets.speed, bodySpeed);
  }

  /** The longest step that follows the faces' velocity functions, in s. */
  public get longestStep(): number {
    return this.boundaries.targets.longestStep;
  }

  private get reportBytes(): number {
    return this.loads.reportBytes + (this.structures?.reportBytes ?? 0);
  }

  private async readReportAsync(): Promise<Float32Array> {
    const [report, slip] = await Promise.all([
      this.fields.report.readAsync(this.reportBytes),
      // Repeats leave out the markers of soft bodies, so their slip must not call for more.
      this.repeats && this.measureSlip(this.table.markerCount - (this.structures?.table.tieCount ?? 0)),
    ]);
    this.repeats?.observe(slip ?? 0);
    return report;
  }

  private setMotions(motions: readonly BodyMotion[]): void {
    this.motions = motions;
    this.table.setMotions(motions);
  }

  private begin(plan: StepPlan): void {
    const { markerCount, innerPointCount } = this.table;
    this.fields.report.reserve(this.reportBytes);
    this.fields.report.clear();
    const shared = {
      ...plan.shared,
      ...this.boundaries.targets.stageValues,
      markerCount,
      innerPointCount,
      driverCount: this.drivers.count,
    };
    this.fields.stages.write(shared, plan.stages);
    this.lastStage = { ...shared, ...plan.stages.at(-1) };
    this.fields.stages.next();
  }

  private runStages({ stages, shared }: StepPlan, structures?: Structures): void {
    stages.forEach((stage, index) => {
      if (index > 0) {
        this.fields.stages.next();
      }
      if (stage.isRepeat) {
        this.repeatStage(stage, structures);
      } else {
        this.runStage(stage, shared.coarseness > 0, structures);
      }
    });
  }
}
