import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, NUMBER, optional, record } from "../../src/state/kinds.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { ROTATION } from "../files/stateKinds.js";
import type { HavokBody, MassProperties } from "../havok/havokInternals.js";
import type { Anchor } from "../soft/anchor.js";
import { Account, type Delay, type Forecast } from "./account.js";
import { eigenpairs } from "./eigen.js";
import { inertiaMatrix, lendMass, principalMoments, type LentMass } from "./lentMass.js";
import type { Response } from "./loadPredictor.js";
import { followRecoil, measureRecoil, type Recoil } from "./recoil.js";
import { estimateResponse, withTurningShare } from "./response.js";
import { addedMassOf, LINK_MARGIN } from "./sharing.js";
import {
  angularPart,
  dot,
  join,
  linearPart,
  plus,
  plusMatrix,
  six,
  solve,
  times,
  turned,
  ZERO_MATRIX,
  ZERO_SIX,
  type Six,
  type SixBySix,
} from "./spatial.js";

const ALL_MOTIONS = [0, 1, 2, 3, 4, 5];
const PLANAR_MOTIONS = [0, 1, 5];
/** Havok's default angular damping stands in for a fluid, so it is left out in a real one. */
const DEFAULT_ANGULAR_DAMPING = Math.fround(0.1);
/** Acceleration may move a body by this many cells in a tick. */
const ACCELERATED_CELLS = 0.05;
/** It may travel this many in all. Farther, the drag of its diffuse wall starts to depend on the tick's length. */
const TRAVELLED_CELLS = 0.45;

/** How a free body gives way to what is joined to it or touches it. */
export interface Give {
  /** With the fluid's share: its mass, and its least moment of inertia. */
  readonly mass: number;
  readonly moment: number;
  /** How late it gets its loads, in s, and that over a full tick. */
  readonly lag: number;
  readonly lagTicks: number;
  /** How many anchors it carries. */
  readonly anchors: number;
}

/** One step of Havok: its length in s, and the progress of the system's step before and after it. */
export interface Stride {
  readonly dt: number;
  readonly from: number;
  readonly to: number;
  readonly delay: Delay;
}

/** What a link needs to know of its linkage. Lengths in m. */
export interface Linking {
  /** How far out the fluid may move with it, as the linkage bends. */
  readonly reach: number;
  /** The radius of gyration of the flywheel that it gets if it is driven. */
  readonly gyration: number;
  /** Slows its account further. */
  readonly patience: number;
}

/** One body in one step of Havok. */
export interface Move {
  readonly centre: Vector3;
  /** The motions that it may make. */
  readonly free: readonly number[];
  readonly forecast: Forecast;
  /** Its own inertia, and that with the fluid's resistance. */
  readonly own: SixBySix;
  readonly total: SixBySix;
  /** What weight and buoyancy alone would bring its momentum to. */
  readonly dryMomentum: Six;
  readonly lent: LentMass;
  readonly isLinked: boolean;
  readonly recoil?: Recoil;
  /** Its twist before the step, the one that Havok is given, what Havok adds, and the one that it ends with. */
  readonly start: Six;
  target: Six;
  pushed: Six;
  twist: Six;
}

/** A dynamic Havok body while it is in a fluid, or holds a soft body. Twists and wrenches are about its centre of mass. */
export class FreeBody {
  /** What it has in the fluids. */
  public parts: ImmersedBody[] = [];
  /** Those, and what it has out of them. */
  public limbs: ImmersedBody[] = [];
  /** What it holds soft bodies by. */
  public anchors: Anchor[] = [];
  /** Whether a motor drives one of its joints, while it is a link. */
  public isDriven = false;
  private lent?: MassProperties;
  private account = new Account();
  /** The principal axes and an animation's inertia, half way through the last tick, at which `twist` holds its momentum. */
  private held?: { axes: Quaternion; inertia?: Six };

  public constructor(private readonly body: HavokBody) {}

  /** Whether it has only just come into the fluid. */
  public get isFresh(): boolean {
    return this.account.age === 0;
  }

  public get centre(): Vector3 {
    return this.body.centreOfMass();
  }

  /** Its angular velocity after the last tick. */
  public get spin(): Vector3 {
    return angularPart(this.account.twist ?? ZERO_SIX);
  }

