import { range, vec } from "./measures.js";

/**
 * The velocity of a vortex ring round the x axis, whose stream function is r² times a Gaussian about its core.
 * The fluid goes round the core at up to about `speed`.
 */
export function vortexRing(center, radius, core, speed) {
  return (position) => {
    const { x, y, z } = position.subtract(center);
    const r = Math.hypot(y, z);
    const bell = ((speed * core) / radius) * Math.exp(0.5 - (x * x + (r - radius) ** 2) / (2 * core ** 2));
    const outward = (bell * x) / core ** 2;
    return vec(bell * (2 - (r * (r - radius)) / core ** 2), outward * y, outward * z);
  };
}

/** The Q-criterion of a velocity function: minus half the trace of its gradient's square. */
export function criterionAt(velocity, position) {
  const gradient = [vec(1e-4, 0, 0), vec(0, 1e-4, 0), vec(0, 0, 1e-4)].map((step) =>
    velocity(position.add(step))
      .subtract(velocity(position.subtract(step)))
      .scale(1 / 2e-4)
      .asArray(),
  );
  return range(9).reduce(
    (sum, at) => sum - (gradient[at % 3][Math.floor(at / 3)] * gradient[Math.floor(at / 3)][at % 3]) / 2,
    0,
  );
}

/** The inner and outer radius of the tube in which a ring at the origin exceeds a Q. */
export function ringSilhouette(ring, threshold) {
  const radii = range(1000)
    .map((at) => at / 1000)
    .filter((r) => criterionAt(ring, vec(0, r, 0)) > threshold);
  return [radii[0], radii.at(-1)];
}
