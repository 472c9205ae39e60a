import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import {
  angularPart,
  join,
  linearPart,
  plus,
  scaled,
  six,
  turnBetween,
  turned,
  twistAt,
  ZERO_SIX,
  type Six,
} from "../coupling/spatial.js";
import { POSE, SIX } from "../files/stateKinds.js";
import type { Pose } from "../mesh/meshSource.js";
import type { Hull } from "./hull.js";
import { worldCentroid } from "./immersion.js";

/** A move is a motion, however long, if its velocity is within this share of the last move's. */
const STEADY_SHARE = 0.5;

/** The move from one pose to another: how far a point of the body travels, and how the body turns. */
export function moveBetween(from: Pose, to: Pose): Six {
  return join(to.position.subtract(from.position), turnBetween(from.rotation, to.rotation));
}

export function movedBy(pose: Pose, move: Six, share: number): Pose {
  return {
    position: linearPart(move).scaleInPlace(share).addInPlace(pose.position),
    rotation: turned(pose.rotation, angularPart(move).scaleInPlace(share)),
  };
}

const lengthFrom = (twist: Six, first: number): number =>
  Math.sqrt(twist[first] ** 2 + twist[first + 1] ** 2 + twist[first + 2] ** 2);

/** A bound on how far or how fast a twist about the body's origin moves its surface. */
export function surfaceBound(twist: Six, hull: Hull, pose: Pose): number {
  const atCentroid = twistAt(twist, worldCentroid(hull, pose).subtractInPlace(pose.position));
  return lengthFrom(atCentroid, 0) + lengthFrom(twist, 3) * hull.radius;
}

function minmod(a: number, b: number): number {
  return a * b > 0 ? Math.sign(a) * Math.min(Math.abs(a), Math.abs(b)) : 0;
}

/** Spreads the user's moves of a mesh over the step that follows each. */
export class Script {
  /** Where the step begins. */
  private from: Pose;
  private move = ZERO_SIX;
  /** The mean twist of this step, and its duration. */
  private twist = ZERO_SIX;
  private duration = 0;
  /** The twist that the last move would have had, even if it was taken for a jump. */
  private asked = ZERO_SIX;
  private rawAcceleration = ZERO_SIX;
  private acceleration = ZERO_SIX;

  public constructor(pose: Pose) {
    this.from = pose;
  }

  /** The mean twist of the step, about the origin. */
  public get meanTwist(): Six {
    return this.twist;
  }

  /** Leaves out a share of the way to a pose: the motion of time that the fluid drops. */
  public skip(to: Pose, share: number): void {
    const reached = this.poseAt(1);
    this.from = movedBy(reached, moveBetween(reached, to), share);
    this.move = ZERO_SIX;
  }

  /**
   * Starts a step that ends at `to`, and returns whether the body jumps there instead. A sudden move of
   * more than `jump` is a jump, and so is any move of more than `farthest`.
   */
  public begin(to: Pose, duration: number, hull: Hull, jump: number, farthest: number): boolean {
    this.from = this.poseAt(1);
    const move = moveBetween(this.from, to);
    const distance = surfaceBound(move, hull, to);
    const surprise = surfaceBound(plus(move, this.asked, -duration), hull, to);
    const jumps = distance > farthest || (distance > jump && surprise > STEADY_SHARE * distance);
    this.asked = scaled(move, 1 / duration);
    this.move = jumps ? ZERO_SIX : move;
    this.from = jumps ? to : this.from;

    // The mean twist is that of the step's middle. Two accelerations that agree carry it to the end.
    const twist = scaled(this.move, 1 / duration);
    const raw = scaled(plus(twist, this.twist, -1), 2 / (duration + this.duration));
    this.acceleration = six((index) => minmod(raw[index], this.rawAcceleration[index]));
    this.rawAcceleration = raw;
    this.twist = twist;
    this.duration = duration;
    return jumps;
  }

  /** @param progress - from 0 to 1 through the step */
  public poseAt(progress: number): Pose {
    return movedBy(this.from, this.move, progress);
  }

  public twistAt(progress: number): Six {
    return plus(this.twist, this.acceleration, (progress - 0.5) * this.duration);
  }

  public keep(state: Keeper): void {
    state.fields(this, {
      from: POSE,
      duration: NUMBER,
      move: SIX,
      twist: SIX,
      asked: SIX,
      rawAcceleration: SIX,
      acceleration: SIX,
    });
  }
}
