import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { surfaceBound } from "../bodies/prescribedMotion.js";
import { addedInertiaOf } from "../bodies/smallBody.js";
import {
  addMatrixInPlace,
  inertiaToWorldToRef,
  matrix6,
  plusMatrix,
  twistAt,
  zeroMatrix,
  type Vector6,
} from "../math/spatial.js";
import type { Response } from "./loadPredictor.js";

// These only shape the prediction. What it gets wrong is corrected later, so they set stability and delay, not the loads.
/** A sphere's Stokes drag is 1.5·μ·area/radius in translation, and 3 in rotation. */
const STOKES_DRAG = 2;
/** The slopes of quadratic drag, over ρ·speed: on the front, that of a sphere with Cd = 0.4, and along the surface. */
const FORM_DRAG = 0.3;
const SKIN_DRAG = 0.02;
/**
 * A body with the share s of its volume in the box has min(1, LEAST_SHARE + SHARE_SLOPE·s) of the response: more than
 * s, since a face confines the fluid that it pushes. Chosen by trial; the case crossingVolume guards them.
 */
const [LEAST_SHARE, SHARE_SLOPE] = [0.1, 3];

/**
 * The share of the estimate that a body at a free surface goes without. The surface yields, which lowers the added mass, and there
 * too much of it is worse than too little: see `BobbingDamper`. Set on the case freeSurfaceLate.
 */
const PIERCING_RELIEF = 0.5;
/** Its walls close faces and drag no band, so it goes without this share of the layer too. Set on the case floatingSloshed. */
const LAYER_RELIEF = 0.8;

/** A part's `surfaceInertia` and `normalArea`, in world axes. */
const [surface, front] = [zeroMatrix(), zeroMatrix()];

/**
 * Estimates the added mass and the drag of one Havok body from its parts in the fluid, each of which adds
 * V = ρ·(L·Σ A·n nᵀ + δ·Σ A), with L its added-mass length and δ the thickness of the layer that it drags along.
 * @param latency - how long a load takes to come back, in s
 * @param factor - on the added mass
 * @param linkageLength - the added-mass length of its linkage, if the parts are those of one
 */
export function estimateResponse(
  parts: readonly ImmersedBody[],
  centre: Vector3,
  twist: Vector6,
  latency: number,
  factor: number,
  linkageLength = 0,
): Response & { piercing?: number } {
  const mass = zeroMatrix();
  const drag = zeroMatrix();
  let piercing: number | undefined;
  for (const part of parts) {
    const { shape, shiftedPose: pose, medium, immersion, loadShare, resistance } = part;
    if (!shape) {
      continue;
    }
    const { properties } = shape;
    const { restViscosity: viscosity, box } = medium;
    const offset = pose.position.subtract(centre);
    inertiaToWorldToRef(properties.surfaceInertia, pose.rotation, offset, surface);
    const { volume, normalArea, addedMassLength, layerThickness, width } = properties;
    const density =
      loadShare *
      medium.density *
      (volume > 0 ? Math.min(1, LEAST_SHARE + (SHARE_SLOPE * immersion.volume) / volume) : 1);
    if (resistance) {
      // A point particle has the drag of its law, spread over its surface.
      addMatrixInPlace(mass, addedInertiaOf(properties, medium, pose.rotation, offset));
      addMatrixInPlace(drag, surface, resistance.onGrid / properties.surfaceInertia[0][0]);
      continue;
    }
    const wet = part.wetSurfaceWithin(latency);
    const wetDensity = density * (wet?.share ?? 1);
    inertiaToWorldToRef(wet?.normalArea ?? normalArea, pose.rotation, offset, front);
    if (wet) {
      piercing = Math.max(piercing ?? 0, wet.piercing);
    }
    addMatrixInPlace(mass, front, density * factor * Math.max(addedMassLength, linkageLength));
    addMatrixInPlace(
      mass,
      surface,
      wetDensity * factor * layerThickness * (1 - LAYER_RELIEF * (wet?.piercing ?? 0)),
    );
    const speed = Math.max(medium.speed / 2, surfaceBound(twistAt(twist, offset), properties, pose));
    addMatrixInPlace(drag, front, density * FORM_DRAG * speed);
    // The last term is the drag of a boundary layer that has had only the latency to grow.
    const viscous =
      (STOKES_DRAG * viscosity) / Math.max(width / 2, box.grid.unit) + Math.sqrt(viscosity / latency);
    addMatrixInPlace(drag, surface, wetDensity * (viscous + SKIN_DRAG * speed));
  }
  return { mass: piercing ? plusMatrix(mass, mass, -PIERCING_RELIEF * piercing) : mass, drag, piercing };
}

/**
 * Takes from a response the added mass that a body does not have when it turns. Too much only delays a body that
 * turns slowly, but a swimmer yaws at every beat, and its speed depends on that.
 */
export function withRotationalShare({ mass, drag }: Response, share: number): Response {
  const factor = (index: number): number => (index < 3 ? 1 : Math.sqrt(share));
  return { mass: matrix6((row, column) => factor(row) * factor(column) * mass[row][column]), drag };
}
