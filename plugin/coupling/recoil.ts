import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { eigenpairs } from "../../src/math/eigen.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { placeMassToRef, type MassDistribution } from "../bodies/massDistribution.js";
import type { MassProperties } from "../havok/bodyAccess.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { Pose } from "../math/pose.js";
import { join, turned, type Vector6 } from "../math/spatial.js";

/** A body as thin as a line still has this share of its largest moment of inertia about itself. */
const LEAST_MOMENT = 1e-6;

/** What an animation does to a body's mass in one tick. In the frame of the Havok body, in m. */
export interface Recoil {
  /** With the centre of mass at the start of the tick, and the inertia half way. */
  readonly properties: MassProperties;
  readonly endCentre: Vector3;
  /** The rigid turn that has the animation's angular momentum, as a rotation vector. */
  readonly turn: Vector3;
  /** How much faster the centre goes, and that turn, at the end of the tick than at its start, times its length. */
  readonly speedUp: Vector3;
  readonly spinUp: Vector3;
}

/** A part's mass distribution, its share of the mass, and its frame within the Havok body's. */
interface PlacedMass {
  readonly distribution: MassDistribution;
  readonly share: number;
  readonly pose: Pose;
}

function placeMasses(body: HavokBody, parts: readonly ImmersedBody[]): PlacedMass[] {
  const [origin, inverse] = [body.position(), body.rotation().conjugateInPlace()];
  const all = parts.flatMap(({ massDistribution: distribution, pose }) =>
    distribution ? [{ distribution, pose, properties: distribution.bound.properties }] : [],
  );
  const isSolid = all.some(({ properties }) => properties.volume > 0);
  const weights = all.map(({ properties }) =>
    isSolid ? properties.volume : properties.surfaceInertia[0][0],
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return all.map(({ distribution, pose }, index) => ({
    distribution,
    share: weights[index] / total,
    pose: {
      position: pose.position.subtract(origin).applyRotationQuaternionInPlace(inverse),
      rotation: inverse.multiply(pose.rotation),
    },
  }));
}

function centreOf(
  masses: readonly PlacedMass[],
  centreShift: (distribution: MassDistribution) => Vector3,
): Vector3 {
  return masses.reduce((sum, { distribution, share, pose }) => {
    const centre = centreShift(distribution).addInPlace(distribution.bound.properties.centroid);
    return centre
      .applyRotationQuaternionInPlace(pose.rotation)
      .addInPlace(pose.position)
      .scaleAndAddToRef(share, sum);
  }, Vector3.Zero());
}

/** Per unit mass, about the centre of mass. Rates are with respect to the step's progress. */
interface Moments {
  readonly inertia: number[][];
  /** The angular momentum and its rate of change, and the centre's acceleration. */
  readonly angularMomentum: Vector3;
  readonly angularMomentumRate: Vector3;
  readonly acceleration: Vector3;
}

function momentsOf(masses: readonly PlacedMass[], progress: number): Moments {
  const zero = (): Vector3 => Vector3.Zero();
  const [place, rate, bend, product] = Array.from({ length: 4 }, zero);
  const [centre, drift, acceleration, angularMomentum, angularMomentumRate] = Array.from({ length: 5 }, zero);
  const spread = Array.from({ length: 3 }, zero);
  for (const { distribution, share, pose } of masses) {
    for (const mass of distribution.masses) {
      const weight = share * mass.share;
      placeMassToRef(mass, progress, place)
        .applyRotationQuaternionInPlace(pose.rotation)
        .addInPlace(pose.position);
      mass.acceleration
        .scaleAndAddToRef(progress, rate.copyFrom(mass.velocity))
        .applyRotationQuaternionInPlace(pose.rotation);
      mass.acceleration.applyRotationQuaternionToRef(pose.rotation, bend);
      place.scaleAndAddToRef(weight, centre);
      rate.scaleAndAddToRef(weight, drift);
      bend.scaleAndAddToRef(weight, acceleration);
      Vector3.CrossToRef(place, rate, product).scaleAndAddToRef(weight, angularMomentum);
      Vector3.CrossToRef(place, bend, product).scaleAndAddToRef(weight, angularMomentumRate);
      place.scaleAndAddToRef(weight * place.x, spread[0]);
      place.scaleAndAddToRef(weight * place.y, spread[1]);
      place.scaleAndAddToRef(weight * place.z, spread[2]);
    }
  }
  const rows = centre.asArray().map((part, axis) => spread[axis].subtract(centre.scale(part)).asArray());
  const trace = (1 + LEAST_MOMENT) * (rows[0][0] + rows[1][1] + rows[2][2]);
  return {
    inertia: rows.map((row, axis) => row.map((value, other) => (axis === other ? trace : 0) - value)),
    angularMomentum: angularMomentum.subtractInPlace(centre.cross(drift)),
    angularMomentumRate: angularMomentumRate.subtractInPlace(centre.cross(acceleration)),
    acceleration,
  };
}

/** The principal axes, or the body's own where it has locked one of them. */
function axesOf(inertia: readonly number[][], [, , ownInertia, orientation]: MassProperties): Vector3[] {
  if (ownInertia.includes(0)) {
    const rotation = Quaternion.FromArray(orientation);
    return [Vector3.Right(), Vector3.Up(), Vector3.Forward()].map((axis) =>
      axis.applyRotationQuaternion(rotation),
    );
  }
  const [x, y] = eigenpairs(inertia).map(({ vector }) => Vector3.FromArray(vector));
  return [x, y, x.cross(y)];
}

/**
 * Havok's mass is rigid, and an animated mesh's is not. This spreads the body's mass evenly over its parts, and
 * finds the motion that their animation carries, between two points of the step's progress.
 */
export function measureRecoil(
  body: HavokBody,
  parts: readonly ImmersedBody[],
  from: number,
  to: number,
): Recoil {
  const own = body.massProperties;
  const masses = placeMasses(body, parts);
  const givenOffset = body.hasGivenCentre
    ? Vector3.FromArray(own[0]).subtractInPlace(centreOf(masses, () => Vector3.Zero()))
    : Vector3.Zero();
  const [start, end] = [from, to].map((at) =>
    centreOf(masses, (distribution) => distribution.centreShiftAt(at)).addInPlace(givenOffset),
  );
  const { inertia, angularMomentum, angularMomentumRate, acceleration } = momentsOf(masses, (from + to) / 2);
  const axes = axesOf(inertia, own);
  const [turn, spinUp] = [Vector3.Zero(), Vector3.Zero()];
  const moments = axes.map((axis, index) => {
    const moment = axis.dot(Vector3.FromArray(inertia.map((row) => axis.dot(Vector3.FromArray(row)))));
    if (own[2][index] === 0 || !(moment > 0)) {
      return own[2][index];
    }
    axis.scaleAndAddToRef(((to - from) * axis.dot(angularMomentum)) / moment, turn);
    axis.scaleAndAddToRef(((to - from) ** 2 * axis.dot(angularMomentumRate)) / moment, spinUp);
    return moment;
  });
  const orientation = Quaternion.RotationQuaternionFromAxis(axes[0], axes[1], axes[2]).normalize();
  return {
    properties: [start.asArray(), own[1], moments, orientation.asArray()],
    endCentre: end,
    turn,
    speedUp: acceleration.scaleInPlace((to - from) ** 2),
    spinUp,
  };
}

/**
 * Moves the body's `animation` on to the end of a tick. Returns the twist that Havok must take from the body's
 * own, so that its centre of mass ends where it would without the animation.
 */
export function followRecoil(
  body: HavokBody,
  { properties, endCentre, turn, speedUp, spinUp }: Recoil,
  spin: Vector3,
  dt: number,
): Vector6 {
  const rotation = body.rotation();
  const ownSpin = turn.applyRotationQuaternion(rotation).scaleInPlace(1 / dt);
  const frameTurn = spin.subtract(ownSpin).scaleInPlace(dt);
  const [middle, end] = [turned(rotation, frameTurn.scale(0.5)), turned(rotation, frameTurn)];
  const start = Vector3.FromArray(properties[0]);
  const centreShift = endCentre.subtract(start).scaleInPlace(1 / dt);
  // The animation may have jumped since the last tick, unseen by the fluid.
  const jump = start.subtract(body.animation?.centre ?? start).applyRotationQuaternionInPlace(rotation);
  const [ownTurn, ...change] = [turn, speedUp, spinUp].map((one) =>
    one.applyRotationQuaternion(middle).scaleInPlace(1 / dt),
  );
  body.animation = {
    centre: endCentre,
    twist: join(centreShift.applyRotationQuaternion(middle), ownTurn),
    change: join(change[0], change[1]),
  };
  return join(jump.scaleAndAddToRef(1 / dt, centreShift.applyRotationQuaternion(end)), ownTurn);
}
