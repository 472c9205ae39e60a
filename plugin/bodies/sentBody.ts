import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { MOTION, type BodyMotion } from "../../src/immersed/bodyMotion.js";
import type { BodyLoad } from "../../src/loads/load.js";
import { converted, FLAG, floats, NUMBER, record, type Kind } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";
import { join, scaled, wrenchAbout, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import type { Units } from "../medium/units.js";
import { POSE, VECTOR, VECTOR6 } from "../state/kinds.js";
import { worldCentroid } from "./immersion.js";
import type { BoundShape } from "./meshShape.js";
import { SAFE_BAND_SHARE } from "./shapeProperties.js";

/** One body as a tick of the fluid was given it, kept until that tick's loads come back. World space, SI units. */
export interface SentBody {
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
  /** Of a body smaller than a cell: the drag over the speed that it was given, in kg/s. */
  readonly resistance?: number;
  /** Of such a body: what its own motion has cost it, by its added mass and the drag on its spin, about `centre`. */
  readonly ownMotionImpulse?: Vector6;
  /** What the fluid gained in the part of it that other bodies account for, about `centre`. */
  readonly sharedImpulse?: Vector6;
  /** The share of its volume that is left. */
  readonly ownShare?: number;
}

/** A tick of one body, with the load that came back. */
export interface BodyResult {
  readonly sent: SentBody;
  readonly load: BodyLoad;
}

const ON_SURFACE = [
  "bandImpulse",
  "bandAngularImpulse",
  "bandMomentum",
  "normalSlip",
  "normalSlipMoment",
] as const;

/** Where surfaces coincide, each measures the same band and the same slip. A body keeps of these what it keeps of its volume. */
export function withoutSharedSurface(result: BodyResult): BodyResult {
  const { sent, load } = result;
  const { ownShare } = sent;
  if (ownShare === undefined) {
    return result;
  }
  const own = ON_SURFACE.map((name) => [name, load[name].map((part) => ownShare * part)] as const);
  return { sent, load: { ...load, ...Object.fromEntries(own) } };
}

const [measured, direction] = [Vector3.Zero(), Vector3.Zero()];

/**
 * The markers drag a band of fluid that a sharp wall would not. This is the part of that band's momentum which the
 * loads must leave out: Σ factorᵢ (m·eᵢ) eᵢ over the shape's principal directions eᵢ. In the units of `band`.
 */
export function spuriousMomentum(band: ArrayLike<number>, { shape, pose }: SentBody): Vector3 {
  measured.set(band[0], band[1], band[2]);
  const total = Vector3.Zero();
  for (const { axis, factor } of shape.properties.bandFactors) {
    axis.applyRotationQuaternionToRef(pose.rotation, direction);
    direction.scaleAndAddToRef(factor * direction.dot(measured), total);
  }
  return total;
}

/**
 * The impulse that the body has yet to give the fluid, about its centre: ρ·L·∫ ((U − u)·n) n dA, with L the added-mass
 * length. The fluid follows a change of the wall's velocity over several stages, and overshoots. Counting the change
 * of this impulse in the loads takes that ringing out of them.
 */
export function outstandingImpulse(
  { load, sent: { shape, pose, centre } }: BodyResult,
  units: Units,
): Vector6 {
  const slip = join(
    Vector3.FromArray(load.normalSlip),
    Vector3.FromArray(load.normalSlipMoment).scaleInPlace(units.length),
  );
  return wrenchAbout(
    scaled(slip, units.mass * shape.properties.addedMassLength),
    centre.subtract(pose.position),
  );
}

/**
 * The spurious momentum that the band gained between two ticks, because the body turned or bent. Without it the
 * cancelled band would give a body that does so in a cycle a thrust of its own.
 */
export function bandDrift(before: BodyResult | undefined, { load, sent }: BodyResult, units: Units): Vector6 {
  if (!before?.sent.isWhollyIn || !sent.isWhollyIn || sent.isNew || before.sent.shape !== sent.shape) {
    return ZERO_VECTOR;
  }
  const atStart = load.bandMomentum.map((part, axis) => part - load.bandImpulse[axis]);
  const drift = spuriousMomentum(atStart, sent).subtractInPlace(
    spuriousMomentum(before.load.bandMomentum, before.sent),
  );
  return units.toWrench(drift, Vector3.ZeroReadOnly);
}

/** The impulse that the fluid gave the body in a tick, about its centre, without buoyancy. */
export function impulseOf({ load, sent }: BodyResult, units: Units): Vector6 {
  const { shape, pose, centre, travel } = sent;
  if (shape.shape.forcedArea) {
    // A point particle drags no band, and its drag acts at its centroid.
    return wrenchAbout(
      units.toWrench(Vector3.FromArray(load.impulse), Vector3.ZeroReadOnly),
      centre.subtract(worldCentroid(shape.properties, pose)),
    );
  }
  // The impulse came while the centre was, on average, half way along its travel.
  const offset = centre.subtract(pose.position).subtractInPlace(travel.scale(0.5));
  const band = spuriousMomentum(load.bandImpulse, sent);
  const safeBand = Vector3.FromArray(load.bandImpulse).scaleInPlace(SAFE_BAND_SHARE);
  // What is cancelled beyond the safe share acts at the centroid.
  const arm = shape.properties.centroid.applyRotationQuaternion(pose.rotation).scaleInPlace(1 / units.length);
  const angular = Vector3.FromArray(load.bandAngularImpulse)
    .scaleInPlace(SAFE_BAND_SHARE)
    .addInPlace(arm.cross(band.subtract(safeBand)))
    .addInPlace(Vector3.FromArray(load.angularImpulse));
  const wrench = units.toWrench(band.add(Vector3.FromArray(load.impulse)), angular);
  return wrenchAbout(wrench, offset);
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
const SENT = record<
  Omit<SentBody, "shape" | "sharedImpulse" | "ownShare" | "resistance" | "ownMotionImpulse">
>({
  motion: ["motion", MOTION],
  pose: ["pose", POSE],
  centre: ["centre", VECTOR],
  travel: ["travel", VECTOR],
  isNew: ["isFresh", FLAG],
  isWhollyIn: ["isWhollyIn", FLAG],
  buoyancy: ["buoyancy", VECTOR6],
});

/** A body's result in a saved state. */
export const resultKind = (shape: BoundShape): Kind<BodyResult> =>
  record<BodyResult>({
    load: ["load", LOAD],
    sent: [
      "passage",
      converted(
        SENT,
        (sent: SentBody) => sent,
        (saved) => ({ ...saved, shape }),
      ),
    ],
  });
