import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  addMatrixInPlace,
  dot,
  inertiaToWorldToRef,
  linearLength,
  plus,
  quadraticForm,
  solve,
  times,
  twistAt,
  wrenchAbout,
  ZERO_VECTOR,
  zeroMatrix,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { BodyStep } from "./freeBody.js";

/** Havok rounds masses, so its joints' impulses do not quite cancel. A sum under this share of them is no contact. */
const LEAST_CONTACT = 0.02;

const IDENTITY = Quaternion.Identity();
const shifted = zeroMatrix();

export function centreOfMass(
  bodies: readonly { readonly centre: Vector3; readonly mass: number }[],
): Vector3 {
  const total = bodies.reduce((sum, { mass }) => sum + mass, 0);
  return bodies.reduce((sum, { centre, mass }) => centre.scaleAndAddToRef(mass / total, sum), Vector3.Zero());
}

/** The sum of wrenches about points at the ends of `arms` from a centre, about that centre. */
export function sumAbout(arms: readonly Vector3[], wrenches: readonly Vector6[]): Vector6 {
  return arms.reduce((sum, arm, index) => plus(sum, wrenchAbout(wrenches[index], arm.negate())), ZERO_VECTOR);
}

/** The links of a linkage as one composite rigid body, about their centre of mass. */
export class CompositeBody {
  public readonly centre: Vector3;
  /** From there to each link's. */
  public readonly arms: readonly Vector3[];
  private readonly total: Matrix6;

  public constructor(private readonly steps: readonly BodyStep[]) {
    this.centre = centreOfMass(steps.map(({ centre, own }) => ({ centre, mass: own[0][0] })));
    this.arms = steps.map(({ centre }) => centre.subtract(this.centre));
    this.total = this.inertia(({ total }) => total);
  }

  /** The motions that it may make. */
  public get free(): readonly number[] {
    return this.steps.at(0)?.free ?? [];
  }

  public inertia(inertiaOf: (move: BodyStep) => Matrix6): Matrix6 {
    const sum = zeroMatrix();
    this.steps.forEach((move, index) =>
      addMatrixInPlace(sum, inertiaToWorldToRef(inertiaOf(move), IDENTITY, this.arms[index], shifted)),
    );
    return sum;
  }

  public sum(wrenchOf: (move: BodyStep) => Vector6): Vector6 {
    return sumAbout(this.arms, this.steps.map(wrenchOf));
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
        linearLength(plus(start, twistAt(twist, this.arms[index]), -1)),
      ),
    );
  }

  /** Adds a twist of the composite body to each link's. */
  public add(field: "target" | "twist", twist: Vector6): void {
    this.steps.forEach((move, index) => (move[field] = plus(move[field], twistAt(twist, this.arms[index]))));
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
      (sum, { effective, constraintChange }) => sum + quadraticForm(effective.matrix, constraintChange),
      0,
    );
    return dot(impulse, twist) > LEAST_CONTACT ** 2 * all
      ? { impulse, twist }
      : { impulse: ZERO_VECTOR, twist: ZERO_VECTOR };
  }
}
