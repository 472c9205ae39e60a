import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, withDefault } from "../../src/state/kinds.js";
import { AccelerationTrend, NO_JOLT, type Jolt } from "../../src/step/accelerationTrend.js";
import { isShortStep, RELEASE_SUBSTEPS } from "../../src/step/shortStep.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import {
  angularLength,
  angularPart,
  join,
  linearLength,
  linearPart,
  minmod,
  plus,
  scaled,
  twistAt,
  vector6,
  ZERO_VECTOR,
  type Vector6,
} from "../math/spatial.js";
import { POSE, VECTOR, VECTOR6 } from "../state/kinds.js";
import { worldCentroid } from "./immersion.js";
import type { ShapeProperties } from "./shapeProperties.js";
import {
  alongHelix,
  bendBetween,
  isBent,
  isSteady,
  readAngles,
  rotated,
  turnSince,
  withWholeTurns,
} from "./turning.js";

/** A move is a motion, however long, if its velocity is within this share of the last move's. */
const STEADY_SHARE = 0.5;

/** A turn of more than this in a step, in rad, is followed substep by substep. */
const WHIRL = 1;

const scratch = Vector3.Zero();

/** A bound on how far or how fast a twist about the body's origin moves its surface. */
export function surfaceBound(twist: Vector6, properties: ShapeProperties, pose: Pose): number {
  const atCentroid = twistAt(twist, worldCentroid(properties, pose, scratch).subtractInPlace(pose.position));
  return linearLength(atCentroid) + angularLength(twist) * properties.radius;
}

/** The motion of a mesh that the user moves. Each move is interpolated over the step that follows it. */
export class PrescribedMotion {
  /** Where the step begins. */
  private from: Pose;
  private move = ZERO_VECTOR;
  /** The mean twist of this step, and its duration. */
  private twist = ZERO_VECTOR;
  private duration = 0;
  /** The twist that the last move would have had, even if it was taken for a jump. */
  private requestedTwist = ZERO_VECTOR;
  private rawAcceleration = ZERO_VECTOR;
  private acceleration = ZERO_VECTOR;
  /** Of the origin, and of a turn about it at the body's radius, in m. */
  private readonly trend = new AccelerationTrend(6);
  /** Added to the twist: the error that longer steps left in it, which a short one must not remove at once. And their length. */
  private heldError = ZERO_VECTOR;
  private longStep = 0;
  /** The rotation vector by which the origin's velocity turns in this step, if it is on a steady orbit. */
  private bend?: Vector3;
  /** The last step's rates at which that velocity and the Euler angles turned, as a twist. */
  private turnRates?: Vector6;
  private angles: ReturnType<typeof readAngles>;

  /** @param node - whose Euler angles tell of whole turns */
  public constructor(
    pose: Pose,
    private readonly node: TransformNode | null = null,
  ) {
    this.from = pose;
    this.angles = readAngles(node);
  }

  /** A twist about the origin that is as fast as any in the step. */
  public get twistBound(): Vector6 {
    return this.bend ? this.twistAt(0.5) : this.twist;
  }

  /** How suddenly its surface's speed has changed as this step begins, in m/s. */
  public get jolt(): Jolt {
    return this.bend ? NO_JOLT : this.trend.jolt;
  }

  public get isWhirling(): boolean {
    return this.bend !== undefined || angularLength(this.move) > WHIRL;
  }

  /** A motion that rests at a pose, with no past and no node. It is this one, if this has neither. */
  public restingAt(pose: Pose): PrescribedMotion {
    if (this.duration > 0 || this.node) {
      return new PrescribedMotion(pose);
    }
    this.from = pose;
    return this;
  }

  /** Leaves out a share of the way to a pose: the motion of time that the fluid drops. */
  public skip(to: Pose, share: number): void {
    const reached = this.poseAt(1);
    this.from = movedBy(reached, moveBetween(reached, to), share);
    [this.move, this.bend] = [ZERO_VECTOR, undefined];
    this.angles.forEach((angles, { rotation }) => Vector3.LerpToRef(angles, rotation, share, angles));
  }

  /**
   * Starts a step that ends at `to`, and returns whether the body jumps there instead. A sudden move of
   * more than `jump` is a jump, and so is any move of more than `farthest`.
   */
  public begin(
    to: Pose,
    duration: number,
    properties: ShapeProperties,
    jump: number,
    farthest: number,
  ): boolean {
    this.from = this.poseAt(1);
    const { move, bend } = this.findMove(to, duration);
    const distance = surfaceBound(move, properties, to);
    const [velocity, spin] = [linearPart(this.requestedTwist), angularPart(this.requestedTwist)];
    const expected = join(bend ? rotated(velocity, bend) : velocity, spin);
    const surprise = surfaceBound(plus(move, expected, -duration), properties, to);
    const jumps = linearLength(move) > farthest || (distance > jump && surprise > STEADY_SHARE * distance);
    this.bend = jumps ? undefined : bend;
    this.requestedTwist = scaled(move, 1 / duration);
    this.move = jumps ? ZERO_VECTOR : move;
    this.from = jumps ? to : this.from;

    const twist = scaled(this.move, 1 / duration);
    const raw = scaled(plus(twist, this.twist, -1), 2 / (duration + this.duration));
    const [lastEnd, lastDuration] = [this.estimateAt(1), this.duration];
    this.acceleration = this.findAcceleration(twist, raw, duration, properties.radius);
    this.rawAcceleration = raw;
    this.twist = twist;
    this.duration = duration;
    this.holdError(plus(lastEnd, this.estimateAt(0), -1), lastDuration);
    return jumps;
  }

