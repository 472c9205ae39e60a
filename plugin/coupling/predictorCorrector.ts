import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, NUMBER, optional, record } from "../../src/state/kinds.js";
import { isShortStep, RELEASE_SUBSTEPS } from "../../src/step/shortStep.js";
import {
  ALL_MOTIONS,
  dot,
  linearLength,
  plus,
  plusMatrix,
  quadraticForm,
  scaled,
  solve,
  times,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { Offset, OffsetRequest } from "../bodies/offset.js";
import { VECTOR6, MATRIX6 } from "../state/kinds.js";
import { LoadPredictor, type PredictedInterval, type Response } from "./loadPredictor.js";

/** The loads of this many ticks after a body appears are those of its impulsive start, and predict nothing. */
const SUDDEN_TICKS = 2;
/** A contact is an impact if it is this many times stronger than in the tick before. Chosen by trial; the landing cases guard it. */
const IMPACT_RATIO = 3;
/** It must also be this share of the body's motion before it and after it, which rules out rounding. */
const LEAST_IMPACT = 1e-3;
/** A body counts as disturbed for so many ticks after it appears, and after a contact of this share of its motion. */
const STARTING_TICKS = 20;
const TOUCHING_TICKS = 40;
const LEAST_TOUCH = 0.02;
/**
 * The time constants, as multiples of the latency, with which the residual is applied and the predicted force follows
 * the true one. Chosen by trial, as is the next; the densityRatios and renderLoop cases guard them.
 */
const RESIDUAL_LATENCIES = 0.5;
const FORCE_LATENCIES = 0.25;
/** Both grow by this many ticks for a body with no mass of its own, which is the first to oscillate. */
const LIGHT_BODY_TICKS = 2;
/**
 * A link's residual holds the impulse of its joints, and so is in proportion to the tick. When ticks get shorter it is
 * applied at the same force, over more of them. The longer tick is remembered with this factor a tick. Any body's
 * residual is applied so in a step that is shorter than the ticks which left it.
 */
const USUAL_TICK_MEMORY = 0.98;

/** How late loads are. */
export interface Latency {
  /** The time whose loads are not back, this tick's included, in s. */
  readonly seconds: number;
  /** Havok's time over the fluid's. Above 1 only when the fluid drops time. */
  readonly timeRatio: number;
  /** The length of the user's step, in s. */
  readonly step: number;
}

/** The fluid's predicted impulse in one step of Havok is `base − resistance·twist`, with the twist at the end. */
export interface Prediction {
  readonly dt: number;
  readonly response: Response;
  readonly resistance: Matrix6;
  readonly base: Vector6;
}

/** A body's own inertia plus a prediction's resistance, and the degrees of freedom that it has. */
interface Inertia {
  readonly total: Matrix6;
  readonly free: readonly number[];
}

const INTERVAL = record<PredictedInterval>({
  response: ["response", record<Response>({ mass: ["mass", MATRIX6], drag: ["drag", MATRIX6] })],
  duration: ["duration", NUMBER],
  twist: ["twist", VECTOR6],
  change: ["change", VECTOR6],
  impulse: ["impulse", VECTOR6],
  impact: ["blow", VECTOR6],
  isSudden: ["isSudden", FLAG],
});

/** An interval whose true impulse is on its way. A body that restarts meanwhile has other `loads`, which it must not reach. */
export interface OpenInterval {
  readonly loads: PredictorCorrector;
  readonly interval?: PredictedInterval;
  readonly request?: OffsetRequest;
}

/** What a swimmer adds to its prediction to ask for an offset. */
export type Swimmer = Pick<OffsetRequest, "centre" | "lateTicks" | "mutual" | "pull" | "pullResidual">;

const NO_OFFSET: Offset = { twist: ZERO_VECTOR, given: ZERO_VECTOR };

/** The interval as the fluid met it: with the motion that the GPU added, and the load that the prediction gives for that. */
function withOffset(interval: PredictedInterval, before: Offset, after: Offset): PredictedInterval {
  return {
    ...interval,
    twist: plus(interval.twist, after.twist),
    change: plus(interval.change, plus(after.twist, before.twist, -1)),
    impulse: plus(interval.impulse, plus(before.given, after.given, -1)),
  };
}

/** Two intervals in a row, as one. */
function joined(first: PredictedInterval, second: PredictedInterval): PredictedInterval {
  return {
    ...second,
    duration: first.duration + second.duration,
    change: plus(first.change, second.change),
    impulse: plus(first.impulse, second.impulse),
    impact: plus(first.impact, second.impact),
    isSudden: first.isSudden || second.isSudden,
  };
}

/**
 * Predicts the load on one rigid motion, tick by tick, and feeds the error back once the true load is known. This class
 * keeps the intervals, detects impacts and sets the rates; `LoadPredictor` has the model of the load.
 */
export class PredictorCorrector {
  public readonly predictor = new LoadPredictor();
  /** The twist after the last tick. */
  public twist?: Vector6;
  /** In the last tick, without impacts, in m/s². */
  public acceleration = 0;
  public age = 0;
  private contactStrength = 0;
  /** Counts down from its start or its last contact. */
  private disturbedTicks = STARTING_TICKS;
  private isBraking = false;
  private slowdown = 1;
  private lightBodyTicks = 0;
  private usualTick = 0;
  private interval?: PredictedInterval;
  /** That of the last interval to come back. */
  private offset = NO_OFFSET;
  private last?: Inertia & { resistance: Matrix6 };

  /** Whether it is too young for `acceleration` to mean anything. */
  public get isSudden(): boolean {
    return this.age < SUDDEN_TICKS;
  }

  /** Whether it has just appeared, or touched another body. Havok's contacts do not meet an offset, and would be unstable with one. */
  public get isDisturbed(): boolean {
    return this.disturbedTicks > 0;
  }

  /** Whether the last interval to come back had one. */
  public get hasOffset(): boolean {
    return this.offset !== NO_OFFSET;
  }

  /** The part of the residual r that will end up in the fluid, as the body moves its added mass: R·(M + R)⁻¹·r. */
  public get fluidShare(): Vector6 {
    const { last } = this;
    return last ? times(last.resistance, solve(last.total, this.predictor.residual, last.free)) : ZERO_VECTOR;
  }

  /** @param deformationSpeed - in m/s. Given for a swimmer, whose loads are not all drag and added mass. */
  public predict(estimate: Response, dt: number, start: Vector6, deformationSpeed?: number): Prediction {
    this.predictor.deformationSpeed = deformationSpeed ?? 0;
    const response =
      this.isBraking && deformationSpeed === undefined
        ? this.predictor.withMeasuredDrag(estimate, dt)
        : estimate;
    const base = this.predictor.base(response, dt, this.twist ?? start);
    return { dt, response, base, resistance: plusMatrix(response.mass, response.drag, dt) };
  }

  /**
   * The share of the residual to apply in this step of Havok.
   * @param slowdown - multiplies both time constants, where the true added mass may be far above the predicted one
   */
  public takeCorrection(
    { dt, resistance }: Prediction,
    { total, free }: Inertia,
    { seconds, step }: Latency,
    slowdown = 1,
  ): Vector6 {
    this.last = { total, free, resistance };
    let lightness = -Infinity;
    for (const index of ALL_MOTIONS) {
      lightness = Math.max(lightness, resistance[index][index] / total[index][index]);
    }
    this.lightBodyTicks = LIGHT_BODY_TICKS * lightness;
    this.slowdown = slowdown;
    const ofLinks = slowdown > 1 ? USUAL_TICK_MEMORY * this.usualTick : 0;
    const ofLongerSteps = isShortStep(step, this.usualTick) ? this.usualTick - dt / RELEASE_SUBSTEPS : 0;
    this.usualTick = Math.max(dt, ofLinks, ofLongerSteps);
    return this.predictor.takeResidual(
      (this.relaxation(RESIDUAL_LATENCIES, seconds / dt) * dt) / this.usualTick,
    );
  }

  /** Takes in the twist that a step ended with, and the part of its change that a contact made. */
  public record(
    { dt, response, resistance, base }: Prediction,
    start: Vector6,
    twist: Vector6,
    contact: Vector6,
  ): void {
    const last = this.twist ?? start;
    const change = plus(twist, last, -1);
    const push = times(response.mass, contact);
    const strength = Math.sqrt(Math.max(0, dot(push, contact)));
    const isImpact =
      strength > IMPACT_RATIO * this.contactStrength &&
      dot(push, last) < 0 &&
      dot(push, change) > dot(push, contact) / 2;
    const motion = Math.sqrt(
      Math.max(quadraticForm(response.mass, last), quadraticForm(response.mass, twist)),
    );
    const impact = isImpact && strength > LEAST_IMPACT * motion ? contact : ZERO_VECTOR;
    if (impact !== ZERO_VECTOR) {
      this.predictor.noteImpact(impact, response);
    }
    this.disturbedTicks =
      strength > LEAST_TOUCH * motion ? TOUCHING_TICKS : Math.max(0, this.disturbedTicks - 1);
    const impulse = plus(base, times(resistance, twist), -1);
    const interval = { response, twist, duration: dt, change, impulse, impact, isSudden: this.isSudden };
    this.interval = this.interval ? joined(this.interval, interval) : interval;
    this.acceleration = linearLength(scaled(plus(change, impact, -1), 1 / dt));
    this.isBraking = change[0] * last[0] + change[1] * last[1] + change[2] * last[2] < 0;
    this.contactStrength = strength;
    this.twist = twist;
    this.age++;
  }

  /** Ends the interval since the fluid last ticked, and returns what was predicted for it. */
  public close(swimmer?: Swimmer): OpenInterval {
    const { interval, last, predictor } = this;
    this.interval = undefined;
    const request = swimmer &&
      interval &&
      last && {
        owner: this,
        total: last.total,
        free: last.free,
        impulse: interval.impulse,
        twist: interval.twist,
        change: interval.change,
        addedMass: interval.response.mass,
        drag: interval.response.drag,
        residual: predictor.residual,
        isDisturbed: this.isDisturbed,
        residualShare: this.relaxation(RESIDUAL_LATENCIES, 1),
        forceShare: this.relaxation(FORCE_LATENCIES, 1) * predictor.trust(interval.duration),
        ...swimmer,
      };
    return { loads: this, interval, request };
  }

  /** Takes in the true impulse of an interval. */
  public correct({ interval, request }: OpenInterval, impulse: Vector6, { seconds }: Latency): void {
    const before = this.offset;
    const offset = request?.result;
    if (offset) {
      this.offset = offset;
    } else {
      this.dropOffset();
    }
    if (interval && impulse.every(Number.isFinite)) {
      this.predictor.correct(
        offset ? withOffset(interval, before, offset) : interval,
        impulse,
        this.relaxation(FORCE_LATENCIES, seconds / interval.duration),
      );
    }
  }

  public keep(state: Keeper): void {
    if (!state.isLoading) {
      this.dropOffset();
    }
    state.field("acceleration", NUMBER, this.acceleration, (saved) => (this.acceleration = saved));
    state.field("age", NUMBER, this.age, (saved) => (this.age = saved));
    state.field("contactStrength", NUMBER, this.contactStrength, (saved) => (this.contactStrength = saved));
    state.field("patience", NUMBER, this.slowdown, (saved) => (this.slowdown = saved));
    state.field("caution", NUMBER, this.lightBodyTicks, (saved) => (this.lightBodyTicks = saved));
    state.field("usualTick", NUMBER, this.usualTick, (saved) => (this.usualTick = saved));
    state.field("isBraking", FLAG, this.isBraking, (saved) => (this.isBraking = saved));
    state.field("twist", optional(VECTOR6), this.twist, (saved) => (this.twist = saved));
    state.field("advance", optional(INTERVAL), this.interval, (saved) => (this.interval = saved));
    this.predictor.keep(state.at("predictor"));
  }

  /** The fluid is about to give back what the offset gave it, which is then no news. */
  private dropOffset(): void {
    if (this.hasOffset) {
      this.predictor.addResidual(scaled(this.offset.given, -1));
      this.offset = NO_OFFSET;
    }
  }

  /** The share of an error to remove in one tick: 1/(1 + τ), for a time constant of τ ticks. */
  private relaxation(latencies: number, latencyTicks: number): number {
    // While an offset acts, the loads do not depend on the prediction, so no latency can make it unstable.
    const late = this.hasOffset && !this.isDisturbed ? 1 : latencyTicks;
    return 1 / (this.slowdown * (1 + this.lightBodyTicks + latencies * late));
  }
}
