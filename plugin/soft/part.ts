import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { length, subtract } from "../../src/math/vectors.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { worldCentroid } from "../bodies/immersion.js";
import { SoftPart } from "./softPart.js";

/** What has a row in the table of bodies: one rigid frame, or one soft body. */
export type Part = ImmersedBody | SoftPart;

/** Where the last tick left a part's centre. */
export function centreOf(part: Part): Vector3 | undefined {
  if (part instanceof SoftPart) {
    return part.bound && part.medium.box.fromPlace(part.centre);
  }
  return part.shape && worldCentroid(part.shape.properties, part.shiftedPose);
}

/** Where its mesh has it now, which may be a whole step ahead of that. */
export function shownCentreOf(part: Part): Vector3 | undefined {
  if (part instanceof SoftPart) {
    return centreOf(part);
  }
  const pose = part.mesh.readPose();
  return pose && part.mesh.bound && worldCentroid(part.mesh.bound.properties, pose);
}

/** About how far it reaches from its centre, in m. */
export function radiusOf(part: Part): number {
  if (part instanceof SoftPart) {
    return (part.medium.units.length * length(subtract(part.high, part.low))) / 2;
  }
  return part.mesh.bound?.properties.radius ?? 0;
}
