import type { Grid, Triple } from "../grid/grid.js";
import type { Keeper } from "../state/keeper.js";
import { FLAG, NUMBER, withDefault } from "../state/kinds.js";
import { countSteps, type StepLimit } from "./limit.js";
import { ProjectionChoice } from "./projectionChoice.js";
import { FREE_CHANGE, RateMemory, RECOVERY } from "./rateMemory.js";
import type { Peaks } from "./report.js";
import type { Term } from "./term.js";
import {
  legendreStages,
  rungeKuttaStages,
  SETTLING_STAGE,
  type PlannedStage,
  type SchemeStage,
  type TickPlan,
} from "./timeSchemes.js";

/**
 * Runge–Kutta is stable up to √3 for advection and 2.51 for diffusion, and these two can be reached together.
 * The rest is margin for a flow that speeds up.
 */
const ADVECTIVE_LIMIT = 1.6;
const VISCOUS_LIMIT = 2.2;
/** With upwind fluxes it is stable up to 1.25. */
const UPWIND_ADVECTIVE_LIMIT = 1.2;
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

/**
 * A wall's slip is in proportion to the substep, so a change of substep ripples the loads: by up to 4% when it doubles.
 * It grows by more than this factor only once holding it back has cost this many substeps in a row. So it stays as it is
 * through a dropped frame, and through the slow part of a stroke.
 */
const QUIET_GROWTH = 1.55;
const EXTRA_SUBSTEPS = 24;
/** To keep the substep from growing, a tick is split into no more than this many. */
const MOST_HELD_SUBSTEPS = 8;

/** A tick of several substeps has them at over this share of the limit. On a coarse grid, shorter ones give the same loads. */
const SLIP_SUBSTEP_SHARE = 0.5;

/** A stage counts as at least this share of its substep. The short middle one would make the pressure ring. */
const SHORTEST_STAGE = 0.2;
/** No velocity may cross more cells in a substep. Only a flow that outruns its reports comes near it. */
const SPEED_CLAMP = 3;
/** Slip is clamped at this multiple of the expected speed, or of a thousandth of a cell a substep. */
const SLIP_CLAMP = 8;
const LEAST_CROSSING = 1e-3;

/** What a tick's substeps depend on, besides the flow. Speeds in grid units a second. */
export interface Conditions {
  readonly faceSpeed: number;
  readonly bodySpeed: number;
  /** The longest substep that anything else allows, in s. */
  readonly ceiling: number;
  readonly areBodiesStill: boolean;
  readonly hasFreeBody: boolean;
  /** Whether the faces are constant, and none has a given pressure. */
  readonly areFacesSteady: boolean;
  /** How many more times each stage is forced and projected. */
  readonly repeats: number;
  /** A velocity to add to the whole flow first. */
  readonly kick?: Triple;
}

/** Chooses the substeps and their scheme from the speeds that the GPU last reported. In grid units and seconds. */
export class StepControl {
  /** The largest velocity component. */
  public speed = 0;
  /** The largest Σ|uᵢ|/Δxᵢ: cells crossed a second. */
  private crossingRate = 0;
  /** Σ 1/Δxᵢ². */
  private readonly inverseSquares: number;
  /** Along a periodic axis, momentum lasts. Only a projection in every stage keeps it exactly. */
  private readonly conservesMomentum: boolean;
  private memory = new RateMemory();
  private readonly projections = new ProjectionChoice();
  /** The longest substep of Legendre sweeps that the flow's rate of change allows. */
  private sweptLimit = 0;
  /** What it has cost so far to keep the substep from growing much. */
  private extraSubsteps = 0;
  private disturbance = 0;
  private addedSpeed = 0;
  /** Whether a report has shown the last disturbance. */
  private isKnown = false;

  /** @param terms - the model's own list, which may grow */
  public constructor(
    grid: Grid,
    private readonly viscosity: number,
    private readonly terms: readonly Term[],
  ) {
    this.conservesMomentum = grid.periodic.slice(0, grid.dimensions).includes(true);
    this.inverseSquares = grid.spacing.slice(0, grid.dimensions).reduce((sum, side) => sum + side ** -2, 0);
  }

  /** The longest tick that keeps the pressure whole. */
  public get tickLimit(): StepLimit {
    return { seconds: MOST_HELD_SUBSTEPS * this.heldSubstep, cause: "the shorter steps before it" };
  }

  /** Forgets every tick so far. */
  public reset(): void {
    this.memory = new RateMemory();
    this.addedSpeed = this.extraSubsteps = 0;
  }

