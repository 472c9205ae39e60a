import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { placeMorselToRef, type Flesh } from "../bodies/flesh.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { HavokBody, MassProperties } from "../havok/havokInternals.js";
import type { Pose } from "../mesh/meshSource.js";
import { eigenpairs } from "./eigen.js";
import { join, turned, type Six } from "./spatial.js";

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

/** A part's flesh, its share of the mass, and its frame within the Havok body's. */
interface Limb {
  readonly flesh: Flesh;
  readonly share: number;
  readonly pose: Pose;
}

function limbsOf(body: HavokBody, parts: readonly ImmersedBody[]): Limb[] {
  const [origin, inverse] = [body.position(), body.rotation().conjugateInPlace()];
  const all = parts.flatMap(({ flesh, pose }) => (flesh ? [{ flesh, pose, hull: flesh.bound.hull }] : []));
  const isSolid = all.some(({ hull }) => hull.volume > 0);
  const weights = all.map(({ hull }) => (isSolid ? hull.volume : hull.skin[0][0]));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return all.map(({ flesh, pose }, index) => ({
    flesh,
    share: weights[index] / total,
    pose: {
      position: pose.position.subtract(origin).applyRotationQuaternionInPlace(inverse),
      rotation: inverse.multiply(pose.rotation),
    },
  }));
}

function centreOf(limbs: readonly Limb[], sway: (flesh: Flesh) => Vector3): Vector3 {
  return limbs.reduce((sum, { flesh, share, pose }) => {
    const centre = sway(flesh).addInPlace(flesh.bound.hull.centroid);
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
  readonly swirl: Vector3;
  readonly swirlRate: Vector3;
  readonly curve: Vector3;
}

function momentsOf(limbs: readonly Limb[], progress: number): Moments {
  const zero = (): Vector3 => Vector3.Zero();
  const [place, rate, bend, product] = Array.from({ length: 4 }, zero);
  const [centre, drift, curve, swirl, swirlRate] = Array.from({ length: 5 }, zero);
  const spread = Array.from({ length: 3 }, zero);
  for (const { flesh, share, pose } of limbs) {
    for (const morsel of flesh.morsels) {
      const weight = share * morsel.share;
      placeMorselToRef(morsel, progress, place)
        .applyRotationQuaternionInPlace(pose.rotation)
        .addInPlace(pose.position);
      morsel.curve
        .scaleAndAddToRef(progress, rate.copyFrom(morsel.rate))
        .applyRotationQuaternionInPlace(pose.rotation);
      morsel.curve.applyRotationQuaternionToRef(pose.rotation, bend);
      place.scaleAndAddToRef(weight, centre);
      rate.scaleAndAddToRef(weight, drift);
      bend.scaleAndAddToRef(weight, curve);
      Vector3.CrossToRef(place, rate, product).scaleAndAddToRef(weight, swirl);
      Vector3.CrossToRef(place, bend, product).scaleAndAddToRef(weight, swirlRate);
      place.scaleAndAddToRef(weight * place.x, spread[0]);
      place.scaleAndAddToRef(weight * place.y, spread[1]);
      place.scaleAndAddToRef(weight * place.z, spread[2]);
    }
  }
  const rows = centre.asArray().map((part, axis) => spread[axis].subtract(centre.scale(part)).asArray());
  const trace = (1 + LEAST_MOMENT) * (rows[0][0] + rows[1][1] + rows[2][2]);
  return {
    inertia: rows.map((row, axis) => row.map((value, other) => (axis === other ? trace : 0) - value)),
    swirl: swirl.subtractInPlace(centre.cross(drift)),
    swirlRate: swirlRate.subtractInPlace(centre.cross(curve)),
    curve,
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
  const limbs = limbsOf(body, parts);
  const ballast = body.hasGivenCentre
    ? Vector3.FromArray(own[0]).subtractInPlace(centreOf(limbs, () => Vector3.Zero()))
    : Vector3.Zero();
  const [start, end] = [from, to].map((at) =>
    centreOf(limbs, (flesh) => flesh.swayAt(at)).addInPlace(ballast),
  );
  const { inertia, swirl, swirlRate, curve } = momentsOf(limbs, (from + to) / 2);
  const axes = axesOf(inertia, own);
  const [turn, spinUp] = [Vector3.Zero(), Vector3.Zero()];
  const moments = axes.map((axis, index) => {
    const moment = axis.dot(Vector3.FromArray(inertia.map((row) => axis.dot(Vector3.FromArray(row)))));
    if (own[2][index] === 0 || !(moment > 0)) {
      return own[2][index];
    }
    axis.scaleAndAddToRef(((to - from) * axis.dot(swirl)) / moment, turn);
    axis.scaleAndAddToRef(((to - from) ** 2 * axis.dot(swirlRate)) / moment, spinUp);
    return moment;
  });
  const orientation = Quaternion.RotationQuaternionFromAxis(axes[0], axes[1], axes[2]).normalize();
  return {
    properties: [start.asArray(), own[1], moments, orientation.asArray()],
    endCentre: end,
    turn,
    speedUp: curve.scaleInPlace((to - from) ** 2),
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
): Six {
  const rotation = body.rotation();
  const ownSpin = turn.applyRotationQuaternion(rotation).scaleInPlace(1 / dt);
  const frameTurn = spin.subtract(ownSpin).scaleInPlace(dt);
  const [middle, end] = [turned(rotation, frameTurn.scale(0.5)), turned(rotation, frameTurn)];
  const start = Vector3.FromArray(properties[0]);
  const sway = endCentre.subtract(start).scaleInPlace(1 / dt);
  // The animation may have jumped since the last tick, unseen by the fluid.
  const jump = start.subtract(body.animation?.centre ?? start).applyRotationQuaternionInPlace(rotation);
  const [ownTurn, ...change] = [turn, speedUp, spinUp].map((one) =>
    one.applyRotationQuaternion(middle).scaleInPlace(1 / dt),
  );
  body.animation = {
    centre: endCentre,
    twist: join(sway.applyRotationQuaternion(middle), ownTurn),
    change: join(change[0], change[1]),
  };
  return join(jump.scaleAndAddToRef(1 / dt, sway.applyRotationQuaternion(end)), ownTurn);
}
