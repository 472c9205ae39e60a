// Two poses do not say how a body went from one to the other. Steady turning and orbiting are told by the steps before.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { turned } from "../math/spatial.js";

const TURN = 2 * Math.PI;
/** A motion goes on as it was if it is within this share of that. */
const STEADY_SHARE = 0.25;
/** More turns than this in one step are taken for a mistake. */
const MOST_TURNS = 16;
/** A path that bends by less than this in a step, in rad, is straight. */
const LEAST_BEND = 0.2;

export const isSteady = (now: Vector3, before: Vector3): boolean =>
  Vector3.Distance(now, before) <= STEADY_SHARE * before.length();

export const rotated = (vector: Vector3, turn: Vector3): Vector3 =>
  vector.applyRotationQuaternion(turned(Quaternion.Identity(), turn));

/** The Euler angles of a node and of its ancestors. Unlike their matrices, these count whole turns. */
export function readAngles(node: Node | null): Map<TransformNode, Vector3> {
  const angles = new Map<TransformNode, Vector3>();
  for (; node; node = node.parent) {
    if (node instanceof TransformNode && !node.rotationQuaternion) angles.set(node, node.rotation.clone());
  }
  return angles;
}

/** The rotation vector, in world space, by which the nodes have turned since those angles. Exact about one fixed axis. */
export function turnSince(before: ReadonlyMap<TransformNode, Vector3>): Vector3 {
  const turn = Vector3.Zero();
  for (const [{ rotation, parent }, angles] of before) {
    if (rotation.equals(angles)) continue;
    // Babylon rolls about z, then pitches about x, and then yaws about y.
    const { x, y, z } = rotation.subtract(angles);
    const local = new Vector3(x, 0, 0)
      .addInPlace(rotated(new Vector3(0, 0, z), new Vector3(rotation.x, 0, 0)))
      .applyRotationQuaternionInPlace(Quaternion.RotationAxis(Vector3.UpReadOnly, rotation.y))
      .addInPlaceFromFloats(0, y, 0);
    const world = parent?.getWorldMatrix();
    const length = local.length() * Math.sign(world?.determinant() ?? 1);
    (world ? Vector3.TransformNormal(local, world) : local).normalize().scaleAndAddToRef(length, turn);
  }
  return turn;
}

/** The rotation vector that ends as the shortest one does, with the whole turns that bring it near an expected one, if any do. */
export function withWholeTurns(shortest: Vector3, expected: Vector3): Vector3 | undefined {
  // A turn near a whole one has no axis of its own.
  const axis = (shortest.length() > 1e-3 ? shortest : expected).normalizeToNew();
  const turns = Math.round(expected.subtract(shortest).dot(axis) / TURN);
  const turn = axis.scaleInPlace(turns * TURN).addInPlace(shortest);
  const miss = Vector3.Distance(turn, expected);
  return Math.abs(turns) <= MOST_TURNS && miss <= Math.min(STEADY_SHARE * expected.length(), TURN / 4)
    ? turn
    : undefined;
}

/** The rotation vector from the direction of one velocity to that of the next. */
export function bendBetween(before: Vector3, now: Vector3): Vector3 {
  const axis = before.cross(now);
  const angle = Math.atan2(axis.length(), before.dot(now));
  return axis.normalize().scaleInPlace(angle);
}

export const isBent = (bend: Vector3): boolean =>
  bend.length() > LEAST_BEND && Math.abs(Math.sin(bend.length() / 2)) > 0.05;

/**
 * A helix with a given chord, on which the velocity turns by `bend`. Returns how far it has led at a share of the way,
 * and the rate at which that changes with the share.
 */
export function alongHelix(chord: Vector3, bend: Vector3, share: number): { travel: Vector3; rate: Vector3 } {
  const half = bend.length() / 2;
  const axial = bend.scale(chord.dot(bend) / bend.lengthSquared());
  const across = chord.subtract(axial).scaleInPlace(1 / Math.sin(half));
  return {
    travel: rotated(across, bend.scale((share - 1) / 2))
      .scaleInPlace(Math.sin(share * half))
      .addInPlace(axial.scale(share)),
    rate: rotated(across, bend.scale(share - 0.5))
      .scaleInPlace(half)
      .addInPlace(axial),
  };
}
