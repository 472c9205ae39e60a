// Six-vectors and 6×6 matrices of rigid motion. A twist is a velocity and then an angular velocity; a wrench is
// a force or an impulse and then its moment.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";

export type Vector6 = readonly number[];
/** Six rows. */
export type Matrix6 = readonly Vector6[];

/** The indices of a twist. */
export const ALL_MOTIONS = [0, 1, 2, 3, 4, 5];

export function vector6(entry: (index: number) => number): number[] {
  return [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)];
}

export function matrix6(entry: (row: number, column: number) => number): number[][] {
  return ALL_MOTIONS.map((row) => vector6((column) => entry(row, column)));
}

/** Made from floats, so that the JavaScript engine stores it as it stores every other. */
export const ZERO_VECTOR: Vector6 = vector6(() => 0.5).fill(0);
export const ZERO_MATRIX: Matrix6 = Array.from({ length: 6 }, () => ZERO_VECTOR);

/** One to add to, or to pass to a function that ends in `ToRef`. */
export function zeroMatrix(): number[][] {
  const row = (): number[] => ZERO_VECTOR.slice();
  return [row(), row(), row(), row(), row(), row()];
}

export function join(linear: Vector3, angular: Vector3): Vector6 {
  return [linear.x, linear.y, linear.z, angular.x, angular.y, angular.z];
}

export function linearPart(vector: Vector6, result = new Vector3()): Vector3 {
  return result.set(vector[0], vector[1], vector[2]);
}

export function angularPart(vector: Vector6, result = new Vector3()): Vector3 {
  return result.set(vector[3], vector[4], vector[5]);
}

export function linearLength(vector: Vector6): number {
  return Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2);
}

export function angularLength(vector: Vector6): number {
  return Math.sqrt(vector[3] ** 2 + vector[4] ** 2 + vector[5] ** 2);
}

// These run thousands of times a frame. Written out, they make no closures, and their arrays stay unboxed.

/** a + factor·b. */
export function plus(a: Vector6, b: Vector6, factor = 1): Vector6 {
  return [
    a[0] + factor * b[0],
    a[1] + factor * b[1],
    a[2] + factor * b[2],
    a[3] + factor * b[3],
    a[4] + factor * b[4],
    a[5] + factor * b[5],
  ];
}

export function scaled(a: Vector6, factor: number): Vector6 {
  return [factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4], factor * a[5]];
}

/** a + factor·b. */
export function plusMatrix(a: Matrix6, b: Matrix6, factor = 1): Matrix6 {
  return [
    plus(a[0], b[0], factor),
    plus(a[1], b[1], factor),
    plus(a[2], b[2], factor),
    plus(a[3], b[3], factor),
    plus(a[4], b[4], factor),
    plus(a[5], b[5], factor),
  ];
}

/** Adds factor·b to a. */
export function addMatrixInPlace(a: number[][], b: Matrix6, factor = 1): void {
  for (let row = 0; row < 6; row++) {
    for (let column = 0; column < 6; column++) a[row][column] += factor * b[row][column];
  }
}

/** The smaller of two numbers of one sign, and otherwise zero. */
export function minmod(a: number, b: number): number {
  return a * b > 0 ? Math.sign(a) * Math.min(Math.abs(a), Math.abs(b)) : 0;
}

export function dot(a: Vector6, b: Vector6): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
}

export function times(matrix: Matrix6, vector: Vector6): Vector6 {
  return timesToRef(matrix, vector, ZERO_VECTOR.slice());
}

function timesToRef(matrix: Matrix6, vector: Vector6, result: number[]): Vector6 {
  for (let row = 0; row < 6; row++) {
    result[row] = dot(matrix[row], vector);
  }
  return result;
}

const product = ZERO_VECTOR.slice();

/** vᵀ·M·v. For an inertia and a twist, that is twice the kinetic energy. */
export function quadraticForm(matrix: Matrix6, vector: Vector6): number {
  return dot(timesToRef(matrix, vector, product), vector);
}

/** The same wrench, with its moment about a point that lies `offset` from the present one. */
export function wrenchAbout(wrench: Vector6, { x, y, z }: Vector3): Vector6 {
  return [
    wrench[0],
    wrench[1],
    wrench[2],
    wrench[3] - (y * wrench[2] - z * wrench[1]),
    wrench[4] - (z * wrench[0] - x * wrench[2]),
    wrench[5] - (x * wrench[1] - y * wrench[0]),
  ];
}

