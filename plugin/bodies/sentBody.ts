import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyMotion } from "../../src/immersed/bodyTable.js";
import type { BodyLoad } from "../../src/loads/bodyLoads.js";
import { converted, FLAG, floats, NUMBER, record, recordValues, type Kind } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";
import { join, scaled, wrenchAbout, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { POSE, VECTOR6, VECTOR } from "../state/kinds.js";
import type { ImmersedBody } from "./immersedBody.js";
import type { BoundShape } from "./meshShape.js";
import { SAFE_BAND_SHARE } from "./shapeProperties.js";

/** One body in one tick of the fluid, kept until the tick's loads come back. */
export interface SentBody {
  readonly body: ImmersedBody;
  readonly shape: BoundShape;
  readonly motion: BodyMotion;
  readonly pose: Pose;
  /** The centre of mass, or the centroid of a body that has none, at the end. */
  readonly centre: Vector3;
  readonly travel: Vector3;
  /** Whether the body appeared in this tick. */
  readonly isNew: boolean;
  /** Whether none of it can be beyond a face. */
  readonly isWhollyIn: boolean;
  /** About `centre`. */
  readonly buoyancy: Vector6;
}

export interface BodyResult {
  readonly sent: SentBody;
  readonly load: BodyLoad;
}

/** How much of the excess band's momentum is not the real fluid's. */
export function spuriousMomentum(band: ArrayLike<number>, { shape, pose }: SentBody): Vector3 {
  const measured = Vector3.FromArray(band);
  const total = Vector3.Zero();
  for (const { axis, factor } of shape.properties.bandFactors) {
    const direction = axis.applyRotationQuaternion(pose.rotation);
    direction.scaleAndAddToRef(factor * direction.dot(measured), total);
  }
  return total;
}

/**
 * The impulse that the body has yet to give the fluid, about its centre. The fluid follows a change of the wall's
 * velocity over several stages, and overshoots. Counting what is outstanding takes that ringing out of the loads.
 */
export function outstandingImpulse(load: BodyLoad, { body, shape, pose, centre }: SentBody): Vector6 {
  const { unit, unitVolume } = body.medium.box.grid;
  const lag = join(
    Vector3.FromArray(load.normalSlip),
    Vector3.FromArray(load.normalSlipMoment).scaleInPlace(unit),
  );
  return wrenchAbout(
    scaled(lag, body.medium.density * unitVolume * shape.properties.addedMassLength),
    centre.subtract(pose.position),
  );
}

/**
 * The false momentum that the band gained between two ticks, because the body turned or bent. Without it the
 * cancelled band would give a body that does so in a cycle a thrust of its own.
 */
export function bandDrift(before: BodyResult | undefined, { load, sent }: BodyResult): Vector6 {
  if (!before?.sent.isWhollyIn || !sent.isWhollyIn || sent.isNew || before.sent.shape !== sent.shape) {
    return ZERO_VECTOR;
  }
  const { density, box } = sent.body.medium;
  const atStart = load.bandMomentum.map((part, axis) => part - load.bandImpulse[axis]);
  const drift = spuriousMomentum(atStart, sent).subtractInPlace(
    spuriousMomentum(before.load.bandMomentum, before.sent),
  );
  return join(drift.scaleInPlace(density * box.grid.unitVolume * box.grid.unit), Vector3.ZeroReadOnly);
}

/** The impulse that the fluid gave the body in a tick, about its centre, without buoyancy. */
export function impulseOf(load: BodyLoad, passage: SentBody): Vector6 {
  const { density, box } = passage.body.medium;
  const { unit, unitVolume } = box.grid;
  const { shape, pose, centre, travel } = passage;
  const band = spuriousMomentum(load.bandImpulse, passage);
  const safeBand = Vector3.FromArray(load.bandImpulse).scaleInPlace(SAFE_BAND_SHARE);
  // What is cancelled beyond the safe share acts at the centroid.
  const arm = shape.properties.centroid.applyRotationQuaternion(pose.rotation).scaleInPlace(1 / unit);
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
  impulse: ["impulse", PART],
  angularImpulse: ["angularImpulse", PART],
  bandImpulse: ["bandImpulse", PART],
  bandAngularImpulse: ["bandAngularImpulse", PART],
  bandMomentum: ["bandMomentum", PART],
  normalSlip: ["lag", PART],
  normalSlipMoment: ["angularLag", PART],
  innerMomentum: ["innerMomentum", PART],
  friction: ["friction", PART],
  tracked: ["tracked", PART],
  innerEnergy: ["innerEnergy", NUMBER],
  work: ["work", NUMBER],
});
const SENT = record<Omit<SentBody, "body" | "shape">>({
  motion: ["motion", recordValues()],
  pose: ["pose", POSE],
  centre: ["centre", VECTOR],
  travel: ["travel", VECTOR],
  isNew: ["isFresh", FLAG],
  isWhollyIn: ["isWhollyIn", FLAG],
  buoyancy: ["buoyancy", VECTOR6],
});

/** A body's outcome in a saved state. */
export const resultKind = (body: ImmersedBody, shape: BoundShape): Kind<BodyResult> =>
  record<BodyResult>({
    load: ["load", LOAD],
    sent: [
      "passage",
      converted(
        SENT,
        (passage: SentBody) => passage,
        (saved) => ({ ...saved, body, shape }),
      ),
    ],
  });
