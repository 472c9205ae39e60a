import { RateMemory } from "../../src/flow/rateMemory.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, record } from "../../src/state/kinds.js";
import { SIX } from "../files/stateKinds.js";
import { dot, plus, plusMatrix, scaled, times, ZERO_SIX, type Six, type SixBySix } from "./spatial.js";

/** How a fluid is expected to answer a body's motion. World axes, about the centre of mass. */
export interface Response {
  /** At least the added mass, or nearly. */
  readonly mass: SixBySix;
  /** The force against a change of twist that lasts. */
  readonly drag: SixBySix;
}

/** What was given to a body in place of the loads of a stretch of time, until they come back. */
export interface Advance {
  response: Response;
  duration: number;
  /** The twist at the end, and how much it changed. */
  twist: Six;
  change: Six;
  impulse: Six;
  /** The part of `change` that was a blow from another body. */
  blow: Six;
  /** Whether the body has just appeared, so that its load is a one-off. */
  isSudden: boolean;
}

/** The fluid's answer to a blow is spread over about this many ticks after it. */
const CUSHIONED_ARRIVALS = 4;
/** The weight of the past, at each arrival, in the estimate of the true added mass. */
const MEMORY = 0.8;
/** The margin grows to this multiple of the added mass that the loads show, and otherwise relaxes at this rate. */
const MARGIN_OVER_SEEN = 1.2;
const MARGIN_DECAY = 0.005;
const MARGIN_GROWTH = 1.3;
const MAX_MARGIN = 100;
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
  public margin = 1;
  /** How fast the body changes its shape, in m/s. That loads it too, so a wobble that is small beside it shows nothing. */
  public gaitSpeed = 0;
  /** The load at the twist `reference`, without the part that resists acceleration. */
  private force = ZERO_SIX;
  private reference?: Six;
  private readonly memory = new RateMemory();
  /** Impulse that the fluid has given and the body has not yet received. */
  public debt = ZERO_SIX;
  private last?: { acceleration: Six; load: Six };
  private cushion?: { blow: Six; stopped: Six; left: number; arrivals: number };
  private correlation = 0;
  private variance = 0;

  /** Raises the drag, so that a force against the motion fades as the body slows, and cannot turn it round. */
  public withSeenDrag(response: Response, dt: number): Response {
    const { mass, drag } = response;
    const twist = this.reference ?? ZERO_SIX;
    const rate = -dot(plus(this.force, times(drag, twist)), twist) / dot(times(mass, twist), twist);
    return rate > 0 && rate < Infinity
      ? { mass, drag: plusMatrix(drag, mass, Math.min(rate, 1 / dt)) }
      : response;
  }

  /** The predicted impulse is `base − (mass + dt·drag)·twist`. This gives `base`. */
  public base({ mass, drag }: Response, dt: number, lastTwist: Six): Six {
    this.reference ??= lastTwist;
    this.force = scaled(this.force, this.memory.retention(dt, 1));
    return plus(times(mass, lastTwist), plus(this.force, times(drag, this.reference)), dt);
  }

  /** Pays a share of the debt. */
  public pay(share: number): Six {
    const payment = scaled(this.debt, share);
    this.debt = plus(this.debt, payment, -1);
    return payment;
  }

  public owe(impulse: Six): void {
    this.debt = plus(this.debt, impulse);
  }

  /**
   * Notes a blow from another body, usually the floor. The fluid that was braking the approach, and the added
   * mass that was predicted and is not there, now push on that body. Given to this one, they are a false bounce.
   */
  public strike(blow: Six, { mass }: Response): void {
    const stopped = times(mass, blow);
    this.cushion = { blow, stopped, left: 1, arrivals: Infinity };
    this.debt = plus(this.debt, stopped, -Math.max(0, dot(this.debt, blow)) / dot(stopped, blow));
    this.force = plus(this.force, stopped, -Math.max(0, dot(this.force, blow)) / dot(stopped, blow));
  }

  /** Takes in the true impulse for an advance, and moves the predicted force by a share of its error. */
  public settle(advance: Advance, trueImpulse: Six, share: number): void {
    const { response, duration, twist, change, blow } = advance;
    const impulse = plus(trueImpulse, this.absorb(plus(trueImpulse, advance.impulse, -1), blow), -1);
    this.owe(plus(impulse, advance.impulse, -1));

    const expected = plus(this.force, times(response.drag, plus(twist, this.reference ?? twist, -1)), -1);
    const seen = scaled(plus(impulse, times(response.mass, change)), 1 / duration);
    const isOneOff = advance.isSudden || blow.some(Boolean);
    this.force = plus(expected, plus(seen, expected, -1), isOneOff ? 0 : share * this.memory.trust(duration));
    this.reference = twist;
    this.adaptMargin(advance, isOneOff ? undefined : scaled(trueImpulse, 1 / duration));
  }

  public keep(state: Keeper): void {
    state.fields(this, {
      margin: NUMBER,
      gaitSpeed: NUMBER,
      correlation: NUMBER,
      variance: NUMBER,
      force: SIX,
      debt: SIX,
      reference: optional(SIX),
      last: optional(record({ acceleration: SIX, load: SIX })),
      cushion: optional(record({ blow: SIX, stopped: SIX, left: NUMBER, arrivals: NUMBER })),
    });
    this.memory.keep(state.at("memory"));
  }

  /** The part of an error that pushes the way of the last blow, up to the momentum that the blow stopped. */
  private absorb(error: Six, blowInAdvance: Six): Six {
    const { cushion } = this;
    if (!cushion) {
      return ZERO_SIX;
    }
    const { blow, stopped, left } = cushion;
    const share = Math.min(left, Math.max(0, dot(error, blow) / dot(stopped, blow)));
    cushion.left -= share;
    cushion.arrivals = blowInAdvance.some(Boolean) ? CUSHIONED_ARRIVALS : cushion.arrivals - 1;
    this.cushion = cushion.arrivals > 0 ? cushion : undefined;
    return scaled(stopped, share);
  }

  /** Regresses the change of load on the change of acceleration, which only added mass links so directly. */
  private adaptMargin({ response, twist, change, duration }: Advance, load?: Six): void {
    const { last } = this;
    this.last = load && { acceleration: scaled(change, 1 / duration), load };
    if (!last || !this.last) {
      return;
    }
    const jerk = plus(this.last.acceleration, last.acceleration, -1);
    const square = (vector: Six): number => dot(times(response.mass, vector), vector) / this.margin;
    const quiet =
      square(scaled(change, QUIET_ACCELERATION / duration)) + square(scaled(twist, QUIET_TWIST / duration));
    const ofGait = square(scaled([1, 1, 1, 0, 0, 0], (QUIET_TWIST * this.gaitSpeed) / duration));
    const answer = square(jerk) < ofGait ? 0 : dot(plus(this.last.load, last.load, -1), jerk);
    this.correlation = MEMORY * this.correlation - answer;
    this.variance = MEMORY * this.variance + square(jerk) + quiet;
    const wanted = this.variance > 0 ? (MARGIN_OVER_SEEN * this.correlation) / this.variance : 0;
    const relaxed = Math.max(1, (1 - MARGIN_DECAY) * this.margin);
    this.margin = Math.max(relaxed, Math.min(wanted, MARGIN_GROWTH * this.margin, MAX_MARGIN));
  }
}
