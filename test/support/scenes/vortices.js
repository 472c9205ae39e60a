import { vec } from "./measures.js";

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
