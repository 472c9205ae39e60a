import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { HavokBody, MassProperties } from "../havok/havokInternals.js";
import type { Anchor } from "../soft/anchor.js";
import { eigenpairs } from "./eigen.js";
import { LoadPredictor, type Advance, type Response } from "./loadPredictor.js";
import { estimateResponse } from "./response.js";
import {
  angularPart,
  dot,
  inertiaToWorld,
  join,
  linearPart,
  plus,
  plusMatrix,
  scaled,
  six,
  sixBySix,
  solve,
  times,
  turned,
  ZERO_SIX,
  type Six,
  type SixBySix,
} from "./spatial.js";

const ALL_MOTIONS = [0, 1, 2, 3, 4, 5];
const PLANAR_MOTIONS = [0, 1, 5];
/** Havok's default angular damping stands in for a fluid, so it is left out in a real one. */
const DEFAULT_ANGULAR_DAMPING = Math.fround(0.1);
/** Zero inertia locks an axis in Havok. Here it is this many times the largest inertia in play. */
const LOCKED_INERTIA = 1e9;
/** The loads of this many ticks after a body appears are its impact on the fluid, and predict nothing. */
const SUDDEN_TICKS = 2;
/** A contact is a blow if it is this many times stronger than in the tick before. */
const BLOW_RATIO = 3;
/** Acceleration may move a body by this many cells in a tick. */
const ACCELERATED_CELLS = 0.05;
/** It may travel this many in all. Farther, the drag of its diffuse wall starts to depend on the tick's length. */
const TRAVELLED_CELLS = 0.45;

/** The time constants, in lags, with which a debt is paid and the predicted force follows the true one. */
const PAYMENT_LAGS = 0.5;
const LEARNING_LAGS = 0.25;
/** Both grow by this many ticks for a body with no mass of its own, which would feed on what ringing is left. */
const CAUTIOUS_TICKS = 2;

/** How late loads are. */
export interface Delay {
  /** The time whose loads are not back, this tick's included, in s. */
  readonly lag: number;
  /** Havok's time over the fluid's. Above 1 only when the fluid drops time. */
  readonly stretch: number;
}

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

function inertiaMatrix(mass: number, moments: Six, axes: Quaternion): SixBySix {
  const diagonal = [mass, mass, mass, ...moments];
  return inertiaToWorld(
    axes,
    Vector3.ZeroReadOnly,
  )(sixBySix((row, column) => (row === column ? diagonal[row] : 0)));
}

/** A dynamic Havok body while it is in a fluid, or holds a soft body. Twists and wrenches are about its centre of mass. */
export class FreeBody {
  /** What it has in the fluids. */
  public parts: ImmersedBody[] = [];
  /** What it holds soft bodies by. */
  public anchors: Anchor[] = [];
  private lent?: MassProperties;
  private predictor = new LoadPredictor();
  /** The twist after the last tick. */
  private twist?: Six;
  /** The principal axes half way through the last tick, at which `twist` holds its angular momentum. */
  private axes?: Quaternion;
  private contactStrength = 0;
  private acceleration = 0;
  private isBraking = false;
  private caution = 0;
  private age = 0;
  private advance?: Advance;

  public constructor(private readonly body: HavokBody) {}

  /** Whether it has only just come into the fluid. */
  public get isFresh(): boolean {
    return this.age === 0;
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
    const acceleration = this.age < SUDDEN_TICKS ? falling : this.acceleration;
    const speed = linearPart(this.twist ?? ZERO_SIX).length();
    return Math.min(
      Math.sqrt((2 * ACCELERATED_CELLS * cell) / acceleration),
      (TRAVELLED_CELLS * cell) / speed,
    );
  }

  /** Forgets the fluid that it was in. */
  public restart(): void {
    this.predictor = new LoadPredictor();
    this.twist = this.axes = this.advance = undefined;
    this.age = 0;
  }