  /** The longest tick in which its motion stays resolved, in s. */
  public get longestTick(): number {
    const { body, parts } = this;
    const mass = body.massProperties[1];
    const displaced = parts.reduce(
      (sum, { medium, immersion }) => sum + medium.density * immersion.volume,
      0,
    );
    const falling =
      (body.gravity.length() * Math.abs(mass * body.gravityFactor - displaced)) / (mass + displaced / 2);
    const cell = Math.min(...parts.map(({ medium }) => medium.box.grid.unit));
    const acceleration = this.account.isSudden ? falling : this.account.acceleration;
    const speed = linearPart(this.account.twist ?? ZERO_SIX).length();
    return Math.min(
      Math.sqrt((2 * ACCELERATED_CELLS * cell) / acceleration),
      (TRAVELLED_CELLS * cell) / speed,
    );
  }

  /** Forgets the fluid that it was in. */
  public restart(): void {
    this.account = new Account();
    this.held = undefined;
  }

  /** Predicts the fluid's load for one Havok step, and the twist that it leads to. */
  public plan({ dt, from, to, delay }: Stride, link?: Linking): Move {
    const { body, parts, limbs, account } = this;
    const recoil = limbs.some(({ recoils }) => recoils) ? measureRecoil(body, limbs, from, to) : undefined;
    body.animation =
      recoil &&
      (body.animation ?? {
        centre: Vector3.FromArray(recoil.properties[0]),
        twist: ZERO_SIX,
        change: ZERO_SIX,
      });
    const own = recoil?.properties ?? body.massProperties;
    const [, mass, inertia] = own;
    const { twist } = body;
    const start = twist.every(Number.isFinite) ? twist : ZERO_SIX;
    const centre = body.centreOfMass();
    const isLinked = link !== undefined;
    const forecast = this.forecast({ dt, delay }, centre, start, recoil !== undefined, isLinked);
    const moved = link ? own[1] + addedMassOf(parts, link.reach) : 0;
    const flywheel = link && this.isDriven ? moved * link.gyration ** 2 : 0;
    const ballast =
      flywheel > 0 ? inertiaMatrix(0, [flywheel, flywheel, flywheel], Quaternion.Identity()) : ZERO_MATRIX;
    const resistance = flywheel > 0 ? plusMatrix(forecast.resistance, ballast) : forecast.resistance;

    // Solving for the twist at the turned axes supplies the gyroscopic torque that Havok lacks.
    const axesNow = body.rotation().multiply(Quaternion.FromArray(own[3]));
    const frameSpin = angularPart(plus(start, body.animation?.twist ?? ZERO_SIX, -1));
    const axes = turned(axesNow, frameSpin.scaleInPlace(dt / 2));
    const ownInertia = inertiaMatrix(mass, principalMoments(mass, inertia, resistance), axes);
    const total = plusMatrix(ownInertia, resistance);
    const heldMoments = principalMoments(mass, this.held?.inertia ?? inertia, resistance);
    const held = times(inertiaMatrix(mass, heldMoments, this.held?.axes ?? axesNow), start);
    this.held = { axes, inertia: recoil && inertia };

    const { gravity } = body;
    const weight = join(gravity.scale(mass * body.gravityFactor), Vector3.ZeroReadOnly);
    const hydrostatic = parts.reduce((sum, part) => plus(sum, part.buoyancy(centre, gravity)), weight);
    const free = [...limbs, ...this.anchors].some(({ medium }) => medium.box.grid.dimensions === 2)
      ? PLANAR_MOTIONS
      : ALL_MOTIONS;
    const dryMomentum = plus(held, hydrostatic, dt);
    const patience = link ? link.patience * Math.max(1, moved / eigenpairs(total)[0].value) : 1;
    const payment = account.pay(forecast, { total, free }, delay, patience);
    const target = solve(
      total,
      plus(dryMomentum, plus(plus(forecast.base, times(ballast, account.twist ?? start)), payment)),
      free,
    );
    const lent = lendMass(own, resistance, axes);
    return {
      centre,
      free,
      forecast,
      own: ownInertia,
      total,
      dryMomentum,
      lent,
      isLinked,
      recoil,
      start,
      target,
      pushed: ZERO_SIX,
      twist: start,
    };
  }

