// Meshes for 2D volumes. Each is 1 m deep along z, with no rotation of its own.
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { range, vec } from "./measures.js";

const CORNERS = 128;

const outline = (pointAt) => range(CORNERS).map((corner) => pointAt((2 * Math.PI * corner) / CORNERS));
const circle = (diameter) =>
  outline((angle) => [Math.cos(angle), Math.sin(angle)].map((x) => (x * diameter) / 2));

/** The solid between two outlines. The inner one may shrink to a point. */
function extrude(scene, name, outer, inner = outer.map(() => [0, 0])) {
  const loops = [
    [outer, -0.5],
    [outer, 0.5],
    [inner, 0.5],
    [inner, -0.5],
  ];
  const positions = loops.flatMap(([points, z]) => points.flatMap((point) => [...point, z]));
  const vertex = (loop, corner) => (loop % loops.length) * CORNERS + (corner % CORNERS);
  const indices = range(loops.length).flatMap((loop) =>
    range(CORNERS).flatMap((corner) => {
      const [a, b] = [vertex(loop, corner), vertex(loop, corner + 1)];
      const [c, d] = [vertex(loop + 1, corner + 1), vertex(loop + 1, corner)];
      return [a, c, b, a, d, c];
    }),
  );
  const mesh = new Mesh(name, scene);
  Object.assign(new VertexData(), { positions, indices }).applyToMesh(mesh);
  mesh.rotationQuaternion = Quaternion.Identity();
  mesh.metadata = { collider: PhysicsShapeType.CONVEX_HULL };
  return mesh;
}

export const createCylinder = (scene, diameter) => extrude(scene, "cylinder", circle(diameter));

export const createRing = (scene, inner, outer) => extrude(scene, "ring", circle(outer), circle(inner));

/** `length` is its whole axis along x. */
export function createEllipse(scene, length, thickness) {
  const pointAt = (angle) => [(length / 2) * Math.cos(angle), (thickness / 2) * Math.sin(angle)];
  return extrude(scene, "ellipse", outline(pointAt));
}

/** Turns a mesh anticlockwise in the x–y plane, to an angle in radians. */
export function turnTo(mesh, angle) {
  mesh.rotationQuaternion = Quaternion.RotationAxis(vec(0, 0, 1), angle);
  return mesh;
}

/** Raises a mesh's nose into a stream along x, by an angle in degrees. */
export const pitch = (mesh, degrees) => turnTo(mesh, (-degrees * Math.PI) / 180);

/** The angle of a mesh about z, in radians from −π to π. */
export function angleOf(mesh) {
  const { x, y } = vec(1, 0, 0).applyRotationQuaternion(mesh.rotationQuaternion);
  return Math.atan2(y, x);
}
