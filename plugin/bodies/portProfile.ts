import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { eigenpairs } from "../../src/math/eigen.js";
import { dot, subtract, type ReadonlyVector } from "../../src/math/vectors.js";

/** The least share of the peak speed, for corners that lie outside the fitted ellipse. */
const LEAST_PROFILE = 0.02;

/** A cap with the parabolic profile of laminar flow, over the ellipse or segment that has its second moments. */
export function withParabolicProfile(shape: BodyShape, dimensions: number): BodyShape {
  const { markers, centroid } = shape;
  const offsets = markers.map(({ surfacePoint }) => subtract(surfacePoint, centroid));
  const total = markers.reduce((sum, { area }) => sum + area, 0);
  const moment = (row: number, column: number): number =>
    markers.reduce(
      (sum, { area }, index) => sum + (area / total) * offsets[index][row] * offsets[index][column],
      0,
    );
  const axes = eigenpairs([0, 1, 2].map((row) => [0, 1, 2].map((column) => moment(row, column)))).slice(
    0,
    dimensions - 1,
  );
  // The square of a semi-axis is 4 variances in an ellipse, and 3 in a segment.
  const radiusSquared = (offset: ReadonlyVector): number =>
    axes.reduce(
      (sum, { value, vector: [x, y, z] }) =>
        sum + dot(offset, [x, y, z]) ** 2 / ((dimensions + 1) * value || 1),
      0,
    );
  const profile = (index: number): number => Math.max(LEAST_PROFILE, 1 - radiusSquared(offsets[index]));
  return { ...shape, markers: markers.map((marker, index) => ({ ...marker, profile: profile(index) })) };
}
