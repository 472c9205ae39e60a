import { NUMBER, optional, record } from "../../src/state/kinds.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { Medium } from "../medium/medium.js";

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
  /** Set for each tick while that body is dynamic. */
  compliance?: Compliance;
}
