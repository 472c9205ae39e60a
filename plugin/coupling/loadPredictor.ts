import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, record } from "../../src/state/kinds.js";
import { RateMemory } from "../../src/step/rateMemory.js";
import {
  dot,
  plus,
  plusMatrix,
  scaled,
  times,
  ZERO_VECTOR,
  type Vector6,
  type Matrix6,
} from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

/** How a fluid is expected to answer a body's motion. World axes, about the centre of mass. */
export interface Response {
  /** At least the added mass, or nearly. */
  readonly mass: Matrix6;
  /** The force against a change of twist that lasts. */
  readonly drag: Matrix6;
}

/** What was given to a body in place of the loads of a stretch of time, until they come back. */
export interface PredictedInterval {
  response: Response;
  duration: number;
  /** The twist at the end, and how much it changed. */
  twist: Vector6;
  change: Vector6;
  impulse: Vector6;
  /** The part of `change` that was a blow from another body. */
  impact: Vector6;
  /** Whether the body has just appeared, so that its load is a one-off. */
  isSudden: boolean;
}

/** The fluid's answer to a blow is spread over about this many ticks after it. */
const IMPACT_ARRIVALS = 4;
/** The weight of the past, at each arrival, in the estimate of the true added mass. */
const MEMORY = 0.8;
/** The margin grows to this multiple of the added mass that the loads show, and otherwise relaxes at this rate. */
const FACTOR_OVER_MEASURED = 1.2;
const FACTOR_DECAY = 0.005;
const FACTOR_GROWTH = 1.3;
const MAX_FACTOR = 100;
/** A wobble under these shares of the acceleration and of the twist is the grid's ripple, and shows nothing. */
const QUIET_ACCELERATION = 0.4;
const QUIET_TWIST = 0.1;

/**
 * Loads come back late, and a light body under late loads explodes. So a body is given a predicted load,
 * which depends on its own next twist, and the difference is paid when the true one arrives. Momentum is
 * kept, and the scheme is stable at any delay while the predicted added mass is not far below the true one.
 */
export class LoadPredictor {
  /** Scales the estimate of added mass, which walls and neighbours can raise far above a lone body's. */
  public addedMassFactor = 1;
  /** How fast the body changes its shape, in m/s. That loads it too, so a wobble that is small beside it shows nothing. */
  public deformationSpeed = 0;
  /** The load at the twist `reference`, without the part that resists acceleration. */
  private force = ZERO_VECTOR;
  private reference?: Vector6;
  private readonly memory = new RateMemory();
  /** Impulse that the fluid has given and the body has not yet received. */
  public residual = ZERO_VECTOR;
  private last?: { acceleration: Vector6; load: Vector6 };
  private lastImpact?: { blow: Vector6; stopped: Vector6; left: number; arrivals: number };
  private correlation = 0;
  private variance = 0;

  /** Raises the drag, so that a force against the motion fades as the body slows, and cannot turn it round. */
  public withMeasuredDrag(response: Response, dt: number): Response {
    const { mass, drag } = response;
    const twist = this.reference ?? ZERO_VECTOR;
    const rate = -dot(plus(this.force, times(drag, twist)), twist) / dot(times(mass, twist), twist);
    return rate > 0 && rate < Infinity
      ? { mass, drag: plusMatrix(drag, mass, Math.min(rate, 1 / dt)) }
      : response;
  }

  /** The predicted impulse is `base − (mass + dt·drag)·twist`. This gives `base`. */
  public base({ mass, drag }: Response, dt: number, lastTwist: Vector6): Vector6 {
    this.reference ??= lastTwist;
    this.force = scaled(this.force, this.memory.retention(dt, 1));
    return plus(times(mass, lastTwist), plus(this.force, times(drag, this.reference)), dt);
  }

  /** Pays a share of the debt. */
  public takeResidual(share: number): Vector6 {
    const payment = scaled(this.residual, share);
    this.residual = plus(this.residual, payment, -1);
    return payment;
  }

  public addResidual(impulse: Vector6): void {
    this.residual = plus(this.residual, impulse);
  }

  /**
   * Notes a blow from another body, usually the floor. The fluid that was braking the approach, and the added
   * mass that was predicted and is not there, now push on that body. Given to this one, they are a false bounce.
   */
  public noteImpact(blow: Vector6, { mass }: Response): void {
    const stopped = times(mass, blow);
    this.lastImpact = { blow, stopped, left: 1, arrivals: Infinity };
    this.residual = plus(this.residual, stopped, -Math.max(0, dot(this.residual, blow)) / dot(stopped, blow));
    this.force = plus(this.force, stopped, -Math.max(0, dot(this.force, blow)) / dot(stopped, blow));
  }

