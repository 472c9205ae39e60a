import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { vec } from "./measures.js";

function place(mesh, position, collider) {
  mesh.position.copyFrom(position);
  mesh.rotationQuaternion = Quaternion.Identity();
  mesh.metadata = { collider };
  return mesh;
}

export function createSphere(scene, diameter, position = Vector3.Zero(), options = {}) {
  const mesh = CreateSphere("sphere", { diameter, segments: 24, ...options }, scene);
  return place(mesh, position, PhysicsShapeType.SPHERE);
}

/** @param sides - a `Vector3`, or one number for a cube */
export function createBox(scene, sides, position = Vector3.Zero(), options = {}) {
  const [width, height, depth] = typeof sides === "number" ? [sides, sides, sides] : sides.asArray();
  return place(CreateBox("box", { width, height, depth, ...options }, scene), position, PhysicsShapeType.BOX);
}

/** The volume within a closed mesh's own triangles, in m³. A faceted sphere holds less than πD³/6. */
export function meshVolume(mesh) {
  const positions = mesh.getVerticesData(VertexBuffer.PositionKind);
  const indices = mesh.getIndices();
  let sum = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => Vector3.FromArray(positions, 3 * indices[first + corner]));
    sum += a.dot(b.cross(c));
  }
  return Math.abs((sum / 6) * mesh.scaling.x * mesh.scaling.y * mesh.scaling.z);
}

/** Gives a mesh of this file a Havok body with no damping. A `density` of 0 makes it static. */
export function addPhysics(mesh, density, { restitution = 0, friction = 0.5 } = {}) {
  const mass = density * meshVolume(mesh);
  const { body } = new PhysicsAggregate(mesh, mesh.metadata.collider, { mass, restitution, friction });
  body.setAngularDamping(0);
  return body;
}

/** Makes a mesh of this file dynamic, and puts it in the volume. */
export function addDynamicBody(volume, mesh, density, material) {
  const physics = addPhysics(mesh, density, material);
  return { mesh, physics, mass: density * meshVolume(mesh), body: volume.addBody(mesh) };
}

/** A static Havok slab whose top is at `height`. The fluid does not know it. */
export function createGround(scene, height, material) {
  return addPhysics(createBox(scene, vec(20, 1, 20), vec(0, height - 0.5, 0)), 0, material);
}
