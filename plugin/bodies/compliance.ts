import { NUMBER, optional, record } from "../../src/state/kinds.js";

/** How a free body gives way to what is joined to it or touches it. */
export interface Compliance {
  /** With the fluid's share: its mass, and its least moment of inertia. */
  readonly mass: number;
  readonly moment: number;
  /** How late it gets its loads, in s, and that over a full tick. */
  readonly latency: number;
  readonly latencyTicks: number;
  /** How many anchors it carries. */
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
