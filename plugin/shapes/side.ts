import type { Scene } from "@babylonjs/core/scene.js";
import { checkChoice } from "../options/checks.js";

/** A side of a creature, as it would say itself. */
export type Side = "left" | "right";

export function checkSide(owner: string, value: unknown = "right"): Side {
  return checkChoice(owner, "side", value, ["left", "right"]);
}

/** The sign of z on that side of a creature that faces −x with its back to +y. */
export function signOfSide(side: Side, scene: Scene | null): number {
  return (side === "right") === (scene?.useRightHandedSystem ?? false) ? -1 : 1;
}
