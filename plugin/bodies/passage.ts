import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyMotion } from "../../src/immersed/bodyTable.js";
import type { BodyLoad } from "../../src/loads/bodyLoads.js";
import { join, wrenchAbout, type Six } from "../coupling/spatial.js";
import type { Pose } from "../mesh/meshSource.js";
import type { BoundShape } from "./form.js";
import type { ImmersedBody } from "./immersedBody.js";

/** One body in one tick of the fluid, kept until the tick's loads come back. */
export interface Passage {
  readonly body: ImmersedBody;
  readonly shape: BoundShape;
  readonly motion: BodyMotion;
  readonly pose: Pose;
  /** The centre of mass, or the centroid of a body that has none, at the end. */
  readonly centre: Vector3;
  readonly travel: Vector3;
  /** About `centre`. */
  readonly buoyancy: Six;
}

/** Momentum of the excess band, raised by the outer flow that its thickness displaces. In grid units. */
export function withDisplacement(band: ArrayLike<number>, { shape, pose }: Passage): Vector3 {
  const plain = Vector3.FromArray(band);
  const total = plain.clone();
  for (const { axis, ratio } of shape.hull.displacementRatios) {
    const direction = axis.applyRotationQuaternion(pose.rotation);
    direction.scaleAndAddToRef(ratio * direction.dot(plain), total);
  }
  return total;
}

/** The impulse that the fluid gave the body in a tick, about its centre, without buoyancy. */
export function impulseOf(load: BodyLoad, passage: Passage): Six {
  const { density, box } = passage.body.medium;
  const { unit, unitVolume } = box.grid;
  const momentumUnit = density * unitVolume * unit;
  const band = withDisplacement(load.bandImpulse, passage);
  const linear = band.add(Vector3.FromArray(load.impulse));
  const angular = Vector3.FromArray(load.angularImpulse).addInPlace(
    Vector3.FromArray(load.bandAngularImpulse),
  );
  // The displaced outer flow acts at the centroid.
  const arm = passage.shape.hull.centroid
    .applyRotationQuaternion(passage.pose.rotation)
    .scaleInPlace(1 / unit);
  angular.addInPlace(arm.cross(band.subtractInPlace(Vector3.FromArray(load.bandImpulse))));
  const wrench = join(linear.scaleInPlace(momentumUnit), angular.scaleInPlace(momentumUnit * unit));
  // The impulse came while the centre was, on average, half way along its travel.
  return wrenchAbout(
    wrench,
    passage.centre.subtract(passage.pose.position).subtractInPlace(passage.travel.scale(0.5)),
  );
}
