import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Boundaries } from "../../boundaries/boundaries.js";
import type { ExteriorFactory } from "../../boundaries/exterior.js";
import type { Face } from "../../boundaries/faceTargets.js";
import { GpuContext } from "../../gpu/gpuContext.js";
import { triple, type Grid, type Triple } from "../../grid/grid.js";
import { isStill } from "../../immersed/bodyMotion.js";
import { BodyTable } from "../../immersed/bodyTable.js";
import { Deformer } from "../../immersed/deform/deformer.js";
import { Forcing, type ForcingOptions } from "../../immersed/forcing.js";
import { forcedStruct, SAVED_FORCED } from "../../immersed/forcingRecords.js";
import type { KeptShape } from "../../immersed/keptShape.js";
import { SlipHold } from "../../immersed/slipHold.js";
import { BodyLoads } from "../../loads/bodyLoads.js";
import { loadStruct } from "../../loads/load.js";
import { createSlipMeasure } from "../../measure/slip.js";
import type { Keeper } from "../../state/keeper.js";
import { NUMBER, numbers, optional, record, TRIPLE } from "../../state/kinds.js";
import { FieldSet } from "../../step/fieldSet.js";
import { shortest, type StepLimit } from "../../step/limit.js";
import { Repeats } from "../../step/repeats.js";
import { peaksStruct, type TickReport } from "../../step/report.js";
import { shiftStageOf } from "../../step/shift.js";
import type { Stage } from "../../step/stage.js";
import { StepControl } from "../../step/stepControl.js";
import type { Term } from "../../step/term.js";
import type { PlannedStage, TickPlan } from "../../step/timeSchemes.js";
import type { FlowInput, FlowModel, SubmittedTick, TableBody } from "../flowModel.js";
import { sampleVelocityField } from "./initialVelocity.js";
import { createPrediction } from "./predict.js";
import { PressureDamping } from "./pressureDamping.js";
import { createPressureFade } from "./pressureFade.js";
import { createProjection } from "./projection.js";

export interface SolverOptions {
  /** Kinematic, in square grid units a second. */
  readonly viscosity: number;
  readonly forcing: ForcingOptions;
  /** The mean slip to stay under by repeating the forcing and the projection, in grid units a second. */
  readonly slipTolerance?: number;
  /** Needed if any face is unbounded. */
  readonly createExterior?: ExteriorFactory;
}

/** What the kernels that run between two ticks read of the stage. */
type IdleStage = Pick<Stage, "duration" | "viscosity" | "lowKinds" | "highKinds">;

const IDLE_STAGE = record<IdleStage>({
  duration: ["duration", NUMBER],
  viscosity: ["viscosity", NUMBER],
  lowKinds: ["lowKinds", numbers(3)],
  highKinds: ["highKinds", numbers(3)],
});

/**
 * The incompressible Navier–Stokes equations in a box with immersed bodies, by a projection method:
 * ∂u/∂t + ∇·(uu) = −∇p + ν∇²u + f, with ∇·u = 0.
 */
export class Solver implements FlowModel {
  public readonly gpu: GpuContext;
  public readonly fields: FieldSet;
  public readonly table: BodyTable;
  public readonly forcing: Forcing;
  public readonly terms: Term[] = [];
  public readonly measureSlipAsync: (markerCount?: number) => Promise<number>;
  private readonly control: StepControl;
  private readonly repeats?: Repeats;
  private readonly boundaries: Boundaries;
  private readonly deformer: Deformer;
  private readonly slipHold: SlipHold;
  private readonly loads: BodyLoads;
  /** The plain prediction, and one with the fluxes of each term that has some. */
  private readonly predictions = new Map<Term | undefined, () => void>();
  private readonly project: ReturnType<typeof createProjection>;
  private readonly fadePressure: () => void;
  private readonly damping: PressureDamping;
  /** A uniform velocity that the next tick adds. */
  private kick?: Triple;
  private idleStage: IdleStage = { duration: 1, viscosity: 0, lowKinds: [0, 0, 0], highKinds: [0, 0, 0] };
  private hasRigs = false;

  public constructor(engine: WebGPUEngine, grid: Grid, options: SolverOptions) {
    const gpu = (this.gpu = new GpuContext(engine));
    const fields = (this.fields = new FieldSet(gpu, grid));
    const table = (this.table = new BodyTable(fields));
    this.control = new StepControl(grid, options.viscosity, this.terms);
    this.boundaries = new Boundaries(fields, options.createExterior);
    this.predictions.set(undefined, createPrediction(fields));
    this.project = createProjection(fields, this.boundaries);
    this.fadePressure = createPressureFade(fields);
    this.damping = new PressureDamping(fields);
    this.deformer = new Deformer(gpu, grid.dimensions, table.markers, table.innerPoints);
    this.forcing = new Forcing(fields, table, options.forcing);
    this.slipHold = new SlipHold(fields, table, this.forcing);
    this.loads = new BodyLoads(fields, table, this.forcing);
    this.measureSlipAsync = createSlipMeasure(fields, table);
    this.repeats = options.slipTolerance === undefined ? undefined : new Repeats(options.slipTolerance);
  }

