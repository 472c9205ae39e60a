import { addScaled, cross, dot, length, scale, subtract, type ReadonlyVector } from "../../math/vectors.js";

/** The width of the Gaussian weight, in cells: one marker spacing. */
const WEIGHT_WIDTH = 0.7;
/** Along a direction in which the points' variance is less, in square cells, the slope fades to zero. */
const LEAST_VARIANCE = 0.01;

/** Weights that carry values from points at these offsets to the origin, exactly if they vary linearly in a plane. */
export function linearWeights(offsets: readonly ReadonlyVector[], normal: ReadonlyVector): number[] {
  const gaussians = offsets.map((offset) => Math.exp(-dot(offset, offset) / WEIGHT_WIDTH ** 2));
  const total = gaussians.reduce((sum, gaussian) => sum + gaussian);
  const shares = gaussians.map((gaussian) => gaussian / total);
  const mean = offsets.reduce((sum, offset, point) => addScaled(sum, offset, shares[point]), [0, 0, 0]);
  const centred = offsets.map((offset) => subtract(offset, mean));
  const moment = (a: ReadonlyVector, b: ReadonlyVector): number =>
    centred.reduce((sum, offset, point) => sum + shares[point] * dot(offset, a) * dot(offset, b), 0);

  // Along the principal axes of the points, the fit's two slopes are independent.
  const across = cross(normal, Math.abs(normal[2]) < Math.SQRT1_2 ? [0, 0, 1] : [1, 0, 0]);
  const u = scale(across, 1 / length(across));
  const v = cross(normal, u);
  const angle = Math.atan2(2 * moment(u, v), moment(u, u) - moment(v, v)) / 2;
  const major = addScaled(scale(u, Math.cos(angle)), v, Math.sin(angle));
  const tiltAlong = (axis: ReadonlyVector): ReadonlyVector =>
    scale(axis, -dot(mean, axis) / Math.max(moment(axis, axis), LEAST_VARIANCE));
  const tilt = addScaled(tiltAlong(major), tiltAlong(cross(normal, major)), 1);
  return shares.map((share, point) => share * (1 + dot(tilt, centred[point])));
}
