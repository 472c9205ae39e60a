import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import { minmod, plus, scaled, vector6, twistAt, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { POSE, VECTOR6 } from "../state/kinds.js";
import { worldCentroid } from "./immersion.js";
import type { ShapeProperties } from "./shapeProperties.js";

/** A move is a motion, however long, if its velocity is within this share of the last move's. */
const STEADY_SHARE = 0.5;

const lengthFrom = (twist: Vector6, first: number): number =>
  Math.sqrt(twist[first] ** 2 + twist[first + 1] ** 2 + twist[first + 2] ** 2);

/** A bound on how far or how fast a twist about the body's origin moves its surface. */
export function surfaceBound(twist: Vector6, properties: ShapeProperties, pose: Pose): number {
  const atCentroid = twistAt(twist, worldCentroid(properties, pose).subtractInPlace(pose.position));
  return lengthFrom(atCentroid, 0) + lengthFrom(twist, 3) * properties.radius;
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

  public constructor(pose: Pose) {
    this.from = pose;
  }

  /** The mean twist of the step, about the origin. */
  public get meanTwist(): Vector6 {
    return this.twist;
  }

  /** Leaves out a share of the way to a pose: the motion of time that the fluid drops. */
  public skip(to: Pose, share: number): void {
    const reached = this.poseAt(1);
    this.from = movedBy(reached, moveBetween(reached, to), share);
    this.move = ZERO_VECTOR;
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
    const move = moveBetween(this.from, to);
    const distance = surfaceBound(move, properties, to);
    const surprise = surfaceBound(plus(move, this.requestedTwist, -duration), properties, to);
    const jumps = distance > farthest || (distance > jump && surprise > STEADY_SHARE * distance);
    this.requestedTwist = scaled(move, 1 / duration);
    this.move = jumps ? ZERO_VECTOR : move;
    this.from = jumps ? to : this.from;

    // The mean twist is that of the step's middle. Two accelerations that agree carry it to the end.
    const twist = scaled(this.move, 1 / duration);
    const raw = scaled(plus(twist, this.twist, -1), 2 / (duration + this.duration));
    this.acceleration = vector6((index) => minmod(raw[index], this.rawAcceleration[index]));
    this.rawAcceleration = raw;
    this.twist = twist;
    this.duration = duration;
    return jumps;
  }

  /** @param progress - from 0 to 1 through the step */
  public poseAt(progress: number): Pose {
    return movedBy(this.from, this.move, progress);
  }

  public twistAt(progress: number): Vector6 {
    return plus(this.twist, this.acceleration, (progress - 0.5) * this.duration);
  }

  public keep(state: Keeper): void {
    state.field("from", POSE, this.from, (saved) => (this.from = saved));
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
    state.field("move", VECTOR6, this.move, (saved) => (this.move = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    state.field("asked", VECTOR6, this.requestedTwist, (saved) => (this.requestedTwist = saved));
    state.field("rawAcceleration", VECTOR6, this.rawAcceleration, (saved) => (this.rawAcceleration = saved));
    state.field("acceleration", VECTOR6, this.acceleration, (saved) => (this.acceleration = saved));
  }
}
