import type { Bone } from "@babylonjs/core/Bones/bone.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Node } from "@babylonjs/core/node.js";
import { invalidOption, invalidValue } from "../options/checks.js";
import type { BodyAxes } from "./bodyAxes.js";
import type { Midline } from "./midline.js";
import { checkNode } from "./restPose.js";

type Joint = Bone | TransformNode;

/** Shared by all waves: from each joint to its body, when it was first posed. */
const restMatrices = new WeakMap<Joint, Matrix>();
/** The vertices of each body, in its own coordinates, when it was first posed. */
const restPoints = new WeakMap<TransformNode, Vector3[]>();

function isJoint(value: unknown): value is Joint {
  return value instanceof TransformNode || (value instanceof Node && "getTransformNode" in value);
}

/** A bone that is linked to a node, as in glTF, copies that node's pose. */
function driverOf(joint: Joint): Joint {
  return joint instanceof TransformNode ? joint : (joint.getTransformNode() ?? joint);
}

/** The joint and what carries it, up to the body or to the root of its skeleton. */
function lineageOf(joint: Node | null, body: TransformNode): Joint[] {
  return joint !== body && isJoint(joint) ? [joint, ...lineageOf(joint.parent, body)] : [];
}

function matrixToBody(joint: Node | null, body: TransformNode): Matrix {
  return lineageOf(joint, body).reduce((matrix, { scaling, rotationQuaternion, rotation, position }) => {
    const turn = rotationQuaternion ?? Quaternion.FromEulerVector(rotation);
    return matrix.multiply(Matrix.Compose(scaling, turn, position));
  }, Matrix.Identity());
}

function readPoints(body: TransformNode): Vector3[] {
  const meshes = [body, ...body.getChildMeshes()].filter((node) => node instanceof AbstractMesh);
  return meshes.flatMap((mesh) => {
    mesh.skeleton?.prepare(true);
    const positions = mesh.getPositionData(true) ?? [];
    const matrix = matrixToBody(mesh, body);
    return Array.from({ length: positions.length / 3 }, (_, vertex) =>
      Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * vertex), matrix),
    );
  });
}

function remember<Key extends object, Value>(
  memory: WeakMap<Key, Value>,
  key: Key,
  read: () => Value,
): Value {
  const value = memory.get(key) ?? read();
  memory.set(key, value);
  return value;
}

function checkJoints(owner: string, body: TransformNode, value: unknown): Joint[] {
  checkNode(owner, "body", body);
  if (!Array.isArray(value) || value.length === 0 || !value.every(isJoint)) {
    throw invalidValue(owner, "joints", value, "an array of one or more bones or TransformNodes");
  }
  const joints = value.map(driverOf);
  const stray = joints.find((joint) => joint instanceof TransformNode && !joint.isDescendantOf(body));
  if (stray) {
    const cause = `the joint "${stray.name}" is not below the body "${body.name}"`;
    throw invalidOption(owner, `${cause}. Give a node that holds both the mesh and its joints.`);
  }
  return joints;
}

interface Link {
  readonly joint: Joint;
  readonly rest: Matrix;
  /** From the nose, in m. */
  readonly distance: number;
}

/** Where the part that a joint carries ends: at the next joint away from its parent, or at the nose or tail. */
function farEndOf({ joint, distance }: Link, links: readonly Link[], length: number): number {
  const parent = links.find((link) => link.joint === joint.parent);
  const distances = links.map((link) => link.distance);
  return parent && parent.distance > distance
    ? Math.max(0, ...distances.filter((other) => other < distance))
    : Math.min(Math.max(length, distance), ...distances.filter((other) => other > distance));
}

function angleBetween(midline: Midline, from: number, to: number): number {
  const [front, back] = [Math.min(from, to), Math.max(from, to)].map((at) => midline.sectionAt(at));
  return from === to ? front.angle : Math.atan2(back.offset - front.offset, back.along - front.along);
}

/** Puts each joint on a midline, and turns it to point along that line to the next. */
export function poseJoints(
  owner: string,
  body: TransformNode,
  given: readonly Joint[],
  midline: Midline,
  { tailward, sideways }: BodyAxes,
): void {
  const joints = checkJoints(owner, body, given);
  joints.sort((a, b) => lineageOf(a, body).length - lineageOf(b, body).length);
  const rests = joints.map((joint) => remember(restMatrices, joint, () => matrixToBody(joint, body)));
  const points = remember(restPoints, body, () => readPoints(body));
  const outline = points.length > 0 ? points : rests.map((rest) => rest.getTranslation());
  const nose = outline.reduce((least, point) => Math.min(least, point.dot(tailward)), Infinity);
  const links = joints.map((joint, index): Link => {
    const rest = rests[index];
    return { joint, rest, distance: rest.getTranslation().dot(tailward) - nose };
  });
  for (const link of links) {
    const { joint, rest, distance } = link;
    const { along, offset } = midline.sectionAt(distance);
    const angle = angleBetween(midline, distance, farEndOf(link, links, midline.length));
    const from = tailward.scale(-nose - distance);
    const to = tailward.scale(nose + along).add(sideways.scale(offset));
    const local = rest
      .multiply(Matrix.Translation(from.x, from.y, from.z))
      .multiply(Matrix.RotationAxis(tailward.cross(sideways), angle))
      .multiply(Matrix.Translation(to.x, to.y, to.z))
      .multiply(matrixToBody(joint.parent, body).invert());
    const { x, y, z } = joint.scaling;
    const unscaled = Matrix.Scaling(1 / x, 1 / y, 1 / z).multiply(local);
    joint.position = local.getTranslation();
    joint.rotationQuaternion = Quaternion.FromRotationMatrix(unscaled).normalize();
  }
}