/** The same twist, with the velocity of a point that lies `offset` from the present one. */
export function twistAt(twist: Vector6, { x, y, z }: Vector3): Vector6 {
  return [
    twist[0] + (twist[4] * z - twist[5] * y),
    twist[1] + (twist[5] * x - twist[3] * z),
    twist[2] + (twist[3] * y - twist[4] * x),
    twist[3],
    twist[4],
    twist[5],
  ];
}

/** Writes a rotation's matrix into the leading 3×3 block. Its rows are the world's x, y and z axes in the body's frame. */
export function rotationMatrixToRef({ x, y, z, w }: Quaternion, result: number[][]): Matrix6 {
  result[0][0] = 1 - 2 * (y * y + z * z);
  result[0][1] = 2 * (x * y - z * w);
  result[0][2] = 2 * (x * z + y * w);
  result[1][0] = 2 * (x * y + z * w);
  result[1][1] = 1 - 2 * (x * x + z * z);
  result[1][2] = 2 * (y * z - x * w);
  result[2][0] = 2 * (x * z - y * w);
  result[2][1] = 2 * (y * z + x * w);
  result[2][2] = 1 - 2 * (x * x + y * y);
  return result;
}

/** Takes a symmetric inertia from a body's frame to the world's axes, about a point from which the frame's origin lies `offset`. */
export function inertiaToWorld(inertia: Matrix6, rotation: Quaternion, offset: Vector3): Matrix6 {
  return inertiaToWorldToRef(inertia, rotation, offset, zeroMatrix());
}

/** Each unit twist of the world, in the body's frame. */
const unitTwists = zeroMatrix();

export function inertiaToWorldToRef(
  inertia: Matrix6,
  rotation: Quaternion,
  { x, y, z }: Vector3,
  result: number[][],
): Matrix6 {
  const axes = rotationMatrixToRef(rotation, unitTwists);
  for (let part = 0; part < 3; part++) {
    unitTwists[3][part] = y * axes[2][part] - z * axes[1][part];
    unitTwists[4][part] = z * axes[0][part] - x * axes[2][part];
    unitTwists[5][part] = x * axes[1][part] - y * axes[0][part];
    for (let axis = 0; axis < 3; axis++) unitTwists[3 + axis][3 + part] = axes[axis][part];
  }
  for (let row = 0; row < 6; row++) {
    timesToRef(unitTwists, timesToRef(inertia, unitTwists[row], product), result[row]);
  }
  return result;
}

const eliminated = zeroMatrix();

/** Solves a symmetric positive definite system for the `free` unknowns, given in rising order. The others are zero. */
export function solve(matrix: Matrix6, right: Vector6, free: readonly number[]): Vector6 {
  const solution = ZERO_VECTOR.slice();
  for (const row of free) {
    for (let column = 0; column < 6; column++) eliminated[row][column] = matrix[row][column];
    solution[row] = right[row];
  }
  for (const at of free) {
    const pivot = eliminated[at];
    for (const other of free) {
      const row = eliminated[other];
      const factor = other === at ? 0 : row[at] / pivot[at];
      for (let column = at; column < 6; column++) {
        row[column] -= factor * pivot[column];
      }
      solution[other] -= factor * solution[at];
    }
  }
  for (const at of free) {
    solution[at] /= eliminated[at][at];
  }
  return solution;
}

const scratchRotation = new Quaternion();

/** The rotation vector that turns `from` into `to` the short way, in world space. */
export function turnBetween(from: Quaternion, to: Quaternion, result = new Vector3()): Vector3 {
  const { x, y, z, w } = to.multiplyToRef(from.conjugateToRef(scratchRotation), scratchRotation);
  const sine = Math.hypot(x, y, z);
  const factor = sine > 0 ? ((w < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(w))) / sine : 0;
  return result.set(factor * x, factor * y, factor * z);
}

/** A rotation turned further by a world-space rotation vector. */
export function turned(rotation: Quaternion, turn: Vector3): Quaternion {
  const angle = turn.length();
  const factor = angle > 0 ? Math.sin(angle / 2) / angle : 0;
  return new Quaternion(
    factor * turn.x,
    factor * turn.y,
    factor * turn.z,
    Math.cos(angle / 2),
  ).multiplyInPlace(rotation);
}
