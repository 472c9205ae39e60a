/** An affine map in f64: the images of the x, y and z axes, then that of the origin. */
export type Affine = Float64Array;

export const AFFINE_LENGTH = 12;

/** The identity. */
export function createAffine(): Affine {
  return Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
}

/** Reads the Babylon matrix that starts at `offset`. */
export function readAffineToRef(matrices: ArrayLike<number>, offset: number, result: Affine): Affine {
  for (let row = 0; row < 4; row++) {
    for (let axis = 0; axis < 3; axis++) result[3 * row + axis] = matrices[offset + 4 * row + axis];
  }
  return result;
}

export function isSameAffine(a: Affine, b: Affine): boolean {
  for (let index = 0; index < AFFINE_LENGTH; index++) {
    if (a[index] !== b[index]) return false;
  }
  return true;
}

/** `first`, followed by `second`. The result may be `first`, but not `second`. */
export function composeToRef(first: Affine, second: Affine, result: Affine): Affine {
  for (let row = 0; row < AFFINE_LENGTH; row += 3) {
    const x = first[row];
    const y = first[row + 1];
    const z = first[row + 2];
    for (let axis = 0; axis < 3; axis++) {
      const origin = row === 9 ? second[9 + axis] : 0;
      result[row + axis] = x * second[axis] + y * second[3 + axis] + z * second[6 + axis] + origin;
    }
  }
  return result;
}

function cofactor(map: Affine, row: number, axis: number): number {
  const next = 3 * ((row + 1) % 3);
  const last = 3 * ((row + 2) % 3);
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  return map[next + u] * map[last + v] - map[next + v] * map[last + u];
}

export function determinant(map: Affine): number {
  return map[0] * cofactor(map, 0, 0) + map[1] * cofactor(map, 0, 1) + map[2] * cofactor(map, 0, 2);
}

/** The result may not be `map`. */
export function invertToRef(map: Affine, result: Affine): Affine {
  const factor = 1 / determinant(map);
  for (let axis = 0; axis < 3; axis++) {
    result[9 + axis] = 0;
    for (let row = 0; row < 3; row++) {
      result[3 * row + axis] = factor * cofactor(map, axis, row);
      result[9 + axis] -= map[9 + row] * result[3 * row + axis];
    }
  }
  return result;
}

/** The length of the image of an axis, or of the origin for row 3. */
export function rowLength(map: Affine, row: number): number {
  return Math.sqrt(map[3 * row] ** 2 + map[3 * row + 1] ** 2 + map[3 * row + 2] ** 2);
}

/** A bound on how far apart two maps put a point whose coordinates are within ±`extent`. */
export function separation(a: Affine, b: Affine, extent: ArrayLike<number>): number {
  let sum = 0;
  for (let row = 0; row < 4; row++) {
    const at = 3 * row;
    const change = Math.sqrt(
      (a[at] - b[at]) ** 2 + (a[at + 1] - b[at + 1]) ** 2 + (a[at + 2] - b[at + 2]) ** 2,
    );
    sum += change * (row < 3 ? extent[row] : 1);
  }
  return sum;
}
