import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { addOuterProduct } from "../bodies/shapeProperties.js";
import type { Pose } from "../math/pose.js";
import { join, quadraticForm } from "../math/spatial.js";
import type { StillWater, WettedShape } from "../medium/medium.js";

/**
 * A plate of half-width a that squeezes a film of thickness h has the added mass ρa²/3h for its area, and a disc ρa²/8h.
 * Both are about L/3h times what they have in open water, for the added-mass length L.
 */
const FILM_DIVISOR = 3;
/** The coupling bears an estimate that lacks this share, so a thick film is left out. */
const BORNE_SHARE = 0.5;

/**
 * Raises a `WetSurface.normalArea` for the water that the body would squeeze against the box's faces. The film is never under a
 * cell thick: see `SolidField`. It resists rocking a sixth as much, which the estimate for open water covers.
 * @param travel - how much nearer the body may come before its loads are back, in m
 */
export function addSqueezeFilms(
  normalArea: number[][],
  properties: WettedShape,
  pose: Pose,
  travel: number,
  { box, up }: StillWater,
): void {
  const { unit } = box.grid;
  const origin = pose.position.asArray();
  for (const axis of box.boundedAxes) {
    const world = Vector3.FromArray([0, 0, 1, 0, 0], 2 - axis);
    const direction = world.applyRotationQuaternion(pose.rotation.conjugate());
    const [least, most] = properties.extent(direction);
    const gaps = [origin[axis] + least - box.low[axis], box.high[axis] - origin[axis] - most];
    // The top of the box is in the air, and a body that goes through a face has no film there.
    const wetGaps = gaps.filter((gap, side) => (2 * side - 1) * up.dot(world) < Math.SQRT1_2 && gap > -unit);
    // A thin part is thickened by a cell.
    const thickness = Math.max(unit, Math.min(...wetGaps) - travel - unit);
    const share = properties.addedMassLength / (FILM_DIVISOR * thickness) - BORNE_SHARE;
    if (share > 0) {
      const push = [...direction.asArray(), ...properties.centroid.cross(direction).asArray()];
      addOuterProduct(
        normalArea,
        push,
        share * quadraticForm(normalArea, join(direction, Vector3.ZeroReadOnly)),
      );
    }
  }
}
