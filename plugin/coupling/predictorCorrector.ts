import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, NUMBER, optional, record } from "../../src/state/kinds.js";
import {
  dot,
  linearPart,
  plus,
  plusMatrix,
  scaled,
  vector6,
  solve,
  times,
  ZERO_VECTOR,
  type Vector6,
  type Matrix6,
} from "../math/spatial.js";
import { VECTOR6, MATRIX6 } from "../state/kinds.js";
import { LoadPredictor, type PredictedInterval, type Response } from "./loadPredictor.js";

/** The loads of this many ticks after a body appears are its impact on the fluid, and predict nothing. */
const SUDDEN_TICKS = 2;
/** A contact is a blow if it is this many times stronger than in the tick before. */
const IMPACT_RATIO = 3;
/** The time constants, in lags, with which a debt is paid and the predicted force follows the true one. */
const RESIDUAL_LATENCIES = 0.5;
const FORCE_LATENCIES = 0.25;
/** Both grow by this many ticks for a body with no mass of its own, which would feed on what ringing is left. */
const LIGHT_BODY_TICKS = 2;
/**
 * A link's debt holds the force in its joints, and is in proportion to the tick. After a longer tick it is paid
 * as that force, not as that impulse, and the difference fades by this factor a tick.
 */
const USUAL_TICK_MEMORY = 0.98;

/** How late loads are. */
export interface Latency {
  /** The time whose loads are not back, this tick's included, in s. */
  readonly seconds: number;
  /** Havok's time over the fluid's. Above 1 only when the fluid drops time. */
  readonly timeRatio: number;
}

/** The fluid's predicted impulse in one step of Havok is `base − resistance·twist`, with the twist at the end. */
export interface Prediction {
  readonly dt: number;
  readonly response: Response;
  readonly resistance: Matrix6;
  readonly base: Vector6;
}

/** A body's own inertia with a forecast's resistance, and the motions that it may make. */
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
}

/** What the fluid is expected to give one rigid motion, what it has given, and the difference. */
export class PredictorCorrector {
  public readonly predictor = new LoadPredictor();
  /** The twist after the last tick. */
  public twist?: Vector6;
  /** In the last tick, without blows, in m/s². */
  public acceleration = 0;
  public age = 0;
  private contactStrength = 0;
  private isBraking = false;
  private slowdown = 1;
  private lightBodyTicks = 0;
  private usualTick = 0;
  private interval?: PredictedInterval;
  private last?: Inertia & { resistance: Matrix6 };

  /** Whether it is too young for `acceleration` to mean anything. */
  public get isSudden(): boolean {
    return this.age < SUDDEN_TICKS;
  }

  /** The part of the debt that the body will pass on to the fluid, as it is paid and moves the added mass. */
  public get fluidShare(): Vector6 {
    const { last } = this;
    return last ? times(last.resistance, solve(last.total, this.predictor.residual, last.free)) : ZERO_VECTOR;
  }

  /** @param gaitSpeed - given for a swimmer, whose loads are not all drag and added mass. See `LoadPredictor`. */
  public predict(estimate: Response, dt: number, start: Vector6, gaitSpeed?: number): Prediction {
    this.predictor.deformationSpeed = gaitSpeed ?? 0;
    const response =
      this.isBraking && gaitSpeed === undefined ? this.predictor.withMeasuredDrag(estimate, dt) : estimate;
    const base = this.predictor.base(response, dt, this.twist ?? start);
    return { dt, response, base, resistance: plusMatrix(response.mass, response.drag, dt) };
  }

  /**
   * Pays a share of what earlier forecasts got wrong.
   * @param patience - slows the payment and the learning, where the true added mass may be far above the forecast's
   */
  public takeCorrection(
    { dt, resistance }: Prediction,
    { total, free }: Inertia,
    { seconds }: Latency,
    patience = 1,
  ): Vector6 {
    this.last = { total, free, resistance };
    const lightness = Math.max(...vector6((index) => resistance[index][index] / total[index][index]));
    this.lightBodyTicks = LIGHT_BODY_TICKS * lightness;
    this.slowdown = patience;
    this.usualTick = patience > 1 ? Math.max(dt, USUAL_TICK_MEMORY * this.usualTick) : dt;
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
    const isBlow =
      strength > IMPACT_RATIO * this.contactStrength &&
      dot(push, last) < 0 &&
      dot(push, change) > dot(push, contact) / 2;
    const blow =
      isBlow && strength > 1e-3 * Math.sqrt(dot(times(response.mass, last), last)) ? contact : ZERO_VECTOR;
    if (blow !== ZERO_VECTOR) {
      this.predictor.noteImpact(blow, response);
    }
    const before = this.interval;
    this.interval = {
      response,
      twist,
      duration: dt + (before?.duration ?? 0),
      change: plus(change, before?.change ?? ZERO_VECTOR),
      impulse: plus(plus(base, times(resistance, twist), -1), before?.impulse ?? ZERO_VECTOR),
      impact: plus(blow, before?.impact ?? ZERO_VECTOR),
      isSudden: this.isSudden || (before?.isSudden ?? false),
    };
    this.acceleration = linearPart(scaled(plus(change, blow, -1), 1 / dt)).length();
    this.isBraking = linearPart(change).dot(linearPart(last)) < 0;
    this.contactStrength = strength;
    this.twist = twist;
    this.age++;
  }

  /** Ends the interval since the fluid last ticked, and returns what was predicted for it. */
  public close(): OpenInterval {
    const { interval } = this;
    this.interval = undefined;
    return { loads: this, interval };
  }

  /** Takes in the true impulse of an interval. */
  public correct(interval: PredictedInterval | undefined, impulse: Vector6, { seconds }: Latency): void {
    if (interval && impulse.every(Number.isFinite)) {
      this.predictor.correct(
        interval,
        impulse,
        this.relaxation(FORCE_LATENCIES, seconds / interval.duration),
      );
    }
  }

  public keep(state: Keeper): void {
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

  private relaxation(lags: number, lagTicks: number): number {
    return 1 / (this.slowdown * (1 + this.lightBodyTicks + lags * lagTicks));
  }
}
