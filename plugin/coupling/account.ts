import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, NUMBER, optional, record } from "../../src/state/kinds.js";
import { SIX, SIX_BY_SIX } from "../files/stateKinds.js";
import { LoadPredictor, type Advance, type Response } from "./loadPredictor.js";
import {
  dot,
  linearPart,
  plus,
  plusMatrix,
  scaled,
  six,
  solve,
  times,
  ZERO_SIX,
  type Six,
  type SixBySix,
} from "./spatial.js";

/** The loads of this many ticks after a body appears are its impact on the fluid, and predict nothing. */
const SUDDEN_TICKS = 2;
/** A contact is a blow if it is this many times stronger than in the tick before. */
const BLOW_RATIO = 3;
/** The time constants, in lags, with which a debt is paid and the predicted force follows the true one. */
const PAYMENT_LAGS = 0.5;
const LEARNING_LAGS = 0.25;
/** Both grow by this many ticks for a body with no mass of its own, which would feed on what ringing is left. */
const CAUTIOUS_TICKS = 2;
/**
 * A link's debt holds the force in its joints, and is in proportion to the tick. After a longer tick it is paid
 * as that force, not as that impulse, and the difference fades by this factor a tick.
 */
const USUAL_TICK_MEMORY = 0.98;

/** How late loads are. */
export interface Delay {
  /** The time whose loads are not back, this tick's included, in s. */
  readonly lag: number;
  /** Havok's time over the fluid's. Above 1 only when the fluid drops time. */
  readonly stretch: number;
}

/** The fluid's predicted impulse in one step of Havok is `base − resistance·twist`, with the twist at the end. */
export interface Forecast {
  readonly dt: number;
  readonly response: Response;
  readonly resistance: SixBySix;
  readonly base: Six;
}

/** A body's own inertia with a forecast's resistance, and the motions that it may make. */
interface Inertia {
  readonly total: SixBySix;
  readonly free: readonly number[];
}

const ADVANCE = record<Advance>({
  response: record<Response>({ mass: SIX_BY_SIX, drag: SIX_BY_SIX }),
  duration: NUMBER,
  twist: SIX,
  change: SIX,
  impulse: SIX,
  blow: SIX,
  isSudden: FLAG,
});

/** What the fluid is expected to give one rigid motion, what it has given, and the difference. */
export class Account {
  public readonly predictor = new LoadPredictor();
  /** The twist after the last tick. */
  public twist?: Six;
  /** In the last tick, without blows, in m/s². */
  public acceleration = 0;
  public age = 0;
  private contactStrength = 0;
  private isBraking = false;
  private patience = 1;
  private caution = 0;
  private usualTick = 0;
  private advance?: Advance;
  private last?: Inertia & { resistance: SixBySix };

  /** Whether it is too young for `acceleration` to mean anything. */
  public get isSudden(): boolean {
    return this.age < SUDDEN_TICKS;
  }

  /** The part of the debt that the body will pass on to the fluid, as it is paid and moves the added mass. */
  public get fluidShare(): Six {
    const { last } = this;
    return last ? times(last.resistance, solve(last.total, this.predictor.debt, last.free)) : ZERO_SIX;
  }

  /** @param gaitSpeed - given for a swimmer, whose loads are not all drag and added mass. See `LoadPredictor`. */
  public forecast(estimate: Response, dt: number, start: Six, gaitSpeed?: number): Forecast {
    this.predictor.gaitSpeed = gaitSpeed ?? 0;
    const response =
      this.isBraking && gaitSpeed === undefined ? this.predictor.withSeenDrag(estimate, dt) : estimate;
    const base = this.predictor.base(response, dt, this.twist ?? start);
    return { dt, response, base, resistance: plusMatrix(response.mass, response.drag, dt) };
  }

  /**
   * Pays a share of what earlier forecasts got wrong.
   * @param patience - slows the payment and the learning, where the true added mass may be far above the forecast's
   */
  public pay({ dt, resistance }: Forecast, { total, free }: Inertia, { lag }: Delay, patience = 1): Six {
    this.last = { total, free, resistance };
    const lightness = Math.max(...six((index) => resistance[index][index] / total[index][index]));
    this.caution = CAUTIOUS_TICKS * lightness;
    this.patience = patience;
    this.usualTick = patience > 1 ? Math.max(dt, USUAL_TICK_MEMORY * this.usualTick) : dt;
    return this.predictor.pay((this.share(PAYMENT_LAGS, lag / dt) * dt) / this.usualTick);
  }

  /** Takes in the twist that a step ended with, and the part of its change that a contact made. */
  public record({ dt, response, resistance, base }: Forecast, start: Six, twist: Six, contact: Six): void {
    const last = this.twist ?? start;
    const change = plus(twist, last, -1);
    const push = times(response.mass, contact);
    const strength = Math.sqrt(Math.max(0, dot(push, contact)));
    const isBlow =
      strength > BLOW_RATIO * this.contactStrength &&
      dot(push, last) < 0 &&
      dot(push, change) > dot(push, contact) / 2;
    const blow =
      isBlow && strength > 1e-3 * Math.sqrt(dot(times(response.mass, last), last)) ? contact : ZERO_SIX;
    if (blow !== ZERO_SIX) {
      this.predictor.strike(blow, response);
    }
    const before = this.advance;
    this.advance = {
      response,
      twist,
      duration: dt + (before?.duration ?? 0),
      change: plus(change, before?.change ?? ZERO_SIX),
      impulse: plus(plus(base, times(resistance, twist), -1), before?.impulse ?? ZERO_SIX),
      blow: plus(blow, before?.blow ?? ZERO_SIX),
      isSudden: this.isSudden || (before?.isSudden ?? false),
    };
    this.acceleration = linearPart(scaled(plus(change, blow, -1), 1 / dt)).length();
    this.isBraking = linearPart(change).dot(linearPart(last)) < 0;
    this.contactStrength = strength;
    this.twist = twist;
    this.age++;
  }

  /** Closes the ticks since the fluid last stepped. Call the result with their true impulse. */
  public close({ lag }: Delay): (impulse: Six) => void {
    const { advance } = this;
    this.advance = undefined;
    return (impulse) => {
      if (advance && impulse.every(Number.isFinite)) {
        this.predictor.settle(advance, impulse, this.share(LEARNING_LAGS, lag / advance.duration));
      }
    };
  }

  public keep(state: Keeper): void {
    state.fields(this, {
      acceleration: NUMBER,
      age: NUMBER,
      contactStrength: NUMBER,
      patience: NUMBER,
      caution: NUMBER,
      usualTick: NUMBER,
      isBraking: FLAG,
      twist: optional(SIX),
      advance: optional(ADVANCE),
    });
    this.predictor.keep(state.at("predictor"));
  }

  private share(lags: number, lagTicks: number): number {
    return 1 / (this.patience * (1 + this.caution + lags * lagTicks));
  }
}
