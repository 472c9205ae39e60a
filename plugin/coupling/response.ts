import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { surfaceBound } from "../bodies/script.js";
import type { Response } from "./loadPredictor.js";
import { inertiaToWorld, plusMatrix, twistAt, ZERO_MATRIX, type Six } from "./spatial.js";

/** The virtual mass is this multiple of the estimated added mass, plus a skin of this many cells. */
const ADDED_MASS_MARGIN = 1.1;
const SKIN_CELLS = 0.2;
/** A sphere's Stokes drag is 1.5·μ·area/radius in translation, and 3 in rotation. */
const STOKES_DRAG = 2;
/** The slope of a drag ½·Cd·ρ·u² on a quarter of the area, with Cd = 1. */
const FORM_DRAG = 0.25;

/**
 * Estimates how the fluid answers the motion of one Havok body, from its parts that are in the fluid.
 * @param lag - how long a load takes to come back, in s
 */
export function estimateResponse(
  parts: readonly ImmersedBody[],
  centre: Vector3,
  twist: Six,
  lag: number,
  margin: number,
): Response {
  let mass = ZERO_MATRIX;
  let drag = ZERO_MATRIX;
  for (const { shape, pose, medium, immersion } of parts) {
    if (!shape) {
      continue;
    }
    const { hull } = shape;
    const { kinematicViscosity: viscosity, box } = medium;
    const offset = pose.position.subtract(centre);
    const toWorld = inertiaToWorld(pose.rotation, offset);
    const skin = toWorld(hull.skin);
    // A body part way in pushes on the fluid with more than its share, since a face confines it.
    const density =
      medium.density * (hull.volume > 0 ? Math.min(1, 0.1 + (3 * immersion.volume) / hull.volume) : 1);
    mass = plusMatrix(mass, toWorld(hull.addedMass), density * margin * ADDED_MASS_MARGIN);
    mass = plusMatrix(mass, skin, density * margin * SKIN_CELLS * box.grid.unit);
    const speed = Math.max(medium.speed, surfaceBound(twistAt(twist, offset), hull, pose));
    // The middle term is the drag of a boundary layer that has had only the lag to grow.
    const rate =
      (STOKES_DRAG * viscosity) / Math.max(hull.width / 2, box.grid.unit) +
      Math.sqrt(viscosity / lag) +
      FORM_DRAG * speed;
    drag = plusMatrix(drag, skin, density * rate);
  }
  return { mass, drag };
}
