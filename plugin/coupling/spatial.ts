// Six-vectors and 6×6 matrices of rigid motion. A twist is a velocity and then an angular velocity; a wrench is
// a force or an impulse and then its moment.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";

export type Six = readonly number[];
/** Six rows. */
export type SixBySix = readonly Six[];

export function six(entry: (index: number) => number): number[] {
  return [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)];
}

export function sixBySix(entry: (row: number, column: number) => number): number[][] {
  return [0, 1, 2, 3, 4, 5].map((row) => six((column) => entry(row, column)));
}

export const ZERO_SIX: Six = six(() => 0);
export const ZERO_MATRIX: SixBySix = sixBySix(() => 0);

export function join(linear: Vector3, angular: Vector3): Six {
  return [linear.x, linear.y, linear.z, angular.x, angular.y, angular.z];
}

export function linearPart(vector: Six): Vector3 {
  return new Vector3(vector[0], vector[1], vector[2]);
}

export function angularPart(vector: Six): Vector3 {
  return new Vector3(vector[3], vector[4], vector[5]);
}

/** a + factor·b. */
export function plus(a: Six, b: Six, factor = 1): Six {
  return six((index) => a[index] + factor * b[index]);
}

export function scaled(vector: Six, factor: number): Six {
  return six((index) => factor * vector[index]);
}

/** a + factor·b. */
export function plusMatrix(a: SixBySix, b: SixBySix, factor = 1): SixBySix {
  return a.map((row, index) => plus(row, b[index], factor));
}

export function dot(a: Six, b: Six): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
}

export function times(matrix: SixBySix, vector: Six): Six {
  return six((row) => dot(matrix[row], vector));
}

/** The same wrench, with its moment about a point that lies `offset` from the present one. */
export function wrenchAbout(wrench: Six, offset: Vector3): Six {
  return join(linearPart(wrench), angularPart(wrench).subtractInPlace(offset.cross(linearPart(wrench))));
}

/** The same twist, with the velocity of a point that lies `offset` from the present one. */
export function twistAt(twist: Six, offset: Vector3): Six {
  return join(linearPart(twist).addInPlace(angularPart(twist).cross(offset)), angularPart(twist));
}

/**
 * Returns the function that takes a symmetric inertia from a body's frame to the world's axes, about a point
 * from which the frame's origin lies `offset`.
 */
export function inertiaToWorld(rotation: Quaternion, offset: Vector3): (matrix: SixBySix) => SixBySix {
  const inverse = rotation.conjugate();
  const local = (vector: Vector3): Vector3 => vector.applyRotationQuaternion(inverse);
  const axes = [Vector3.Right(), Vector3.Up(), Vector3.Forward()];
  const twists = [
    ...axes.map((axis) => join(local(axis), Vector3.ZeroReadOnly)),
    ...axes.map((axis) => join(local(axis.cross(offset)), local(axis))),
  ];
  return (matrix) => twists.map((twist) => times(twists, times(matrix, twist)));
}

/** Solves a symmetric positive definite system for the `free` unknowns. The others are zero. */
export function solve(matrix: SixBySix, right: Six, free: readonly number[]): Six {
  const rows = free.map((row) => [...free.map((column) => matrix[row][column]), right[row]]);
  rows.forEach((pivot, at) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      for (let column = at; column <= free.length; column++) {
        row[column] -= factor * pivot[column];
      }
    }
  });
  const solution = [...ZERO_SIX];
  rows.forEach((row, at) => (solution[free[at]] = row[free.length] / row[at]));
  return solution;
}

/** The rotation vector that turns `from` into `to` the short way, in world space. */
export function turnBetween(from: Quaternion, to: Quaternion): Vector3 {
  const { x, y, z, w } = to.multiply(from.conjugate());
  const sine = Math.hypot(x, y, z);
  const factor = sine > 0 ? ((w < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(w))) / sine : 0;
  return new Vector3(factor * x, factor * y, factor * z);
}

/** A rotation turned further by a world-space rotation vector. */
export function turned(rotation: Quaternion, turn: Vector3): Quaternion {
  const angle = turn.length();
  const factor = angle > 0 ? Math.sin(angle / 2) / angle : 0;
  return new Quaternion(factor * turn.x, factor * turn.y, factor * turn.z, Math.cos(angle / 2)).multiply(
    rotation,
  );
}
