import type { Grid, Triple } from "../grid/grid.js";
import type { Peaks } from "../models/incompressible/projection.js";
import type { Keeper } from "../state/keeper.js";
import { FLAG, NUMBER } from "../state/kinds.js";
import { ProjectionChoice } from "./projectionChoice.js";
import { RateMemory } from "./rateMemory.js";
import type { Stage } from "./stage.js";
import { legendreStages, rungeKuttaStages, SETTLING_STAGE, type SchemeStage } from "./timeSchemes.js";

export type Turbulence = "auto" | "none" | "les";

export type PlannedStage = SchemeStage & Partial<Stage>;

/** One step, ready to run. */
export interface StepPlan {
  readonly substeps: number;
  readonly stages: readonly PlannedStage[];
  readonly shared: Pick<
    Stage,
    "duration" | "retention" | "viscosity" | "coarseness" | "speedLimit" | "slipLimit" | "crossingRate"
  >;
  /** The count of disturbances so far, and all the speed that they have added. */
  readonly disturbance: number;
  readonly addedSpeed: number;
}

/**
 * Runge–Kutta is stable up to √3 for advection and 2.51 for diffusion, and these two can be reached together.
 * The rest is margin for a flow that speeds up.
 */
const ADVECTIVE_LIMIT = 1.6;
const VISCOUS_LIMIT = 2.2;
/** With upwind fluxes it is stable up to 1.25. */
const COARSE_ADVECTIVE_LIMIT = 1.2;
/** Fluid round a moving body crosses this many cells while the body crosses one. */
const BODY_SPEED_UP = 1.5;
/** Legendre sweeps are first order, so they cross at most this many cells. */
const SWEEP_ADVECTIVE_LIMIT = 1;
/** Each Euler step within the sweeps could be 2 over the viscous rate. This leaves the shortest waves well damped. */
const SWEEP_VISCOUS_LIMIT = 1.8;
/** Rounding errors grow as the square of the count of sweeps. */
const MAX_SWEEPS = 64;
/** They are kept for flows in which they could replace this many substeps of the more accurate scheme. */
const SWEEP_THRESHOLD = 8;
/** Sweeps cost less than Runge–Kutta once they replace this many of its substeps. */
const SWEEP_BREAK_EVEN = 2;
/** A swept substep may change the peak speed by this share, which keeps a decay rate within about 1%. */
const SWEEP_CHANGE = 0.04;
const SWEEP_GROWTH = 1.5;
/** Flow round a blunt body, just started, is up to twice as fast as the stream. */
const SPEED_UP = 2;
/** The cell Reynolds numbers between which the subgrid model fades in. Below them, central differences stay smooth. */
const RESOLVED_CELL_REYNOLDS = 25;
const COARSE_CELL_REYNOLDS = 75;

/** A stage counts as at least this share of its substep. The short middle one would make the pressure ring. */
const SHORTEST_STAGE = 0.2;
/** No velocity may cross more cells in a substep. Only a flow that outruns its reports comes near it. */
const SPEED_CLAMP = 3;
/** Slip is clamped at this multiple of the expected speed, or of a thousandth of a cell a substep. */
const SLIP_CLAMP = 8;
const LEAST_CROSSING = 1e-3;

/** Chooses the substeps and their scheme from the speeds that the GPU last reported. In grid units and seconds. */
export class StepControl {
  /** The largest velocity component. */
  public speed = 0;
  /** Soft bodies move within the stages of Runge–Kutta, and rule the sweeps out. */
  public maySweep = true;
  /** Whether every body is at rest, and whether the faces are constant and none has a given pressure. */
  public areBodiesStill = false;
  public areFacesSteady = false;
  /** The largest sum of velocity components over the cell's sides: cells crossed a second. */
  private crossingRate = 0;
  private readonly viscousRate: number;
  /** Along a periodic axis, momentum lasts. Only a projection in every stage keeps it exactly. */
  private readonly conservesMomentum: boolean;
  private memory = new RateMemory();
  private readonly projections = new ProjectionChoice();
  private sweptLimit = 0;
  private disturbance = 0;
  private addedSpeed = 0;
  /** Whether a report has shown the last disturbance. */
  private isKnown = false;

  public constructor(
    grid: Grid,
    private readonly viscosity: number,
    private readonly turbulence: Turbulence,
    excessViscosity = 0,
  ) {
    const sides = grid.spacing.slice(0, grid.dimensions);
    this.conservesMomentum = grid.periodic.slice(0, grid.dimensions).includes(true);
    // The excess acts on the whole strain, and so twice on the part of a prediction that has divergence.
    this.viscousRate =
      4 * (viscosity + 2 * excessViscosity) * sides.reduce((sum, side) => sum + side ** -2, 0);
  }

