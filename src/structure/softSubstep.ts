import type { TickPlan } from "../step/timeSchemes.js";

/**
 * The fewest substeps in the fluid's longest stage. The stiffness of contacts and links grows as the substep shrinks,
 * so even a limp body needs some. Chosen by trial; `softDrape` and `softHeap` guard it.
 */
const FEWEST_SUBSTEPS = 4;

/** The longest substep that soft bodies take in a tick, when they may take one of `allowed` seconds. */
export function softSubstepOf(plan: TickPlan, allowed: number): number {
  return Math.min(allowed, longestStageOf(plan) / FEWEST_SUBSTEPS);
}

export const longestStageOf = ({ stages }: TickPlan): number => Math.max(...stages.map(({ span }) => span));
