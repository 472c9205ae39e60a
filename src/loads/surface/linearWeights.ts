import { addScaled, cross, dot, length, scale, type ReadonlyVector } from "../../immersed/shape/vectors.js";

/** The width of the Gaussian weight, in cells: one marker spacing. */
const WEIGHT_WIDTH = 0.7;
/** Keeps the slope at zero in a direction along which the points do not spread, in square cells. */
const RIDGE = 1e-3;

/** Weights that carry values from points at these offsets to the origin, exactly if they vary linearly in a plane. */
export function linearWeights(offsets: readonly ReadonlyVector[], normal: ReadonlyVector): number[] {
  const across = cross(normal, Math.abs(normal[2]) < Math.SQRT1_2 ? [0, 0, 1] : [1, 0, 0]);
  const first = scale(across, 1 / length(across));
  const second = cross(normal, first);
  const gaussians = offsets.map((offset) => Math.exp(-dot(offset, offset) / WEIGHT_WIDTH ** 2));
  const total = gaussians.reduce((sum, gaussian) => sum + gaussian);
  const shares = gaussians.map((gaussian) => gaussian / total);
  const mean = offsets.reduce((sum, offset, point) => addScaled(sum, offset, shares[point]), [0, 0, 0]);
  const [meanU, meanV] = [dot(mean, first), dot(mean, second)];
  const us = offsets.map((offset) => dot(offset, first) - meanU);
  const vs = offsets.map((offset) => dot(offset, second) - meanV);
  const moment = (a: number[], b: number[]): number =>
    shares.reduce((sum, share, point) => sum + share * a[point] * b[point], 0);
  const [uu, uv, vv] = [moment(us, us) + RIDGE, moment(us, vs), moment(vs, vs) + RIDGE];
  const determinant = uu * vv - uv * uv;
  const tiltU = (uv * meanV - vv * meanU) / determinant;
  const tiltV = (uv * meanU - uu * meanV) / determinant;
  return shares.map((share, point) => share * (1 + tiltU * us[point] + tiltV * vs[point]));
}
