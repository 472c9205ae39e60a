import type { Face } from "../boundaries/faceTargets.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Triple } from "../grid/grid.js";
import type { BodyMotion } from "../immersed/bodyMotion.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { Rig } from "../immersed/deform/rig.js";
import type { Forcing } from "../immersed/forcing.js";
import type { KeptShape } from "../immersed/keptShape.js";
import type { BodyShape } from "../immersed/shape/bodyShape.js";
import type { Keeper } from "../state/keeper.js";
import type { Jolt } from "../step/accelerationTrend.js";
import type { FieldSet } from "../step/fieldSet.js";
import type { StepLimit } from "../step/limit.js";
import type { TickReport } from "../step/report.js";
import type { Term, TermBody } from "../step/term.js";
import type { TickPlan } from "../step/timeSchemes.js";

/** A body's row in the table of bodies. */
export interface TableBody extends TermBody {
  readonly shape: BodyShape;
  readonly rig?: Rig;
}

/** One tick, as the flow is given it. */
export interface FlowInput {
  /** In s. */
  readonly duration: number;
  /** The length of the user's step, in s, if the tick ends it. */
  readonly step?: number;
  /** When it ends, for the faces' functions. */
  readonly time: number;
  /** One for each row of the table of bodies. */
  readonly motions: readonly BodyMotion[];
  /** A bound on the speed that bodies and terms give the fluid. */
  readonly bodySpeed: number;
  /** The greatest of any body, as the tick begins. */
  readonly jolt: Jolt;
  /** The longest substep that the bodies allow, in s. */
  readonly longestSubstep: number;
  /** How much of their remaining deformation the rigs go through. */
  readonly deformation: number;
  /** The share of it that the fluid sees, which is under 1 when it drops time. */
  readonly simulatedShare: number;
}

/** A tick that has been submitted. */
export interface SubmittedTick {
  readonly plan: TickPlan;
  /** Holds the peaks, a `Load` for each body, and the terms' sections. */
  readonly report: Promise<TickReport>;
}

/**
 * The equations of a volume, with their time step, their treatment of bodies, and their loads. In grid units and
 * seconds. It is ready after `gpu.compileAsync()`, `setFaces` and `startAsync`. `Solver` is that of one fluid, and `TwoFluidFlow` that of two.
 */
export interface FlowModel {
  readonly gpu: GpuContext;
  readonly fields: FieldSet;
  readonly table: BodyTable;
  readonly forcing: Forcing;
  readonly terms: readonly Term[];
  /** The largest velocity component in the last report. */
  readonly speed: number;
  /** The longest tick that follows the faces. */
  readonly tickLimit: StepLimit;
  /** Its kernels must be compiled before the next tick. */
  addTerm<Added extends Term>(term: Added): Added;
  /** Takes six faces, and a velocity to add everywhere when the next tick begins. */
  setFaces(faces: readonly Face[], kick?: Triple): void;
  /** Soft bodies come last. */
  setBodies(bodies: readonly TableBody[]): void;
  /** Expects the flow to speed up in the next tick, because a body has appeared. */
  disturb(): void;
  /** The longest substep while bodies move at up to this speed. */
  substepLimit(bodySpeed: number): StepLimit;
  tick(input: FlowInput): SubmittedTick;
  /** Takes in the report of a tick, or with no plan that of the start. */
  observe(report: TickReport, plan?: TickPlan): void;
  /** The mean slip at the markers, at the end of the last tick. */
  measureSlipAsync(): Promise<number>;
  /**
   * Moves the box by whole cells of the finest size, between two ticks. The fluid stays where it is.
   * @param stream - replaces the flow with a uniform one, for a box that keeps none of its fluid
   */
  shift(cells: Triple, stream?: Triple): void;
  /** Starts the flow afresh, from a uniform velocity or a field. */
  startAsync(velocity: Triple | ((position: Triple) => Triple), time: number): Promise<TickReport>;
  /** Forgets what earlier ticks have shown of the flow. `startAsync` must follow. */
  reset(): void;
  /**
   * All that the next tick needs. Loading must follow `setFaces` and `setBodies`.
   * @param shapes - those that the table holds, or will hold by then
   */
  keep(state: Keeper, shapes: readonly KeptShape[]): void;
}

/** Its own context, and those of the terms that have one. */
export function contextsOf({ gpu, terms }: FlowModel): GpuContext[] {
  return [gpu, ...terms.flatMap((term) => term.gpu ?? [])];
}

export function disposeModel(model: FlowModel): void {
  contextsOf(model).forEach((gpu) => gpu.dispose());
}
