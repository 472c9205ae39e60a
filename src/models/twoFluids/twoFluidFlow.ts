import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Boundaries } from "../../boundaries/boundaries.js";
import type { Face } from "../../boundaries/faceTargets.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { GpuContext } from "../../gpu/gpuContext.js";
import { reads, uniform } from "../../gpu/kernel.js";
import { triple, type Grid, type Triple } from "../../grid/grid.js";
import { BodyTable } from "../../immersed/bodyTable.js";
import { Deformer } from "../../immersed/deform/deformer.js";
import { Forcing, type ForcingOptions } from "../../immersed/forcing.js";
import type { KeptShape } from "../../immersed/keptShape.js";
import { SolidField } from "../../immersed/solidField.js";
import { BodyLoads } from "../../loads/bodyLoads.js";
import { loadStruct } from "../../loads/load.js";
import { createSlipMeasure } from "../../measure/slip.js";
import type { Keeper } from "../../state/keeper.js";
import { FLAG, optional, TRIPLE, within } from "../../state/kinds.js";
import { FieldSet } from "../../step/fieldSet.js";
import { shortest, type StepLimit } from "../../step/limit.js";
import { peaksStruct, type TickReport } from "../../step/report.js";
import { shiftStageOf } from "../../step/shift.js";
import type { Stage } from "../../step/stage.js";
import type { Term } from "../../step/term.js";
import { SETTLING_STAGE, type PlannedStage, type TickPlan } from "../../step/timeSchemes.js";
import type { FlowInput, FlowModel, SubmittedTick, TableBody } from "../flowModel.js";
import { sampleVelocityField } from "../incompressible/initialVelocity.js";
import { createDensityProjection, residualStruct } from "./densityProjection.js";
import { Filling } from "./filling.js";
import { createForces } from "./forces.js";
import { cellDensityWgsl, mixtureStruct, type Mixture, type TwoFluidFields } from "./mixture.js";
import { Relaxation } from "./relaxation.js";
import { MOST_ITERATIONS, TwoFluidStepControl } from "./stepControl.js";
import { createStillPressure } from "./stillPressure.js";
import { createSurfaceReadings, type SurfaceReadings } from "./surfaceReadings.js";
import { createSweeps } from "./sweeps.js";
import { VolumeBalance } from "./volumeBalance.js";
import { createWallLoads } from "./wallLoads.js";
import { createWetAreas } from "./wetAreas.js";
import { createWetting } from "./wetting.js";

/** What the model asks of its surroundings, whenever it needs it. */
export interface TwoFluidSetting {
  mixture(): Mixture;
  /** The volume fraction of each cell: at the start, or else in a box that has left all its fluid behind. */
  fraction(isStart: boolean): Float32Array;
}

/**
 * Two incompressible fluids that do not mix, by a geometric volume-of-fluid method:
 * ∂(ρu)/∂t + ∇·(ρuu) = −∇p + ∇·μ(∇u + ∇uᵀ) + ρg + σκ∇c, with ∂c/∂t + ∇·(cu) = 0 and ∇·u = 0.
 *
 * The volume fraction c gives ρ and μ. Rigid frames close the faces of their cells, in the pressure equation too, and soft bodies
 * are forced at their markers. The loads of the first include buoyancy. The grid has equal cells, and no pressure face.
 */
export class TwoFluidFlow implements FlowModel {
  public readonly gpu: GpuContext;
  public readonly fields: FieldSet;
  public readonly table: BodyTable;
  public readonly forcing: Forcing;
  public readonly terms: Term[] = [];
  public readonly measureSlipAsync: () => Promise<number>;
  public readonly control: TwoFluidStepControl;
  public readonly relaxation: Relaxation;
  public readonly filling: Filling;
  public readonly readings: SurfaceReadings;
  /** It must be set before the flow starts. */
  public setting!: TwoFluidSetting;
  private readonly shared: TwoFluidFields;
  private readonly mixtureBuffer: GpuBuffer;
  private readonly boundaries: Boundaries;
  private readonly deformer: Deformer;
  private readonly loads: BodyLoads;
  private readonly passes;
  private firstAxis = 0;
  /** A uniform velocity that the next tick adds. */
  private kick?: Triple;
  /** Set for the tick after bodies have come or gone. The fluid that they cover or uncover is no error of volume. */
  private forgetsExcess = true;

