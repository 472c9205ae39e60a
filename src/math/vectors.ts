export type Vector = [number, number, number];
export type ReadonlyVector = readonly [number, number, number];

/** One vector of an array that holds x, y, z for each. */
export function vectorAt(values: Float64Array | Float32Array, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

export function subtract(a: ReadonlyVector, b: ReadonlyVector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: ReadonlyVector, factor: number): Vector {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

/** a + factor·b */
export function addScaled(a: ReadonlyVector, b: ReadonlyVector, factor: number): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function dot(a: ReadonlyVector, b: ReadonlyVector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: ReadonlyVector, b: ReadonlyVector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(a: ReadonlyVector): number {
  return Math.sqrt(dot(a, a));
}

/** The direction of a vector, or zero if it has none. */
export function unit(vector: ReadonlyVector): Vector {
  const size = length(vector) || 1;
  return [vector[0] / size, vector[1] / size, vector[2] / size];
}

/** The dot product of vector `i` of one packed array with vector `j` of another. */
export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[3 * i] * b[3 * j] + a[3 * i + 1] * b[3 * j + 1] + a[3 * i + 2] * b[3 * j + 2];
}

/** The squared distance from point `i` of one packed array to point `j` of another. */
export function distanceSquaredAt(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[3 * i] - b[3 * j];
  const y = a[3 * i + 1] - b[3 * j + 1];
  const z = a[3 * i + 2] - b[3 * j + 2];
  return x * x + y * y + z * z;
}

/** Adds `factor` times vector `j` of `source` to vector `i` of `target`. */
export function addScaledAt(
  target: Float64Array,
  i: number,
  source: Float64Array,
  j: number,
  factor: number,
): void {
  target[3 * i] += factor * source[3 * j];
  target[3 * i + 1] += factor * source[3 * j + 1];
  target[3 * i + 2] += factor * source[3 * j + 2];
}

export function scaleAt(values: Float64Array, index: number, factor: number): void {
  values[3 * index] *= factor;
  values[3 * index + 1] *= factor;
  values[3 * index + 2] *= factor;
}
