import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyMotion } from "../../src/immersed/bodyTable.js";
import type { BodyLoad } from "../../src/loads/bodyLoads.js";
import { converted, FLAG, floats, NUMBER, record, recordValues, type Kind } from "../../src/state/kinds.js";
import { join, scaled, wrenchAbout, ZERO_SIX, type Six } from "../coupling/spatial.js";
import { POSE, SIX, VECTOR } from "../files/stateKinds.js";
import type { Pose } from "../mesh/meshSource.js";
import type { BoundShape } from "./form.js";
import { SAFE_BAND_SHARE } from "./hull.js";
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
  /** Whether the body appeared in this tick. */
  readonly isFresh: boolean;
  /** Whether none of it can be beyond a face. */
  readonly isWhollyIn: boolean;
  /** About `centre`. */
  readonly buoyancy: Six;
}

export interface Outcome {
  readonly passage: Passage;
  readonly load: BodyLoad;
}

/** How much of the excess band's momentum is not the real fluid's. */
export function falseMomentum(band: ArrayLike<number>, { shape, pose }: Passage): Vector3 {
  const measured = Vector3.FromArray(band);
  const total = Vector3.Zero();
  for (const { axis, factor } of shape.hull.bandFactors) {
    const direction = axis.applyRotationQuaternion(pose.rotation);
    direction.scaleAndAddToRef(factor * direction.dot(measured), total);
  }
  return total;
}

/**
 * The impulse that the body has yet to give the fluid, about its centre. The fluid follows a change of the wall's
 * velocity over several stages, and overshoots. Counting what is outstanding takes that ringing out of the loads.
 */
export function outstandingImpulse(load: BodyLoad, { body, shape, pose, centre }: Passage): Six {
  const { unit, unitVolume } = body.medium.box.grid;
  const lag = join(Vector3.FromArray(load.lag), Vector3.FromArray(load.angularLag).scaleInPlace(unit));
  return wrenchAbout(
    scaled(lag, body.medium.density * unitVolume * shape.hull.reach),
    centre.subtract(pose.position),
  );
}

/**
 * The false momentum that the band gained between two ticks, because the body turned or bent. Without it the
 * cancelled band would give a body that does so in a cycle a thrust of its own.
 */
export function bandDrift(before: Outcome | undefined, { load, passage }: Outcome): Six {
  if (
    !before?.passage.isWhollyIn ||
    !passage.isWhollyIn ||
    passage.isFresh ||
    before.passage.shape !== passage.shape
  ) {
    return ZERO_SIX;
  }
  const { density, box } = passage.body.medium;
  const atStart = load.bandMomentum.map((part, axis) => part - load.bandImpulse[axis]);
  const drift = falseMomentum(atStart, passage).subtractInPlace(
    falseMomentum(before.load.bandMomentum, before.passage),
  );
  return join(drift.scaleInPlace(density * box.grid.unitVolume * box.grid.unit), Vector3.ZeroReadOnly);
}

/** The impulse that the fluid gave the body in a tick, about its centre, without buoyancy. */
export function impulseOf(load: BodyLoad, passage: Passage): Six {
  const { density, box } = passage.body.medium;
  const { unit, unitVolume } = box.grid;
  const { shape, pose, centre, travel } = passage;
  const band = falseMomentum(load.bandImpulse, passage);
  const safeBand = Vector3.FromArray(load.bandImpulse).scaleInPlace(SAFE_BAND_SHARE);
  // What is cancelled beyond the safe share acts at the centroid.
  const arm = shape.hull.centroid.applyRotationQuaternion(pose.rotation).scaleInPlace(1 / unit);
  const angular = Vector3.FromArray(load.bandAngularImpulse)
    .scaleInPlace(SAFE_BAND_SHARE)
    .addInPlace(arm.cross(band.subtract(safeBand)))
    .addInPlace(Vector3.FromArray(load.angularImpulse));
  const linear = band.add(Vector3.FromArray(load.impulse));
  const wrench = scaled(join(linear, angular.scaleInPlace(unit)), density * unitVolume * unit);
  // The impulse came while the centre was, on average, half way along its travel.
  return wrenchAbout(wrench, centre.subtract(pose.position).subtractInPlace(travel.scale(0.5)));
}

const PART = floats(3);
const LOAD = record<BodyLoad>({
  impulse: PART,
  angularImpulse: PART,
  bandImpulse: PART,
  bandAngularImpulse: PART,
  bandMomentum: PART,
  lag: PART,
  angularLag: PART,
  innerMomentum: PART,
  friction: PART,
  tracked: PART,
  innerEnergy: NUMBER,
  work: NUMBER,
});
const PASSAGE = record<Omit<Passage, "body" | "shape">>({
  motion: recordValues(),
  pose: POSE,
  centre: VECTOR,
  travel: VECTOR,
  isFresh: FLAG,
  isWhollyIn: FLAG,
  buoyancy: SIX,
});

/** A body's outcome in a saved state. */
export const outcomeKind = (body: ImmersedBody, shape: BoundShape): Kind<Outcome> =>
  record<Outcome>({
    load: LOAD,
    passage: converted(
      PASSAGE,
      (passage: Passage) => passage,
      (saved) => ({ ...saved, body, shape }),
    ),
  });
