import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { angularLength, linearLength, type Vector6 } from "../math/spatial.js";

/** Havok's default limits on speed and spin, in m/s and rad/s. */
const DEFAULT_SPEED_LIMITS = [200, 100] as const;
const NO_SPEED_LIMIT = 1e12;

/** The greater of a twist's speed and spin, as shares of Havok's default limits. */
export function shareOfSpeedLimits(twist: Vector6): number {
  return Math.max(
    linearLength(twist) / DEFAULT_SPEED_LIMITS[0],
    angularLength(twist) / DEFAULT_SPEED_LIMITS[1],
  );
}

/** Lifts those limits, unless the user has set others. Returns the function that puts them back, if it has. */
export function liftSpeedLimits(plugin: HavokPlugin): (() => void) | undefined {
  const [speed, spin] = DEFAULT_SPEED_LIMITS;
  if (plugin.getMaxLinearVelocity() !== speed || plugin.getMaxAngularVelocity() !== spin) {
    return undefined;
  }
  plugin.setVelocityLimits(NO_SPEED_LIMIT, NO_SPEED_LIMIT);
  return () => plugin.setVelocityLimits(speed, spin);
}
