import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { NUMBER, optional, record } from "../../src/state/kinds.js";
import type { MassProperties } from "../havok/bodyAccess.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { Medium } from "../medium/medium.js";
import type { OffsetRequest } from "./offset.js";

/** How a free body yields to what pulls on it or touches it. Those forces must be soft enough for this mass and this delay. */
export interface Compliance {
  /** With the added mass: its mass in kg, and its least moment of inertia in kg·m². */
  readonly mass: number;
  readonly moment: number;
  /** How late it gets its loads: in s, and in ticks of full length. */
  readonly latency: number;
  readonly latencyTicks: number;
  readonly anchorCount: number;
}

export const COMPLIANCE = optional(
  record<Compliance>({
    mass: ["mass", NUMBER],
    moment: ["moment", NUMBER],
    latency: ["lag", NUMBER],
    latencyTicks: ["lagTicks", NUMBER],
    anchorCount: ["anchors", NUMBER],
  }),
);

/** A point at which something else in a fluid, such as a soft body, pulls on a Havok body. */
export interface Attachment {
  readonly medium: Medium;
  readonly havokBody: HavokBody | undefined;
  /** The mass that moves with it, in kg, and its moment of inertia about a point, in kg·m². */
  heldInertia(about: Vector3): readonly [number, number];
  /** The longest tick in which what it holds stays close to it, in s. */
  readonly longestTick: number;
  /** Set for each tick while that body is dynamic. */
  compliance?: Compliance;
  /** Set for one tick, if that body is part of a swimmer whose loads will come back late. */
  offsetRequest?: OffsetRequest;
}

/**
 * A mount may be only as stiff as the body that carries it is heavy. So a body is given at least this share of the inertia
 * of what it holds. More would show in its motion, and less would take shorter ticks. The case finOnServo guards it.
 */
export const LEAST_INERTIA_SHARE = 0.1;

/** The least moment of inertia about an axis that is not locked, in kg·m². */
export function leastMoment([, mass, inertia]: MassProperties): number {
  return mass * Math.min(inertia[0] || Infinity, inertia[1] || Infinity, inertia[2] || Infinity);
}

/** The mass and the moment of inertia that a body lacks for its attachments. */
export function inertiaToHold(
  attachments: readonly Attachment[],
  properties: MassProperties,
  centre: Vector3,
): number[] {
  const own = [properties[1], leastMoment(properties)];
  const held = attachments.map((one) => one.heldInertia(centre));
  return own.map((has, index) =>
    Math.max(0, LEAST_INERTIA_SHARE * held.reduce((sum, one) => sum + one[index], 0) - has),
  );
}