  public get speed(): number {
    return this.control.speed;
  }

  public get tickLimit(): StepLimit {
    return shortest([this.boundaries.targets.limit, this.control.tickLimit]);
  }

  /** Records and submits one tick. */
  public tick(input: FlowInput): SubmittedTick {
    const { terms } = this;
    this.boundaries.targets.update(input.time, input.duration);
    const plan = this.plan(input);
    this.holdSlip(plan, input);
    this.table.setMotions(input.motions);
    this.begin(plan);
    this.deformer.advance(input.deformation, input.duration, input.simulatedShare);
    this.forcing.beginTick();
    terms.forEach((term) => term.beginTick?.(plan));
    this.loads.beginTick();
    if (plan.shared.retention < 1) {
      this.fadePressure();
      this.forcing.forget();
    }
    this.runStages(plan, terms);
    terms.forEach((term) => term.endTick?.());
    this.loads.endTick();
    terms.forEach((term) => term.afterLoads?.());
    return { plan, report: this.readReportAsync() };
  }

  /** Each stage predicts u*, forces it to the bodies' velocity at their markers, and projects it: u = u* − ∇φ. */
  private runStages({ stages }: TickPlan, terms: readonly Term[]): void {
    const { fields, boundaries, forcing } = this;
    const predict = this.predictions.get(terms.find(({ fluxes }) => fluxes?.areOn));
    for (const [index, stage] of stages.entries()) {
      if (index > 0) {
        fields.stages.next();
      }
      if (stage.isRepeat) {
        fields.velocity.swap(fields.predicted);
      } else {
        this.damping.apply(stage);
        terms.forEach((term) => term.placeMarkers?.(stage));
        terms.forEach((term) => term.beforePredict?.(stage));
        predict?.();
        terms.forEach((term) => term.addRate?.(stage));
        boundaries.advance();
      }
      if (stage.span > 0) {
        forcing.apply(stage, terms);
      }
      this.constrain(stage);
      if (!stages.at(index + 1)?.isRepeat) {
        terms.forEach((term) => term.afterProject?.(stage));
      }
    }
  }

  /** Makes the prediction the velocity, once it fits the faces and has been projected. */
  private constrain(stage: PlannedStage): void {
    this.boundaries.impose(stage.projects === 1 && !stage.isRepeat);
    if (stage.projects) {
      this.project(stage);
    } else {
      this.fields.velocity.swap(this.fields.predicted);
    }
    this.boundaries.fillGhosts();
  }

  public addTerm<Added extends Term>(term: Added): Added {
    this.terms.push(term);
    if (term.fluxes) {
      this.predictions.set(term, createPrediction(this.fields, term.fluxes));
    }
    return term;
  }

  public setFaces(faces: readonly Face[], kick?: Triple): void {
    this.boundaries.targets.set(faces);
    if (kick) {
      this.kick = triple((axis) => kick[axis] + (this.kick?.[axis] ?? 0));
      this.control.disturb(kick.reduce((sum, part) => sum + Math.abs(part), 0));
    }
  }

  public setBodies(bodies: readonly TableBody[]): void {
    this.forcing.forget();
    this.slipHold.forget();
    this.hasRigs = bodies.some(({ rig }) => rig !== undefined);
    this.table.setShapes(bodies.map(({ shape }) => shape));
    this.deformer.setBodies(
      bodies.flatMap(({ rig }, row) => (rig ? [{ rig, ...this.table.ranges[row] }] : [])),
    );
    this.terms.forEach((term) => term.setBodies?.(bodies));
  }

  public disturb(): void {
    this.control.disturb();
  }

  public substepLimit(bodySpeed: number): StepLimit {
    const seconds = this.control.longestSubstep(this.boundaries.targets.speed, bodySpeed);
    return shortest([{ seconds, cause: "the speed and the viscosity of the flow" }, this.termLimit]);
  }

  public observe(report: TickReport, plan?: TickPlan): void {
    this.control.observe(report.read(peaksStruct), plan);
  }

  public shift(cells: Triple, stream?: Triple): void {
    const { fields, boundaries, table, gpu } = this;
    const stage = shiftStageOf(fields.grid, cells, stream);
    gpu.submit();
    if (stream) {
      this.kick = undefined;
      this.control.disturb();
      this.forcing.forget();
    }
    boundaries.targets.relocate();
    table.shift(triple((axis) => cells[axis] * fields.grid.spacing[axis]));
    this.beginIdleStage(stage);
    this.terms.forEach((term) => term.afterShift?.());
    fields.shift();
    this.damping.shift();
    boundaries.shift();
    this.constrain(stage);
    gpu.submit();
  }