  /** Takes in the true impulse for an advance, and moves the predicted force by a share of its error. */
  public correct(advance: PredictedInterval, trueImpulse: Vector6, share: number): void {
    const { response, duration, twist, change, impact } = advance;
    const impulse = plus(trueImpulse, this.absorb(plus(trueImpulse, advance.impulse, -1), impact), -1);
    this.addResidual(plus(impulse, advance.impulse, -1));

    const expected = plus(this.force, times(response.drag, plus(twist, this.reference ?? twist, -1)), -1);
    const seen = scaled(plus(impulse, times(response.mass, change)), 1 / duration);
    const isOneOff = advance.isSudden || impact.some(Boolean);
    this.force = plus(expected, plus(seen, expected, -1), isOneOff ? 0 : share * this.memory.trust(duration));
    this.reference = twist;
    this.adaptAddedMass(advance, isOneOff ? undefined : scaled(trueImpulse, 1 / duration));
  }

  public keep(state: Keeper): void {
    state.field("margin", NUMBER, this.addedMassFactor, (saved) => (this.addedMassFactor = saved));
    state.field("gaitSpeed", NUMBER, this.deformationSpeed, (saved) => (this.deformationSpeed = saved));
    state.field("correlation", NUMBER, this.correlation, (saved) => (this.correlation = saved));
    state.field("variance", NUMBER, this.variance, (saved) => (this.variance = saved));
    state.field("force", VECTOR6, this.force, (saved) => (this.force = saved));
    state.field("debt", VECTOR6, this.residual, (saved) => (this.residual = saved));
    state.field("reference", optional(VECTOR6), this.reference, (saved) => (this.reference = saved));
    state.field(
      "last",
      optional(record({ acceleration: ["acceleration", VECTOR6], load: ["load", VECTOR6] })),
      this.last,
      (saved) => (this.last = saved),
    );
    state.field(
      "cushion",
      optional(
        record({
          blow: ["blow", VECTOR6],
          stopped: ["stopped", VECTOR6],
          left: ["left", NUMBER],
          arrivals: ["arrivals", NUMBER],
        }),
      ),
      this.lastImpact,
      (saved) => (this.lastImpact = saved),
    );
    this.memory.keep(state.at("memory"));
  }

  /** The part of an error that pushes the way of the last blow, up to the momentum that the blow stopped. */
  private absorb(error: Vector6, blowInAdvance: Vector6): Vector6 {
    const { lastImpact } = this;
    if (!lastImpact) {
      return ZERO_VECTOR;
    }
    const { blow, stopped, left } = lastImpact;
    const share = Math.min(left, Math.max(0, dot(error, blow) / dot(stopped, blow)));
    lastImpact.left -= share;
    lastImpact.arrivals = blowInAdvance.some(Boolean) ? IMPACT_ARRIVALS : lastImpact.arrivals - 1;
    this.lastImpact = lastImpact.arrivals > 0 ? lastImpact : undefined;
    return scaled(stopped, share);
  }

  /** Regresses the change of load on the change of acceleration, which only added mass links so directly. */
  private adaptAddedMass({ response, twist, change, duration }: PredictedInterval, load?: Vector6): void {
    const { last } = this;
    this.last = load && { acceleration: scaled(change, 1 / duration), load };
    if (!last || !this.last) {
      return;
    }
    const jerk = plus(this.last.acceleration, last.acceleration, -1);
    const square = (vector: Vector6): number =>
      dot(times(response.mass, vector), vector) / this.addedMassFactor;
    const quiet =
      square(scaled(change, QUIET_ACCELERATION / duration)) + square(scaled(twist, QUIET_TWIST / duration));
    const ofGait = square(scaled([1, 1, 1, 0, 0, 0], (QUIET_TWIST * this.deformationSpeed) / duration));
    const answer = square(jerk) < ofGait ? 0 : dot(plus(this.last.load, last.load, -1), jerk);
    this.correlation = MEMORY * this.correlation - answer;
    this.variance = MEMORY * this.variance + square(jerk) + quiet;
    const wanted = this.variance > 0 ? (FACTOR_OVER_MEASURED * this.correlation) / this.variance : 0;
    const relaxed = Math.max(1, (1 - FACTOR_DECAY) * this.addedMassFactor);
    this.addedMassFactor = Math.max(
      relaxed,
      Math.min(wanted, FACTOR_GROWTH * this.addedMassFactor, MAX_FACTOR),
    );
  }
}
