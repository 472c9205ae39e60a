import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  dot,
  inertiaToWorld,
  linearPart,
  plus,
  plusMatrix,
  solve,
  times,
  twistAt,
  wrenchAbout,
  ZERO_MATRIX,
  ZERO_VECTOR,
  type Vector6,
  type Matrix6,
} from "../math/spatial.js";
import type { BodyStep } from "./freeBody.js";

/** Havok rounds masses, so its joints' impulses do not quite cancel. A sum under this share of them is no contact. */
const LEAST_CONTACT = 0.02;

/** The sum of wrenches about points that lie at `offsets` from a centre, about that centre. */
export function sumAbout(offsets: readonly Vector3[], wrenches: readonly Vector6[]): Vector6 {
  return offsets.reduce(
    (sum, offset, index) => plus(sum, wrenchAbout(wrenches[index], offset.negate())),
    ZERO_VECTOR,
  );
}

/** The links of a linkage as one composite rigid body, about their centre of mass. */
export class CompositeBody {
  public readonly centre = Vector3.Zero();
  public readonly offsets: readonly Vector3[];
  private readonly shifts: readonly ((matrix: Matrix6) => Matrix6)[];
  private readonly total: Matrix6;

  public constructor(private readonly steps: readonly BodyStep[]) {
    const mass = steps.reduce((sum, { own }) => sum + own[0][0], 0);
    steps.forEach(({ centre, own }) => centre.scaleAndAddToRef(own[0][0] / mass, this.centre));
    this.offsets = steps.map(({ centre }) => centre.subtract(this.centre));
    this.shifts = this.offsets.map((offset) => inertiaToWorld(Quaternion.Identity(), offset));
    this.total = this.inertia(({ total }) => total);
  }

  /** The motions that it may make. */
  public get free(): readonly number[] {
    return this.steps.at(0)?.free ?? [];
  }

  public inertia(inertiaOf: (move: BodyStep) => Matrix6): Matrix6 {
    return this.steps.reduce(
      (sum, move, index) => plusMatrix(sum, this.shifts[index](inertiaOf(move))),
      ZERO_MATRIX,
    );
  }

  public sum(wrenchOf: (move: BodyStep) => Vector6): Vector6 {
    return sumAbout(this.offsets, this.steps.map(wrenchOf));
  }

  /** The rigid twist nearest the links' twists, each weighted by its inertia with the fluid's. */
  public meanTwist(twist: "start" | "target" | "twist"): Vector6 {
    return solve(
      this.total,
      this.sum((move) => times(move.total, move[twist])),
      this.free,
    );
  }

  /** The greatest speed of a link's centre against a twist of the composite body, before Havok's step. */
  public deformationSpeed(twist: Vector6): number {
    return Math.max(
      ...this.steps.map(({ start }, index) =>
        linearPart(plus(start, twistAt(twist, this.offsets[index]), -1)).length(),
      ),
    );
  }

  /** Adds a twist of the composite body to each link's. */
  public add(field: "target" | "twist", twist: Vector6): void {
    this.steps.forEach(
      (move, index) => (move[field] = plus(move[field], twistAt(twist, this.offsets[index]))),
    );
  }

  /** What other bodies did in Havok's step: the joints' impulses cancel in the sum, and leave theirs. */
  public contact(): { impulse: Vector6; twist: Vector6 } {
    const impulse = this.sum(({ effective, constraintChange }) => times(effective.matrix, constraintChange));
    const twist = solve(
      this.inertia(({ effective }) => effective.matrix),
      impulse,
      this.free,
    );
    const all = this.steps.reduce(
      (sum, { effective, constraintChange }) =>
        sum + dot(constraintChange, times(effective.matrix, constraintChange)),
      0,
    );
    return dot(impulse, twist) > LEAST_CONTACT ** 2 * all
      ? { impulse, twist }
      : { impulse: ZERO_VECTOR, twist: ZERO_VECTOR };
  }
}