  /**
   * Sets the body up for Havok's step. Returns the gravity factor that it needs, and the function that
   * reads the outcome and gives the user's settings back.
   */
  public launch(move: Move): { gravityFactor: number; land: () => void } {
    const { body } = this;
    const { start, recoil } = move;
    const { dt } = move.forecast;
    if (!move.target.every((part) => Number.isFinite(Math.fround(part)))) {
      this.restart();
      move.target = start;
    }
    // Havok rests and bounces a body best when what presses it down is gravity, not a kick.
    const fall = join(body.gravity.scale(dt), Vector3.ZeroReadOnly);
    const gravityFactor = dot(fall, fall) > 0 ? dot(plus(move.target, start, -1), fall) / dot(fall, fall) : 0;
    const animated = recoil ? followRecoil(body, recoil, angularPart(move.target), dt) : ZERO_SIX;
    const [own, damping] = [body.massProperties, body.angularDamping];
    this.lent = body.massProperties = move.lent.properties;
    const isInFluid = this.parts.length > 0 || recoil !== undefined;
    body.angularDamping = damping === DEFAULT_ANGULAR_DAMPING && isInFluid ? 0 : damping;
    body.twist = plus(plus(move.target, animated, -1), fall, -gravityFactor);
    body.isAwake = true;

    const land = (): void => {
      const solved = plus(body.twist, animated);
      move.twist = six((index) =>
        move.free.includes(index) && Number.isFinite(solved[index]) ? solved[index] : 0,
      );
      move.pushed = plus(move.twist, move.target, -1);
      body.massProperties = own;
      body.angularDamping = damping;
    };
    return { gravityFactor, land };
  }

  /** Gives the body the twist that the move ended with, and keeps the account of its predicted load. */
  public finish({ forecast, total, lent, isLinked, start, pushed, twist }: Move): void {
    this.body.twist = twist;
    // Contacts and joints moved the whole of `total`, but paid only for the mass that Havok was lent.
    this.account.predictor.owe(plus(times(lent.matrix, pushed), times(total, pushed), -1));
    this.account.record(forecast, start, twist, isLinked ? ZERO_SIX : pushed);
  }

  /** Tells its parts and anchors how it gives way, when a full tick takes this long. */
  public announceGive({ lag, stretch }: Delay, fullTick: number): void {
    const [, mass, inertia] = this.lent ?? this.body.massProperties;
    const moment = mass * Math.min(...inertia.map((one) => one || Infinity));
    const late = Math.max(lag, fullTick) * stretch;
    const give = { mass, moment, lag: late, lagTicks: late / fullTick, anchors: this.anchors.length };
    [...this.parts, ...this.anchors].forEach((one) => (one.give = give));
  }

  /** Closes the account of the ticks since the fluid last stepped. The result takes their true impulse, and returns `fluidShare`. */
  public close(delay: Delay): (impulse: Six) => Six {
    const { account } = this;
    const settle = account.close(delay);
    return (impulse) => {
      settle(impulse);
      return account.fluidShare;
    };
  }

  public keep(state: Keeper): void {
    state.fields(this, { held: optional(record({ axes: ROTATION, inertia: optional(list(NUMBER, 3)) })) });
    this.account.keep(state.at("account"));
  }

  private forecast(
    { dt, delay }: Pick<Stride, "dt" | "delay">,
    centre: Vector3,
    start: Six,
    recoils: boolean,
    isLinked: boolean,
  ): Forecast {
    const { parts, account } = this;
    const estimate = (margin: number): Response =>
      estimateResponse(parts, centre, start, delay.lag, margin * delay.stretch);
    if (isLinked) {
      return account.forecast(estimate(LINK_MARGIN), dt, start, 0);
    }
    const response = estimate(account.predictor.margin);
    if (!recoils) {
      return account.forecast(response, dt, start);
    }
    const turningShare = Math.max(0, ...parts.map(({ shape }) => shape?.hull.turningShare ?? 1));
    const gaitSpeed = Math.max(0, ...parts.map(({ deformationSpeed }) => deformationSpeed));
    return account.forecast(withTurningShare(response, turningShare), dt, start, gaitSpeed);
  }
}
