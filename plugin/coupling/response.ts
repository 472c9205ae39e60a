import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { surfaceBound } from "../bodies/prescribedMotion.js";
import { inertiaToWorld, plusMatrix, matrix6, twistAt, ZERO_MATRIX, type Vector6 } from "../math/spatial.js";
import type { Response } from "./loadPredictor.js";

// These only shape the prediction. What it gets wrong is paid back, so they set stability and lag, not the loads.
/** A sphere's Stokes drag is 1.5·μ·area/radius in translation, and 3 in rotation. */
const STOKES_DRAG = 2;
/** The slopes of quadratic drag, over ρ·speed: on the front, that of a sphere with Cd = 0.4, and along the skin. */
const FORM_DRAG = 0.3;
const SKIN_DRAG = 0.02;

/**
 * Estimates how the fluid answers the motion of one Havok body, from its parts that are in the fluid.
 * @param latency - how long a load takes to come back, in s
 * @param linkageLength - that of its linkage, if it is a link
 */
export function estimateResponse(
  parts: readonly ImmersedBody[],
  centre: Vector3,
  twist: Vector6,
  latency: number,
  addedMassFactor: number,
  linkageLength = 0,
): Response {
  let mass = ZERO_MATRIX;
  let drag = ZERO_MATRIX;
  for (const { shape, shiftedPose: pose, medium, immersion } of parts) {
    if (!shape) {
      continue;
    }
    const { properties } = shape;
    const { restViscosity: viscosity, box } = medium;
    const offset = pose.position.subtract(centre);
    const toWorld = inertiaToWorld(pose.rotation, offset);
    const skin = toWorld(properties.surfaceInertia);
    // A body part way in pushes on the fluid with more than its share, since a face confines it.
    const density =
      medium.density *
      (properties.volume > 0 ? Math.min(1, 0.1 + (3 * immersion.volume) / properties.volume) : 1);
    const front = toWorld(properties.normalArea);
    mass = plusMatrix(
      mass,
      front,
      density * addedMassFactor * Math.max(properties.addedMassLength, linkageLength),
    );
    mass = plusMatrix(mass, skin, density * addedMassFactor * properties.layerThickness);
    const speed = Math.max(medium.speed / 2, surfaceBound(twistAt(twist, offset), properties, pose));
    drag = plusMatrix(drag, front, density * FORM_DRAG * speed);
    // The last term is the drag of a boundary layer that has had only the lag to grow.
    const viscous =
      (STOKES_DRAG * viscosity) / Math.max(properties.width / 2, box.grid.unit) +
      Math.sqrt(viscosity / latency);
    drag = plusMatrix(drag, skin, density * (viscous + SKIN_DRAG * speed));
  }
  return { mass, drag };
}

/**
 * Takes from a response the added mass that a body does not have when it turns. Too much only delays a body that
 * turns slowly, but a swimmer yaws at every beat, and its speed depends on that.
 */
export function withRotationalShare({ mass, drag }: Response, share: number): Response {
  const factor = (index: number): number => (index < 3 ? 1 : Math.sqrt(share));
  return { mass: matrix6((row, column) => factor(row) * factor(column) * mass[row][column]), drag };
}
