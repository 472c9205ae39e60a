import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { CreateEel, TravellingWave } from "babylon-immersed-fluid";
import { vec } from "./measures.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";

/** Kern & Koumoutsakos's envelope, for an eel of length 1. */
export const eelAmplitude = (share) => (0.125 * (share + 0.03125)) / 1.03125;

/** Makes a mesh a neutrally buoyant Havok body of the volume, or one of another density. */
export function addSwimmer(volume, mesh, { density = 1000, ...options } = {}) {
  mesh.rotationQuaternion ??= Quaternion.Identity();
  const body = volume.addBody(mesh, options);
  const mass = density * body.displacedVolume;
  const physics = new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass }).body;
  return { mesh, body, bodies: [body], physics, mass, velocity: () => physics.getLinearVelocity() };
}

/** Their eel, with its vertices bent by its wave once a second, in the x–y plane. */
export function createEelMesh(volume, scene, { radius, position, tessellation = 48, ...waveOptions } = {}) {
  const mesh = CreateEel("eel", { radius, tessellation }, scene);
  mesh.position = position?.clone() ?? mesh.position;
  const sideways = vec(0, 1, 0);
  const wave = new TravellingWave({
    length: 1,
    frequency: 1,
    amplitude: eelAmplitude,
    sideways,
    ...waveOptions,
  });
  volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(mesh, time));
  return { mesh, wave };
}

/** That eel as a free body. */
export function addEel(volume, scene, { density, ...options } = {}) {
  const { mesh, wave } = createEelMesh(volume, scene, options);
  return { ...addSwimmer(volume, mesh, { density, deforming: true }), wave };
}

/** The centroid of a closed mesh as it is drawn, from its own triangles, and its vertices in the world. */
export function measureSolid(mesh) {
  mesh.skeleton?.prepare(true);
  const world = mesh.computeWorldMatrix(true);
  const positions = mesh.getPositionData(true, true) ?? mesh.getVerticesData(VertexBuffer.PositionKind);
  const points = Array.from({ length: positions.length / 3 }, (_, vertex) =>
    Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * vertex), world),
  );
  const indices = mesh.getIndices();
  const moment = Vector3.Zero();
  let volume = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => points[indices[first + corner]]);
    const cone = a.dot(b.cross(c)) / 6;
    volume += cone;
    moment.addInPlace(
      a
        .add(b)
        .add(c)
        .scale(cone / 4),
    );
  }
  return { centroid: moment.scale(1 / volume), points };
}
