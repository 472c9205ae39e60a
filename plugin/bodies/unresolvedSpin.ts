// The grid cannot turn with markers that lie within a cell or so of the axis. Their slip stays whole, so the fluid resists
// such a spin as a drag that grows as the tick shortens, and has none of the inertia that is predicted for it. A light
// body would then spin ever faster, to and fro.
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { eigenpairs } from "../../src/math/eigen.js";
import { smoothstep } from "../../src/math/smoothstep.js";
import { cross, dot, subtract } from "../../src/math/vectors.js";
import { quadraticForm, zeroMatrix, type Matrix6 } from "../math/spatial.js";

/**
 * A spin is resolved from between these radii of gyration of the markers, in cells. Chosen by trial, as is the next; the
 * case smallSpinners guards them.
 */
const RESOLVED_GYRATION = [0.7, 1.5];
/** The body is lent this multiple of the moment that the grid lacks. With 1, the oscillation barely decays. */
const LENT_SHARE = 2;

/**
 * The moment of inertia to lend a body about every axis, from the largest that its added mass has and the grid lacks.
 * @param addedMass - about the shape's origin, in m
 * @param unit - the side of a cell, in m
 */
export function unresolvedMomentOf(
  { markers, centroid }: BodyShape,
  addedMass: Matrix6,
  unit: number,
  dimensions: 2 | 3,
): number {
  const total = markers.reduce((sum, { area }) => sum + area, 0);
  const gyration = zeroMatrix();
  for (const { position, area } of markers) {
    const arm = subtract(position, centroid);
    arm.forEach((part, row) => {
      gyration[row][row] += (area / total) * dot(arm, arm);
      arm.forEach((other, column) => (gyration[row][column] -= (area / total) * part * other));
    });
  }
  const moments = (
    dimensions === 3 ? eigenpairs(gyration) : [{ value: gyration[2][2], vector: [0, 0, 1] }]
  ).map(({ value, vector: [x, y, z] }) => {
    const twist = [...cross(centroid, [x, y, z]).map((part) => part * unit), x, y, z];
    return (
      (1 - smoothstep(RESOLVED_GYRATION, Math.sqrt(Math.max(0, value)))) * quadraticForm(addedMass, twist)
    );
  });
  return LENT_SHARE * Math.max(...moments);
}