  /** Whether the flow is far too fine for the grid. */
  public get isUnderResolved(): boolean {
    return this.speed / this.viscosity > (RESOLVED_CELL_REYNOLDS + COARSE_CELL_REYNOLDS) / 2;
  }

  /** Forgets every step so far. */
  public reset(): void {
    this.memory = new RateMemory();
    this.addedSpeed = 0;
  }

  /** Expects the flow to speed up in the next step, because a body appears or the stream changes. */
  public disturb(addedSpeed = 0): void {
    this.memory.expectJolt();
    this.projections.forget();
    this.disturbance++;
    this.isKnown = false;
    this.crossingRate += addedSpeed;
    this.addedSpeed += addedSpeed;
    this.sweptLimit = 0;
  }

  /** Takes in the peaks at the end of a step, or with no plan, at the start of the flow. */
  public observe({ crossingRate, speed, correction }: Peaks, plan?: StepPlan): void {
    this.isKnown = plan?.disturbance === this.disturbance;
    if (plan && this.isKnown) {
      const { duration } = plan.shared;
      this.projections.observe(correction / speed, plan.stages[plan.stages.length - 1].projectedSpan);
      const change = Math.abs(speed - this.speed) / Math.max(speed, this.speed, Number.MIN_VALUE);
      const reached = Math.max(duration / plan.substeps, SWEEP_BREAK_EVEN * this.explicitLimit(0));
      this.sweptLimit = Math.min(
        Math.max(this.sweptLimit, SWEEP_GROWTH * reached),
        (SWEEP_CHANGE * duration) / change,
      );
    }
    this.crossingRate = crossingRate + (plan ? this.addedSpeed - plan.addedSpeed : 0);
    this.speed = speed;
  }

  /** The longest substep that is stable and accurate, in s. */
  public longestSubstep(faceSpeed: number, bodySpeed: number): number {
    const rate = this.expectedRate(faceSpeed, bodySpeed);
    const explicit = this.explicitLimit(rate);
    const swept = this.sweepLimit(rate);
    return swept > SWEEP_BREAK_EVEN * explicit ? swept : explicit;
  }

  /**
   * Splits a step into equal substeps of at most `ceiling`. Each projection is followed by `repeats` more. A `kick`
   * is added to the whole flow first.
   */
  public plan(
    duration: number,
    faceSpeed: number,
    bodySpeed: number,
    repeats: number,
    kick?: Triple,
    ceiling = Infinity,
  ): StepPlan {
    const rate = this.expectedRate(faceSpeed, bodySpeed);
    const coarseness = this.coarseness(Math.max(this.speed, faceSpeed, bodySpeed));
    const isCalm = this.areBodiesStill && this.areFacesSteady && repeats === 0 && coarseness === 0;
    if (!isCalm || this.conservesMomentum) {
      this.projections.forget();
    }
    const { substeps, scheme } = this.chooseScheme(duration, rate, ceiling);
    const stages: PlannedStage[] = kick ? [{ ...SETTLING_STAGE, kick, share: 1 }] : [];
    const dt = duration / substeps;
    const retention = this.memory.retention(dt, substeps);
    let passed = 0;
    for (let index = 0; index < substeps * scheme.length; index++) {
      const stage = scheme[index % scheme.length];
      const isLast = index === substeps * scheme.length - 1;
      const share = isLast ? 1 : stage.span / (duration - passed);
      passed += stage.span;
      const gainOver = (span: number): number => this.memory.trust(dt) / Math.max(span, SHORTEST_STAGE * dt);
      const timed = {
        ...stage,
        share,
        fraction: passed / duration,
        pressureGain: gainOver(stage.projectedSpan),
        learningRate: gainOver(stage.span),
        findsCrowding: Number(index === 0 || !this.areBodiesStill),
      };
      stages.push(timed);
      for (let repeat = 0; repeat < stage.projects * repeats; repeat++) {
        stages.push({ ...timed, isRepeat: 1, keepsForces: 0, rotationalGain: 0 });
      }
    }
    stages[stages.length - 1] = { ...stages[stages.length - 1], isLast: 1 };
    const shared = {
      retention,
      duration,
      viscosity: this.viscosity,
      coarseness,
      crossingRate: rate,
      speedLimit: SPEED_CLAMP / dt,
      slipLimit: SLIP_CLAMP * Math.max(rate, LEAST_CROSSING / Math.max(dt, this.explicitLimit(rate))),
    };
    return { substeps, stages, shared, disturbance: this.disturbance, addedSpeed: this.addedSpeed };
  }