  /**
   * Sets the body up for one Havok step. Returns the gravity factor that it needs, and the function that
   * reads the outcome and gives the user's settings back.
   */
  public prepare(dt: number, delay: Delay): { gravityFactor: number; finish: () => void } {
    const { body, parts, predictor } = this;
    const own = body.massProperties;
    const now = body.twist.every(Number.isFinite) ? body.twist : ZERO_SIX;
    const last = this.twist ?? now;
    const centre = body.centreOfMass();
    const estimate = estimateResponse(parts, centre, now, delay.lag, predictor.margin * delay.stretch);
    const response = this.isBraking ? predictor.withSeenDrag(estimate, dt) : estimate;
    const resistance = plusMatrix(response.mass, response.drag, dt);

    // Solving for the twist at the turned axes supplies the gyroscopic torque that Havok lacks.
    const axesNow = body.rotation().multiply(Quaternion.FromArray(own[3]));
    const axes = turned(axesNow, angularPart(now).scaleInPlace(dt / 2));
    const moments = principalMoments(own, resistance);
    const total = plusMatrix(inertiaMatrix(own[1], moments, axes), resistance);
    const momentum = times(inertiaMatrix(own[1], moments, this.axes ?? axesNow), now);

    const lightness = Math.max(...six((index) => resistance[index][index] / total[index][index]));
    this.caution = CAUTIOUS_TICKS * lightness;

    const { gravity } = body;
    const weight = join(gravity.scale(own[1] * body.gravityFactor), Vector3.ZeroReadOnly);
    const hydrostatic = parts.reduce((sum, part) => plus(sum, part.buoyancy(centre, gravity)), weight);
    const base = predictor.base(response, dt, last);
    const payment = predictor.pay(1 / (1 + this.caution + (PAYMENT_LAGS * delay.lag) / dt));
    const free = [...parts, ...this.anchors].some(({ medium }) => medium.box.grid.dimensions === 2)
      ? PLANAR_MOTIONS
      : ALL_MOTIONS;
    let target = solve(total, plus(plus(momentum, hydrostatic, dt), plus(base, payment)), free);
    if (!target.every((part) => Number.isFinite(Math.fround(part)))) {
      this.restart();
      target = now;
    }

    // Havok rests and bounces a body best when what presses it down is gravity, not a kick.
    const fall = join(gravity.scale(dt), Vector3.ZeroReadOnly);
    const gravityFactor = dot(fall, fall) > 0 ? dot(plus(target, now, -1), fall) / dot(fall, fall) : 0;
    const lent = lendMass(own, moments, resistance, axes);
    const damping = body.angularDamping;
    this.lent = lent.properties;
    body.massProperties = lent.properties;
    body.angularDamping = damping === DEFAULT_ANGULAR_DAMPING && parts.length > 0 ? 0 : damping;
    body.twist = plus(target, fall, -gravityFactor);
    body.isAwake = true;

    const finish = (): void => {
      const solved = body.twist;
      const twist = six((index) =>
        free.includes(index) && Number.isFinite(solved[index]) ? solved[index] : 0,
      );
      body.massProperties = own;
      body.angularDamping = damping;
      body.twist = twist;
      // Contacts and joints moved the whole of `total`, but paid only for the mass that Havok was lent.
      const contact = plus(twist, target, -1);
      predictor.owe(plus(times(lent.matrix, contact), times(total, contact), -1));
      this.record(response, dt, last, twist, plus(base, times(resistance, twist), -1), contact);
      this.axes = axes;
    };
    return { gravityFactor, finish };
  }

  /** Tells its parts and anchors how it gives way, when a full tick takes this long. */
  public announceGive({ lag, stretch }: Delay, fullTick: number): void {
    const [, mass, inertia] = this.lent ?? this.body.massProperties;
    const moment = mass * Math.min(...inertia.map((one) => one || Infinity));
    const late = Math.max(lag, fullTick) * stretch;
    const give = { mass, moment, lag: late, lagTicks: late / fullTick, anchors: this.anchors.length };
    [...this.parts, ...this.anchors].forEach((one) => (one.give = give));
  }

  /** Closes the account of the ticks since the fluid last stepped. Call the result with their true impulse. */
  public close(delay: Delay): (impulse: Six) => void {
    const { advance, predictor } = this;
    this.advance = undefined;
    return (impulse) => {
      if (advance && impulse.every(Number.isFinite)) {
        predictor.settle(
          advance,
          impulse,
          1 / (1 + this.caution + (LEARNING_LAGS * delay.lag) / advance.duration),
        );
      }
    };
  }

  private record(response: Response, dt: number, last: Six, twist: Six, impulse: Six, contact: Six): void {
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
      impulse: plus(impulse, before?.impulse ?? ZERO_SIX),
      blow: plus(blow, before?.blow ?? ZERO_SIX),
      isSudden: this.age < SUDDEN_TICKS || (before?.isSudden ?? false),
    };
    this.acceleration = linearPart(scaled(plus(change, blow, -1), 1 / dt)).length();
    this.isBraking = linearPart(change).dot(linearPart(last)) < 0;
    this.contactStrength = strength;
    this.twist = twist;
    this.age++;
  }
}

/** The body's own principal moments of inertia, in kg·m². */
function principalMoments([, mass, inertia]: MassProperties, resistance: SixBySix): Six {
  const largest = Math.max(mass * Math.max(...inertia), resistance[3][3], resistance[4][4], resistance[5][5]);
  return inertia.map((moment) => (moment > 0 ? mass * moment : LOCKED_INERTIA * largest));
}

/**
 * The mass that contacts and joints should meet: the body's own with the fluid's. Havok's mass has no
 * direction, so it takes the least.
 */
function lendMass(
  [centre, ownMass, ownInertia, orientation]: MassProperties,
  ownMoments: Six,
  resistance: SixBySix,
  axes: Quaternion,
): { properties: MassProperties; matrix: SixBySix } {
  const mass = ownMass + Math.max(0, eigenpairs(resistance)[2].value);
  const moments = [Vector3.Right(), Vector3.Up(), Vector3.Forward()].map((axis, index) => {
    const spin = join(Vector3.ZeroReadOnly, axis.applyRotationQuaternionInPlace(axes));
    return ownMoments[index] + dot(spin, times(resistance, spin));
  });
  const inertia = moments.map((moment, index) => (ownInertia[index] > 0 ? moment / mass : 0));
  return { properties: [centre, mass, inertia, orientation], matrix: inertiaMatrix(mass, moments, axes) };
}