  /** @param progress - from 0 to 1 through the step */
  public poseAt(progress: number): Pose {
    const { from, move, bend } = this;
    const pose = movedBy(from, move, progress);
    return bend
      ? { ...pose, position: alongHelix(linearPart(move), bend, progress).travel.addInPlace(from.position) }
      : pose;
  }

  public twistAt(progress: number): Vector6 {
    const { bend } = this;
    const twist = plus(this.estimateAt(progress), this.heldError);
    return bend ? join(alongHelix(linearPart(this.twist), bend, progress).rate, angularPart(twist)) : twist;
  }

  public keep(state: Keeper): void {
    state.field("from", POSE, this.from, (saved) => (this.from = saved));
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
    state.field("move", VECTOR6, this.move, (saved) => (this.move = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    state.field("asked", VECTOR6, this.requestedTwist, (saved) => (this.requestedTwist = saved));
    state.field("rawAcceleration", VECTOR6, this.rawAcceleration, (saved) => (this.rawAcceleration = saved));
    state.field("acceleration", VECTOR6, this.acceleration, (saved) => (this.acceleration = saved));
    state.field(
      "turnRates",
      withDefault(optional(VECTOR6), undefined),
      this.turnRates,
      (saved) => (this.turnRates = saved),
    );
    state.field("bend", withDefault(optional(VECTOR), undefined), this.bend, (saved) => (this.bend = saved));
    state.field(
      "heldError",
      withDefault(VECTOR6, ZERO_VECTOR),
      this.heldError,
      (saved) => (this.heldError = saved),
    );
    state.field("longStep", withDefault(NUMBER, 0), this.longStep, (saved) => (this.longStep = saved));
    this.trend.keep(state);
    state.onLoad(() => (this.angles = readAngles(this.node)));
  }

  private estimateAt(progress: number): Vector6 {
    return plus(this.twist, this.acceleration, (progress - 0.5) * this.duration);
  }

  /** @param error - the twist with which the last step ended, less that with which this one begins */
  private holdError(error: Vector6, lastDuration: number): void {
    const { duration, trend } = this;
    this.longStep = Math.max(lastDuration, isShortStep(lastDuration, this.longStep) ? this.longStep : 0);
    const kept = isShortStep(duration, this.longStep)
      ? Math.exp(-duration / (RELEASE_SUBSTEPS * this.longStep))
      : 0;
    const taken = isShortStep(duration, lastDuration) ? trend.smoothness * (1 - duration / lastDuration) : 0;
    this.heldError = plus(scaled(this.heldError, kept), error, taken);
  }

  /**
   * The acceleration that carries a step's mean twist from its middle to its end. A smooth motion ends as the cubic
   * through its last four poses does. Any other gets what the last two accelerations agree on, so that it never overshoots.
   */
  private findAcceleration(twist: Vector6, raw: Vector6, duration: number, radius: number): Vector6 {
    const { trend } = this;
    const arm = (index: number): number => (index < 3 ? 1 : radius);
    const atSurface = (rate: Vector6): Vector6 => vector6((index) => rate[index] * arm(index));
    trend.observe(atSurface(twist), atSurface(raw), duration);
    return vector6((index) => {
      const limited = minmod(raw[index], this.rawAcceleration[index]);
      const cubic = raw[index] + ((trend.jerk[index] / arm(index) || 0) * (duration + this.duration)) / 3;
      return trend.smoothness > 0 ? limited + trend.smoothness * (cubic - limited) : limited;
    });
  }

  /** The move to a pose, with the whole turns and the bend that the steps before it show. */
  private findMove(to: Pose, duration: number): { move: Vector6; bend?: Vector3 } {
    const shortest = moveBetween(this.from, to);
    const [travel, shortTurn] = [linearPart(shortest), angularPart(shortest)];
    const [velocity, spin] = [linearPart(this.requestedTwist), angularPart(this.requestedTwist)];
    const last = this.turnRates && scaled(this.turnRates, duration);
    const byAngles = turnSince(this.angles);
    this.angles = readAngles(this.node);
    // Angles that wrap round, as at the end of a looped animation, jump by a turn once. So a change of rate is not believed at once.
    const isBelieved = !last || angularPart(last).length() === 0 || isSteady(byAngles, angularPart(last));
    const turn =
      (isBelieved ? withWholeTurns(shortTurn, byAngles) : undefined) ??
      withWholeTurns(shortTurn, spin.scale(duration)) ??
      shortTurn;

    const between = (duration + this.duration) / 2;
    const seen = bendBetween(velocity, travel).scaleInPlace(duration / between);
    this.turnRates = scaled(join(seen, byAngles), 1 / duration);
    // On an arm that turns, the path bends as the body does. On any other orbit it bends as it did in the last step.
    const isOnArm = isSteady(
      travel.normalizeToNew(),
      rotated(velocity.normalizeToNew(), turn.scale(between / duration)),
    );
    const isOrbit =
      last && isSteady(seen, linearPart(last)) && isSteady(travel, rotated(velocity.scale(duration), seen));
    const bend = isOnArm && isBent(turn) && isBent(seen) ? turn : isOrbit && isBent(seen) ? seen : undefined;
    return { move: join(travel, turn), bend };
  }
}