  public startAsync(velocity: Triple | ((position: Triple) => Triple), time: number): Promise<TickReport> {
    const { fields, boundaries } = this;
    const field = typeof velocity === "function" ? sampleVelocityField(fields.grid, velocity) : undefined;
    boundaries.clear();
    fields.clear();
    this.damping.stop();
    this.gpu.submit();
    if (field) {
      fields.velocity.write(field);
    }
    this.terms.forEach((term) => term.start?.());
    boundaries.targets.update(time, 0);
    this.kick = undefined;
    const plan = this.control.planStart(typeof velocity === "function" ? [0, 0, 0] : velocity);
    this.begin(plan);
    this.runStages(plan, []);
    return fields.report.readAsync();
  }

  public reset(): void {
    this.control.reset();
    this.boundaries.targets.reset();
    if (this.repeats) {
      this.repeats.count = 0;
    }
  }

  public keep(state: Keeper, shapes: readonly KeptShape[]): void {
    state.onLoad(() => this.gpu.submit());
    this.fields.keep(state);
    this.table.keep(state, shapes);
    const forces = shapes.map((shape) => shape.forces);
    const saved = { ...SAVED_FORCED, ...this.slipHold.keep(state) };
    state.records("markerForces", this.forcing.forced, forcedStruct, forces, saved);
    state.field("kick", optional(TRIPLE), this.kick, (saved) => (this.kick = saved));
    state.field("lastStage", IDLE_STAGE, this.idleStage, (saved) => (this.idleStage = saved));
    this.control.keep(state.at("control"));
    this.damping.keep(state);
    this.boundaries.keep(state.at("faces"));
    this.deformer.keep(
      state.at("rigs"),
      shapes.every(({ markers }) => markers.isSame),
    );
    this.repeats?.keep(state.at("repeats"));
    this.terms.forEach((term) => term.keep?.(state, forces));
    state.onLoad(() => {
      this.beginIdleStage({});
      this.gpu.submit();
    });
  }

  private get termLimit(): StepLimit {
    return shortest(this.terms.map((term) => term.limit?.()));
  }

  private plan({ duration, motions, bodySpeed, jolt, longestSubstep }: FlowInput): TickPlan {
    const { speed: faceSpeed, areSteady: areFacesSteady } = this.boundaries.targets;
    const plan = this.control.plan(duration, {
      faceSpeed,
      areFacesSteady,
      bodySpeed,
      areBodiesStill: !this.hasRigs && motions.every(isStill),
      hasFreeBody: motions.some(({ mobility }) => mobility > 0),
      ceiling: Math.min(longestSubstep, this.termLimit.seconds),
      repeats: this.repeats?.count ?? 0,
      kick: this.kick,
    });
    const speed = Math.max(this.speed, bodySpeed);
    const damped = this.damping.plan(plan, this.kick ? this.damping.joltOf(this.kick, speed) : jolt, speed);
    this.kick = undefined;
    return this.terms.reduce((divided, term) => term.subdivide?.(divided) ?? divided, damped);
  }

  private holdSlip(plan: TickPlan, { step = Infinity }: FlowInput): void {
    const stage = this.slipHold.plan(plan, step);
    if (stage) {
      this.gpu.submit();
      this.beginIdleStage(stage);
      this.slipHold.apply();
      this.gpu.submit();
    }
  }

  /** Starts the report, sends the stages to the GPU, and makes the first one current. */
  private begin(plan: TickPlan): void {
    const { report, stages } = this.fields;
    const { markerCount, innerPointCount, ranges } = this.table;
    report.begin();
    const firstLoad = report.addSection(loadStruct, ranges.length);
    const shared = {
      ...plan.shared,
      ...this.boundaries.targets.stageValues,
      markerCount,
      innerPointCount,
      firstLoad,
    };
    this.idleStage = shared;
    stages.write(shared, plan.stages);
    stages.next();
  }

  /** Makes current a stage that is part of no tick. */
  private beginIdleStage(stage: Partial<Stage>): void {
    const { duration, viscosity, lowKinds, highKinds } = this.idleStage;
    const { markerCount, innerPointCount } = this.table;
    this.fields.stages.write({ duration, viscosity, lowKinds, highKinds, markerCount, innerPointCount }, [
      stage,
    ]);
    this.fields.stages.next();
  }

  private async readReportAsync(): Promise<TickReport> {
    const [report, slip] = await Promise.all([
      this.fields.report.readAsync(),
      // Repeats leave out the markers of soft bodies, so their slip must not call for more.
      this.repeats && this.measureSlipAsync(this.table.rigidMarkerCount),
    ]);
    this.repeats?.observe(slip ?? 0);
    return report;
  }
}