  public constructor(engine: WebGPUEngine, grid: Grid, forcing: ForcingOptions) {
    const gpu = (this.gpu = new GpuContext(engine));
    const fields = (this.fields = new FieldSet(gpu, grid));
    const table = (this.table = new BodyTable(fields));
    const mixture = uniform((this.mixtureBuffer = gpu.buffer("mixture", mixtureStruct.bytes)), mixtureStruct);
    const shared = (this.shared = {
      fields,
      mixture,
      fraction: fields.add({ name: "volume fraction", savedAs: "fraction" }),
      pressure: gpu.buffer("total pressure", grid.scalarBytes),
      scratch: gpu.buffer("two floats a cell", 2 * grid.scalarBytes),
      solids: new SolidField(fields, table),
      balance: new VolumeBalance(fields, mixture),
    });
    fields.pressureDatum = 0;
    fields.fraction = shared.fraction;
    fields.density = { mixture, fraction: { ...reads(shared.fraction, "f32"), imports: [cellDensityWgsl] } };
    fields.solids = shared.solids.solidity;
    this.control = new TwoFluidStepControl(grid, () => this.setting.mixture());
    this.boundaries = new Boundaries(fields);
    this.deformer = new Deformer(gpu, grid.dimensions, table.markers, table.innerPoints);
    this.forcing = new Forcing(fields, table, forcing);
    this.loads = new BodyLoads(fields, table, this.forcing);
    this.measureSlipAsync = createSlipMeasure(fields, table);
    this.relaxation = new Relaxation(shared);
    this.filling = new Filling(shared);
    this.readings = createSurfaceReadings(shared);
    this.passes = {
      sweep: createSweeps(shared),
      wetBodies: createWetting(shared, table),
      addForces: createForces(shared),
      project: createDensityProjection(shared, this.boundaries),
      gatherLoads: createWallLoads(shared, this.forcing),
      stillPressure: createStillPressure(shared),
      wetAreas: createWetAreas(shared, table),
    };
  }

  public get speed(): number {
    return this.control.speed;
  }

  public get tickLimit(): StepLimit {
    return shortest([this.boundaries.targets.limit, this.control.tickLimit]);
  }

  public tick(input: FlowInput): SubmittedTick {
    const { terms, fields, passes } = this;
    this.boundaries.targets.update(input.time, input.duration);
    const plan = this.plan(input);
    this.table.setMotions(input.motions);
    this.begin(plan.shared, plan.stages);
    this.forgetsExcess = false;
    this.deformer.advance(input.deformation, input.duration, input.simulatedShare);
    this.forcing.beginTick();
    terms.forEach((term) => term.beginTick?.(plan));
    this.loads.beginTick();
    for (const [index, stage] of plan.stages.entries()) {
      if (index > 0) {
        fields.stages.next();
      }
      this.runSubstep(stage);
    }
    terms.forEach((term) => term.endTick?.());
    this.loads.endTick();
    passes.wetAreas.measure();
    passes.stillPressure.subtract();
    terms.forEach((term) => term.afterLoads?.());
    return { plan, report: fields.report.readAsync() };
  }

  /** Carries the fraction and the momentum, moves the bodies, adds the forces at the new interface, and projects. */
  private runSubstep(stage: PlannedStage): void {
    const { terms, passes, table, shared } = this;
    terms.forEach((term) => term.placeMarkers?.(stage));
    terms.forEach((term) => term.beforePredict?.(stage));
    passes.sweep(this.firstAxis);
    this.firstAxis = (this.firstAxis + 1) % this.fields.grid.dimensions;
    this.relaxation.apply();
    this.filling.apply();
    shared.solids.place();
    passes.wetBodies();
    passes.addForces();
    shared.balance.settle();
    terms.forEach((term) => term.addRate?.(stage));
    this.boundaries.advance();
    if (table.rigidMarkerCount < table.markerCount) {
      this.forcing.apply(stage, terms);
    }
    passes.project(this.control.iterations);
    passes.gatherLoads();
    terms.forEach((term) => term.afterProject?.(stage));
  }

  public addTerm<Added extends Term>(term: Added): Added {
    this.terms.push(term);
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
    this.table.setShapes(bodies.map(({ shape }) => shape));
    this.shared.solids.setShapes();
    this.deformer.setBodies(
      bodies.flatMap(({ rig }, row) => (rig ? [{ rig, ...this.table.ranges[row] }] : [])),
    );
    this.terms.forEach((term) => term.setBodies?.(bodies));
    this.forgetsExcess = true;
  }

  public disturb(): void {
    this.control.disturb();
    this.forgetsExcess = true;
  }

  public substepLimit(bodySpeed: number): StepLimit {
    return shortest([this.control.substepLimit(this.givenSpeed(bodySpeed)), this.termLimit]);
  }

  public observe(report: TickReport, plan?: TickPlan): void {
    this.control.observe(report.read(peaksStruct), plan && report.read(residualStruct).divergence);
  }

