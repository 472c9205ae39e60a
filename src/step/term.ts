import type { GpuContext } from "../gpu/gpuContext.js";
import type { Bindings } from "../gpu/kernel.js";
import type { WgslModule } from "../gpu/module.js";
import type { Keeper, Run } from "../state/keeper.js";
import type { StepLimit } from "./limit.js";
import type { PlannedStage, TickPlan } from "./timeSchemes.js";

/** What is assumed of a body's boundary layer where the grid cannot resolve it. */
export type BoundaryLayer = "auto" | "laminar" | "turbulent" | "noSlip";

/** What a term is told of a row in the table of bodies. */
export interface TermBody {
  readonly boundaryLayer: BoundaryLayer;
}

/**
 * Fluxes that the prediction adds in its own kernel, since a second pass over the velocity would cost as much again.
 * The module declares `ExtraFluxes`, `extraFluxesAt(cell) -> ExtraFluxes` and `extraRate(node, cell, extra) -> vec4f`.
 */
export interface FusedFluxes {
  /** Of the kernel. */
  readonly label: string;
  /** At most two storage buffers, or one if the velocity `isSplit`. */
  readonly bindings: Bindings;
  readonly module: WgslModule;
  /** Whether they act in this tick. Those of one term may. */
  readonly areOn: boolean;
}

/**
 * A piece of physics that a flow model runs without knowing it. It has its own kernels and buffers, and may add fields to the
 * `FieldSet` and a section to the report. Every member is optional. In grid units and seconds.
 */
export interface Term {
  /** Set if its kernels are compiled apart from the model's. It is restored and disposed with the model's. */
  readonly gpu?: GpuContext;

  // What the choice of the substep and its scheme must know. None of these may change anything.

  limit?(): StepLimit;
  /** What it adds to the kinematic viscosity in the stability limit. */
  readonly addedViscosity?: number;
  /** From 0 to 1: how much of the upwind flux it adds to a flow of this speed. */
  upwinding?(speed: number): number;
  /** Whether it changes the pressure within a substep, so that every stage must project. */
  readonly needsEveryProjection?: boolean;
  /** Whether it rules out the Legendre sweeps, whose stages are not steps in time. */
  readonly needsRungeKutta?: boolean;

  // A tick, in order.

  /** Sets the stages' `subcycle`, if it takes several steps of its own in each. */
  subdivide?(plan: TickPlan): TickPlan;
  beginTick?(plan: TickPlan): void;
  /** Puts the markers that it moves where they are in this stage. */
  placeMarkers?(stage: PlannedStage): void;
  /** The velocity is valid here. Scalars are advected now. */
  beforePredict?(stage: PlannedStage): void;
  readonly fluxes?: FusedFluxes;
  /** Adds to `predicted`. The velocity is still valid. */
  addRate?(stage: PlannedStage): void;
  /** Moves its bodies in the first pass of the forcing, once their markers' slip is known. */
  moveBodies?(stage: PlannedStage): void;
  /** Takes those markers out of the stage's further passes, whose impulse the bodies would never receive. */
  withdrawMarkers?(): void;
  /** The velocity is valid again, with its ghosts. It is free of divergence if the stage `projects`. */
  afterProject?(stage: PlannedStage): void;
  endTick?(): void;
  /** The bodies' loads are in the report. */
  afterLoads?(): void;

  /** Runs when the table of bodies has been written again. */
  setBodies?(bodies: readonly TermBody[]): void;
  /** Runs when the box has moved, and the last tick's motions have been written again. */
  afterShift?(): void;
  /** Runs when the flow starts afresh, once the fields have been cleared. */
  start?(): void;
  /**
   * Keeps what it has besides its fields.
   * @param markers - those of each body, against the saved ones
   */
  keep?(state: Keeper, markers: readonly Run[]): void;
}
