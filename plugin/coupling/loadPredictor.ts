import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, record } from "../../src/state/kinds.js";
import { RateMemory } from "../../src/step/rateMemory.js";
import {
  dot,
  plus,
  plusMatrix,
  quadraticForm,
  scaled,
  times,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

/** A linear model of the load that a change of motion brings. World axes, about the centre of mass, SI units. */
export interface Response {
  /** V: the added mass. It should not be far below the true one. */
  readonly mass: Matrix6;
  /** C: the steady force against a change of twist. */
  readonly drag: Matrix6;
}

/** What a body was given between two ticks of the fluid, in place of its true load. */
export interface PredictedInterval {
  response: Response;
  duration: number;
  /** The twist at the end, and how much it changed. */
  twist: Vector6;
  change: Vector6;
  impulse: Vector6;
  /** The part of `change` that came from an impact with another body. */
  impact: Vector6;
  /** Whether the body has just appeared, so that its load is a one-off. */
  isSudden: boolean;
}

/** The fluid's reaction to an impact is spread over about this many ticks after it. The landing cases guard it. */
const IMPACT_ARRIVALS = 4;
/** The weight of the past, at each arrival, in the estimate of the true added mass. */
const MEMORY = 0.8;
/**
 * The factor rises toward this multiple of the added mass that the loads show, and otherwise decays by this share a
 * tick. These and the next were chosen by trial; the densityRatios and landing cases guard them.
 */
const FACTOR_OVER_MEASURED = 1.2;
const FACTOR_DECAY = 0.005;
const FACTOR_GROWTH = 1.3;
const MAX_FACTOR = 100;
/** A change under these shares of the acceleration and of the twist is the ripple of crossing cells, and is ignored. */
const QUIET_ACCELERATION = 0.4;
const QUIET_TWIST = 0.1;

/** An impact's Δu and V·Δu, and the share of that and the ticks for which errors along it are still dropped. */
type Impact = Record<"jump" | "stopped", Vector6> & Record<"left" | "arrivals", number>;

const SAMPLE = record<Record<"acceleration" | "load", Vector6>>({
  acceleration: ["acceleration", VECTOR6],
  load: ["load", VECTOR6],
});
const IMPACT = record<Impact>({
  jump: ["blow", VECTOR6],
  stopped: ["stopped", VECTOR6],
  left: ["left", NUMBER],
  arrivals: ["arrivals", NUMBER],
});

/**
 * Loads come back late, and with an explicit late load a body lighter than its added mass is unstable. So Havok is given
 * a predicted impulse, which depends on the body's next twist u and is solved for with it:
 *
 *     J = −V·(u − uₙ) + dt·(f − C·(u − u₀))
 *
 * When the true impulse arrives, the difference goes into a residual, which is applied over the next ticks. So momentum is
 * conserved, and V and C set only stability and delay. It is stable at any latency while V is not far below the truth.
 */
export class LoadPredictor {
  /** Scales the estimate of added mass, which walls and neighbours can raise far above a lone body's. */
  public addedMassFactor = 1;
  /** How fast the body changes its shape, in m/s. Changes of motion that are small beside it say nothing of the added mass. */
  public deformationSpeed = 0;
  /** f: the load at the twist u₀, `reference`, without the part that resists acceleration. */
  private force = ZERO_VECTOR;
  private reference?: Vector6;
  private readonly memory = new RateMemory();
  /** Impulse that the fluid has given and the body has not yet received. */
  public residual = ZERO_VECTOR;
  private last?: Record<"acceleration" | "load", Vector6>;
  private lastImpact?: Impact;
  private correlation = 0;
  private variance = 0;

  /** Raises the drag, so that a force against the motion fades as the body slows, and cannot turn it round. */
  public withMeasuredDrag(response: Response, dt: number): Response {
    const { mass, drag } = response;
    const twist = this.reference ?? ZERO_VECTOR;
    const rate = -dot(plus(this.force, times(drag, twist)), twist) / quadraticForm(mass, twist);
    return rate > 0 && rate < Infinity
      ? { mass, drag: plusMatrix(drag, mass, Math.min(rate, 1 / dt)) }
      : response;
  }

  /** The longest tick that keeps all of f, in s. */
  public get longestTick(): number {
    return this.memory.longestStep();
  }

  /** How far to trust a force that was measured over this time, from 0 to 1. */
  public trust(duration: number): number {
    return this.memory.trust(duration);
  }

  /** The predicted impulse is `base − (mass + dt·drag)·twist`. This gives `base`. */
  public base({ mass, drag }: Response, dt: number, lastTwist: Vector6): Vector6 {
    this.reference ??= lastTwist;
    this.force = scaled(this.force, this.memory.retention(dt, 1));
    return plus(times(mass, lastTwist), plus(this.force, times(drag, this.reference)), dt);
  }

  /** Removes a share of the residual, and returns it. */
  public takeResidual(share: number): Vector6 {
    const taken = scaled(this.residual, share);
    this.residual = plus(this.residual, taken, -1);
    return taken;
  }

  public addResidual(impulse: Vector6): void {
    this.residual = plus(this.residual, impulse);
  }

  /**
   * Notes an impact with another body, usually the floor, that changed the twist by Δu. It has stopped the predicted
   * added mass too, whose momentum V·Δu went into that other body. Whatever the residual and f hold along Δu is
   * dropped, since on this body it would be a false bounce.
   */
  public noteImpact(jump: Vector6, { mass }: Response): void {
    const stopped = times(mass, jump);
    this.lastImpact = { jump, stopped, left: 1, arrivals: Infinity };
    this.residual = plus(this.residual, stopped, -Math.max(0, dot(this.residual, jump)) / dot(stopped, jump));
    this.force = plus(this.force, stopped, -Math.max(0, dot(this.force, jump)) / dot(stopped, jump));
  }

  /** Takes in the true impulse of an interval, and moves f by a share of its error. */
  public correct(interval: PredictedInterval, trueImpulse: Vector6, share: number): void {
    const { response, duration, twist, change, impact } = interval;
    const impulse = this.withoutImpact(trueImpulse, interval);
    this.addResidual(plus(impulse, interval.impulse, -1));

    const expected = plus(this.force, times(response.drag, plus(twist, this.reference ?? twist, -1)), -1);
    const measured = scaled(plus(impulse, times(response.mass, change)), 1 / duration);
    const isOneOff = interval.isSudden || impact.some(Boolean);
    this.force = plus(expected, plus(measured, expected, -1), isOneOff ? 0 : share * this.trust(duration));
    this.reference = twist;
    this.adaptAddedMass(interval, isOneOff ? undefined : scaled(trueImpulse, 1 / duration));
  }

  public keep(state: Keeper): void {
    state.field("margin", NUMBER, this.addedMassFactor, (saved) => (this.addedMassFactor = saved));
    state.field("gaitSpeed", NUMBER, this.deformationSpeed, (saved) => (this.deformationSpeed = saved));
    state.field("correlation", NUMBER, this.correlation, (saved) => (this.correlation = saved));
    state.field("variance", NUMBER, this.variance, (saved) => (this.variance = saved));
    state.field("force", VECTOR6, this.force, (saved) => (this.force = saved));
    state.field("debt", VECTOR6, this.residual, (saved) => (this.residual = saved));
    state.field("reference", optional(VECTOR6), this.reference, (saved) => (this.reference = saved));
    state.field("last", optional(SAMPLE), this.last, (saved) => (this.last = saved));
    state.field("cushion", optional(IMPACT), this.lastImpact, (saved) => (this.lastImpact = saved));
    this.memory.keep(state.at("memory"));
  }

  /** Drops the part of a true impulse's error that lies along the last impact, up to the momentum V·Δu that it stopped in all. */
  private withoutImpact(trueImpulse: Vector6, { impulse, impact }: PredictedInterval): Vector6 {
    const { lastImpact } = this;
    if (!lastImpact) {
      return trueImpulse;
    }
    const { jump, stopped, left } = lastImpact;
    const error = plus(trueImpulse, impulse, -1);
    const share = Math.min(left, Math.max(0, dot(error, jump) / dot(stopped, jump)));
    lastImpact.left -= share;
    lastImpact.arrivals = impact.some(Boolean) ? IMPACT_ARRIVALS : lastImpact.arrivals - 1;
    this.lastImpact = lastImpact.arrivals > 0 ? lastImpact : undefined;
    return plus(trueImpulse, stopped, -share);
  }

  /** Estimates the true added mass by regression, as −Σ ΔF·Δa / Σ Δa·V·Δa, from the changes of load and of acceleration. */
  private adaptAddedMass({ response, twist, change, duration }: PredictedInterval, load?: Vector6): void {
    const { last } = this;
    this.last = load && { acceleration: scaled(change, 1 / duration), load };
    if (!last || !this.last) {
      return;
    }
    const jerk = plus(this.last.acceleration, last.acceleration, -1);
    const square = (vector: Vector6): number => quadraticForm(response.mass, vector) / this.addedMassFactor;
    const quiet =
      square(scaled(change, QUIET_ACCELERATION / duration)) + square(scaled(twist, QUIET_TWIST / duration));
    const gait = (QUIET_TWIST * this.deformationSpeed) / duration;
    const ofGait = gait > 0 ? square([gait, gait, gait, 0, 0, 0]) : 0;
    const ofJerk = square(jerk);
    const product = ofJerk < ofGait ? 0 : dot(plus(this.last.load, last.load, -1), jerk);
    this.correlation = MEMORY * this.correlation - product;
    this.variance = MEMORY * this.variance + ofJerk + quiet;
    const wanted = this.variance > 0 ? (FACTOR_OVER_MEASURED * this.correlation) / this.variance : 0;
    const relaxed = Math.max(1, (1 - FACTOR_DECAY) * this.addedMassFactor);
    this.addedMassFactor = Math.max(
      relaxed,
      Math.min(wanted, FACTOR_GROWTH * this.addedMassFactor, MAX_FACTOR),
    );
  }
}