  public shift(cells: Triple, stream?: Triple): void {
    const { fields, boundaries, table, gpu, shared } = this;
    gpu.submit();
    boundaries.targets.relocate();
    table.shift(triple((axis) => cells[axis] * fields.grid.spacing[axis]));
    this.beginIdleStage(shiftStageOf(fields.grid, cells, stream));
    this.terms.forEach((term) => term.afterShift?.());
    fields.shift();
    if (stream) {
      this.kick = undefined;
      this.disturb();
      gpu.submit();
      shared.fraction.write(this.setting.fraction(false));
    }
    boundaries.shift();
    shared.solids.place();
    this.passes.stillPressure.add();
    this.passes.project(this.control.iterations);
    gpu.submit();
  }

  public startAsync(velocity: Triple | ((position: Triple) => Triple), time: number): Promise<TickReport> {
    const { fields, boundaries, shared } = this;
    const field = sampleVelocityField(
      fields.grid,
      typeof velocity === "function" ? velocity : () => velocity,
    );
    const fraction = this.setting.fraction(true);
    boundaries.clear();
    fields.clear();
    shared.balance.clear();
    this.gpu.submit();
    shared.fraction.write(fraction);
    [fields.velocity, fields.predicted].forEach((one) => one.write(field));
    this.terms.forEach((term) => term.start?.());
    boundaries.targets.update(time, 0);
    this.control.reset();
    [this.kick, this.firstAxis, this.forgetsExcess] = [undefined, 0, true];
    this.beginIdleStage({ ...SETTLING_STAGE, share: 1, isLast: 1 });
    this.passes.stillPressure.add();
    boundaries.advance();
    this.passes.project(MOST_ITERATIONS);
    return fields.report.readAsync();
  }

  public reset(): void {
    this.control.reset();
    this.boundaries.targets.reset();
  }

  public keep(state: Keeper, shapes: readonly KeptShape[]): void {
    const { shared } = this;
    state.onLoad(() => this.gpu.submit());
    this.fields.keep(state);
    state.memory("totalPressure", shared.pressure);
    shared.balance.keep(state);
    this.table.keep(state, shapes);
    const forces = shapes.map((shape) => shape.forces);
    state.field("kick", optional(TRIPLE), this.kick, (saved) => (this.kick = saved));
    state.field("firstAxis", within(0, 2, true), this.firstAxis, (saved) => (this.firstAxis = saved));
    state.field("forgetsExcess", FLAG, this.forgetsExcess, (saved) => (this.forgetsExcess = saved));
    this.control.keep(state.at("control"));
    this.boundaries.keep(state.at("faces"));
    this.deformer.keep(
      state.at("rigs"),
      shapes.every(({ markers }) => markers.isSame),
    );
    this.terms.forEach((term) => term.keep?.(state, forces));
    state.onLoad(() => {
      this.beginIdleStage({});
      shared.solids.place();
      this.gpu.submit();
    });
  }

  private get termLimit(): StepLimit {
    return shortest(this.terms.map((term) => term.limit?.()));
  }

  /** Fluid passes a body faster than that moves, and along several axes. */
  private givenSpeed(bodySpeed: number): number {
    return Math.max(this.boundaries.targets.speed, 1.5 * bodySpeed);
  }

  private plan({ duration, bodySpeed, longestSubstep }: FlowInput): TickPlan {
    const ceiling = Math.min(longestSubstep, this.termLimit.seconds);
    const plan = this.control.plan(duration, this.givenSpeed(bodySpeed), ceiling);
    const [first, ...later] = plan.stages;
    const kicked = { ...plan, stages: [{ ...first, kick: this.kick }, ...later] };
    this.kick = undefined;
    return this.terms.reduce<TickPlan>((divided, term) => term.subdivide?.(divided) ?? divided, kicked);
  }

  /** Starts the report, sends the mixture and the stages to the GPU, and makes the first one current. */
  private begin(shared: Partial<Stage>, stages: readonly Partial<Stage>[]): void {
    const { report } = this.fields;
    const { markerCount, innerPointCount, ranges } = this.table;
    const forgetsExcess = Number(this.forgetsExcess);
    this.mixtureBuffer.upload(mixtureStruct, [{ ...this.setting.mixture(), forgetsExcess }]);
    report.begin();
    report.addSection(residualStruct, 1);
    const firstLoad = report.addSection(loadStruct, ranges.length);
    this.passes.wetAreas.begin();
    const counts = { markerCount, innerPointCount, firstLoad };
    this.fields.stages.write({ ...shared, ...this.boundaries.targets.stageValues, ...counts }, stages);
    this.fields.stages.next();
  }

  /** Makes current a stage that is part of no tick, and has the bodies where the last one left them. */
  private beginIdleStage(stage: Partial<Stage>): void {
    const { duration } = this.control;
    const viscosity = this.setting.mixture().viscosities[0];
    this.begin({ duration, viscosity, slipLimit: 1 / duration, fraction: 1 }, [stage]);
  }
}