  /** Expects the flow to speed up in the next tick, because a body appears or the stream changes. */
  public disturb(addedSpeed = 0): void {
    // A change of the stream leaves the bodies their pressure.
    if (addedSpeed === 0) {
      this.memory.expectJolt();
    }
    this.projections.forget();
    this.disturbance++;
    this.isKnown = false;
    this.crossingRate += addedSpeed;
    this.addedSpeed += addedSpeed;
    this.sweptLimit = 0;
  }

  /** Takes in the peaks at the end of a tick, or with no plan, at the start of the flow. */
  public observe({ crossingRate, speed, correction }: Peaks, plan?: TickPlan): void {
    this.isKnown = plan?.disturbance === this.disturbance;
    if (plan && this.isKnown) {
      const { duration } = plan.shared;
      if (!plan.isBrief) {
        this.projections.observe(correction / speed, plan.stages[plan.stages.length - 1].projectedSpan);
      }
      const change = Math.abs(speed - this.speed) / Math.max(speed, this.speed, Number.MIN_VALUE);
      const reached = Math.max(duration / plan.substeps, SWEEP_BREAK_EVEN * this.explicitLimit(0));
      // Faster growth than `RateMemory` allows would fade the pressure, and with it the drag that holds a free body back.
      const grown = plan.hasFreeBody
        ? Math.min(RECOVERY * Math.max(this.sweptLimit, reached), FREE_CHANGE * reached)
        : SWEEP_GROWTH * reached;
      this.sweptLimit = Math.min(Math.max(this.sweptLimit, grown), (SWEEP_CHANGE * duration) / change);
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

  /** Splits a tick into equal substeps, and those into stages. */
  public plan(duration: number, conditions: Conditions): TickPlan {
    const { faceSpeed, bodySpeed, ceiling, areBodiesStill, areFacesSteady, repeats, kick } = conditions;
    const rate = this.expectedRate(faceSpeed, bodySpeed);
    const upwinding = this.upwinding(Math.max(this.speed, faceSpeed, bodySpeed));
    const isCalm = areBodiesStill && areFacesSteady && repeats === 0 && upwinding === 0;
    if (!isCalm || this.conservesMomentum || this.terms.some((term) => term.needsEveryProjection)) {
      this.projections.forget();
    }
    const held = Math.max(this.heldSubstep, duration / MOST_HELD_SUBSTEPS);
    const { substeps, scheme } = this.chooseScheme(duration, rate, Math.min(ceiling, held));
    const needed = countSteps(duration, Math.min(ceiling, this.longestSubstep(faceSpeed, bodySpeed)));
    const isHeld = duration / needed > this.memory.longestStep(QUIET_GROWTH);
    this.extraSubsteps = isHeld ? this.extraSubsteps + substeps - needed : 0;
    const stages: PlannedStage[] = kick ? [{ ...SETTLING_STAGE, kick, share: 1 }] : [];
    const dt = duration / substeps;
    const isBrief = this.memory.resolvedStep(dt) > dt;
    const retention = this.memory.retention(dt, substeps);
    const trust = this.memory.trust(dt);
    let passed = 0;
    for (let index = 0; index < substeps * scheme.length; index++) {
      const stage = scheme[index % scheme.length];
      const isLast = index === substeps * scheme.length - 1;
      const share = isLast ? 1 : stage.span / (duration - passed);
      passed += stage.span;
      const gainOver = (span: number): number => trust / Math.max(span, SHORTEST_STAGE * dt);
      const timed = {
        share,
        fraction: passed / duration,
        pressureGain: gainOver(stage.projectedSpan),
        integrationRate: gainOver(stage.span),
        trust,
        findsCrowding: Number(index === 0 || !areBodiesStill),
        // A spread that comes first, and is then added to, is many times slower.
        ...stage,
      };
      stages.push(timed);
      for (let repeat = 0; repeat < stage.projects * repeats; repeat++) {
        stages.push({ ...timed, isRepeat: 1, storesForces: 0, rotationalGain: 0 });
      }
    }
    stages[stages.length - 1] = { isLast: 1, ...stages[stages.length - 1] };
    const shared = {
      retention,
      duration,
      viscosity: this.viscosity,
      upwinding,
      crossingRate: rate,
      speedLimit: SPEED_CLAMP / dt,
      slipLimit: SLIP_CLAMP * Math.max(rate, LEAST_CROSSING / Math.max(dt, this.explicitLimit(rate))),
    };
    return {
      substeps,
      stages,
      shared,
      slipSubstep: upwinding && upwinding * SLIP_SUBSTEP_SHARE * this.explicitLimit(rate),
      isBrief,
      hasFreeBody: conditions.hasFreeBody,
      disturbance: this.disturbance,
      addedSpeed: this.addedSpeed,
    };
  }

  /** Two projections: the second removes the rounding error of a first that may be large. */
  public planStart(kick: Triple): TickPlan {
    this.crossingRate = this.speed = 0;
    this.memory.expectJolt();
    this.disturb(kick.reduce((sum, part) => sum + Math.abs(part), 0));
    const stages = [
      { ...SETTLING_STAGE, share: 1, kick },
      { ...SETTLING_STAGE, share: 1, isLast: 1 },
    ];
    const shared = {
      duration: 1,
      retention: 1,
      viscosity: 0,
      upwinding: 0,
      speedLimit: 1e30,
      slipLimit: 1,
      crossingRate: 0,
    };
    return {
      substeps: 0,
      stages,
      shared,
      slipSubstep: 0,
      isBrief: false,
      hasFreeBody: false,
      disturbance: this.disturbance,
      addedSpeed: this.addedSpeed,
    };
  }

  public keep(state: Keeper): void {
    state.field("speed", NUMBER, this.speed, (saved) => (this.speed = saved));
    state.field("crossingRate", NUMBER, this.crossingRate, (saved) => (this.crossingRate = saved));
    state.field("sweptLimit", NUMBER, this.sweptLimit, (saved) => (this.sweptLimit = saved));
    state.field("disturbance", NUMBER, this.disturbance, (saved) => (this.disturbance = saved));
    state.field("addedSpeed", NUMBER, this.addedSpeed, (saved) => (this.addedSpeed = saved));
    state.field("isKnown", FLAG, this.isKnown, (saved) => (this.isKnown = saved));
    state.field(
      "extraSubsteps",
      withDefault(NUMBER, 0),
      this.extraSubsteps,
      (saved) => (this.extraSubsteps = saved),
    );
    this.memory.keep(state.at("memory"));
    this.projections.keep(state.at("projections"));
  }

  /** The longest substep that may follow the last ones, in s. */
  private get heldSubstep(): number {
    return this.memory.longestStep(this.extraSubsteps < EXTRA_SUBSTEPS ? QUIET_GROWTH : FREE_CHANGE);
  }

  /** The largest eigenvalue of the viscous term, in 1/s. */
  private get viscousRate(): number {
    const added = this.terms.reduce((sum, { addedViscosity = 0 }) => sum + addedViscosity, 0);
    return 4 * (this.viscosity + added) * this.inverseSquares;
  }

  private upwinding(speed: number): number {
    return this.terms.reduce((most, term) => Math.max(most, term.upwinding?.(speed) ?? 0), 0);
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
    const substeps = countSteps(duration, Math.min(ceiling, this.sweepLimit(rate)));
    if (explicitSubsteps <= SWEEP_BREAK_EVEN * substeps) {
      const dt = duration / explicitSubsteps;
      return {
        substeps: explicitSubsteps,
        scheme: rungeKuttaStages(dt, this.projections.isOneEnough(this.memory.resolvedStep(dt))),
      };
    }
    const eulerSteps = ((duration / substeps) * this.viscousRate) / SWEEP_VISCOUS_LIMIT;
    const sweeps = Math.ceil((Math.sqrt(1 + 8 * eulerSteps) - 1) / 2);
    return { substeps, scheme: legendreStages(duration / substeps, sweeps, this.viscosity) };
  }

  private explicitLimit(rate: number): number {
    const upwinding = this.upwinding(rate);
    const advective = rate / (ADVECTIVE_LIMIT + upwinding * (UPWIND_ADVECTIVE_LIMIT - ADVECTIVE_LIMIT));
    const viscous = this.viscousRate / VISCOUS_LIMIT;
    // Upwind fluxes damp as viscosity does, so with them the two limits add.
    return 1 / Math.max(advective + upwinding * viscous, viscous);
  }

  private sweepLimit(rate: number): number {
    const isRuledOut = this.terms.some((term) => term.needsRungeKutta);
    if (isRuledOut || SWEEP_THRESHOLD * rate * this.explicitLimit(rate) > SWEEP_ADVECTIVE_LIMIT) {
      return 0;
    }
    const stable = (SWEEP_VISCOUS_LIMIT * MAX_SWEEPS * (MAX_SWEEPS + 1)) / (2 * this.viscousRate);
    return Math.min(stable, SWEEP_ADVECTIVE_LIMIT / rate, this.sweptLimit);
  }
}