  /** Two projections: the second removes the rounding error of a first that may be large. */
  public planStart(kick: Triple): StepPlan {
    this.crossingRate = this.speed = 0;
    this.disturb(kick.reduce((sum, part) => sum + Math.abs(part), 0));
    const stages = [
      { ...SETTLING_STAGE, share: 1, kick },
      { ...SETTLING_STAGE, share: 1, isLast: 1 },
    ];
    const shared = {
      duration: 1,
      retention: 1,
      viscosity: 0,
      coarseness: 0,
      speedLimit: 1e30,
      slipLimit: 1,
      crossingRate: 0,
    };
    return { substeps: 0, stages, shared, disturbance: this.disturbance, addedSpeed: this.addedSpeed };
  }

  public keep(state: Keeper): void {
    state.field("speed", NUMBER, this.speed, (saved) => (this.speed = saved));
    state.field("crossingRate", NUMBER, this.crossingRate, (saved) => (this.crossingRate = saved));
    state.field("sweptLimit", NUMBER, this.sweptLimit, (saved) => (this.sweptLimit = saved));
    state.field("disturbance", NUMBER, this.disturbance, (saved) => (this.disturbance = saved));
    state.field("addedSpeed", NUMBER, this.addedSpeed, (saved) => (this.addedSpeed = saved));
    state.field("isKnown", FLAG, this.isKnown, (saved) => (this.isKnown = saved));
    this.memory.keep(state.at("memory"));
    this.projections.keep(state.at("projections"));
  }

  /** From 0, where the grid resolves the flow, to 1. */
  private coarseness(speed: number): number {
    if (this.turbulence !== "auto") {
      return Number(this.turbulence === "les");
    }
    const excess = speed / this.viscosity - RESOLVED_CELL_REYNOLDS;
    return excess > 0 ? Math.min(1, excess / (COARSE_CELL_REYNOLDS - RESOLVED_CELL_REYNOLDS)) : 0;
  }

  /** The most cells that fluid may cross in a second. */
  private expectedRate(faceSpeed: number, bodySpeed: number): number {
    return Math.max(this.crossingRate * (this.isKnown ? 1 : SPEED_UP), faceSpeed, BODY_SPEED_UP * bodySpeed);
  }

  private chooseScheme(
    duration: number,
    rate: number,
    ceiling: number,
  ): { substeps: number; scheme: SchemeStage[] } {
    const explicitSubsteps = countSteps(duration, Math.min(ceiling, this.explicitLimit(rate)));
    const substeps = countSteps(duration, this.sweepLimit(rate));
    if (explicitSubsteps <= SWEEP_BREAK_EVEN * substeps) {
      const dt = duration / explicitSubsteps;
      return { substeps: explicitSubsteps, scheme: rungeKuttaStages(dt, this.projections.isOneEnough(dt)) };
    }
    const eulerSteps = ((duration / substeps) * this.viscousRate) / SWEEP_VISCOUS_LIMIT;
    const sweeps = Math.ceil((Math.sqrt(1 + 8 * eulerSteps) - 1) / 2);
    return { substeps, scheme: legendreStages(duration / substeps, sweeps, this.viscosity) };
  }

  private explicitLimit(rate: number): number {
    const coarseness = this.coarseness(rate);
    const advective = rate / (ADVECTIVE_LIMIT + coarseness * (COARSE_ADVECTIVE_LIMIT - ADVECTIVE_LIMIT));
    const viscous = this.viscousRate / VISCOUS_LIMIT;
    // Upwind fluxes damp as viscosity does, so with them the two limits add.
    return 1 / Math.max(advective + coarseness * viscous, viscous);
  }

  private sweepLimit(rate: number): number {
    if (!this.maySweep || SWEEP_THRESHOLD * rate * this.explicitLimit(rate) > SWEEP_ADVECTIVE_LIMIT) {
      return 0;
    }
    const stable = (SWEEP_VISCOUS_LIMIT * MAX_SWEEPS * (MAX_SWEEPS + 1)) / (2 * this.viscousRate);
    return Math.min(stable, SWEEP_ADVECTIVE_LIMIT / rate, this.sweptLimit);
  }
}

/** How many equal steps of at most `longest` make up a duration, forgiving rounding. */
export function countSteps(duration: number, longest: number): number {
  return Math.max(1, Math.ceil(duration / longest - 1e-9));
}
