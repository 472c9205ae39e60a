// Bodies in water under air, with the still surface at y = 0.
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { PhysicsMotionType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { PhysicsShapeBox } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { Fluids } from "babylon-immersed-fluid";
import { addDynamicBody, createBox } from "./bodies.js";
import { withFrameLoopAsync } from "./frames.js";
import { vec } from "./measures.js";
import { createHavokScene, createVolumeAsync, FRAME, stepAsync } from "./world.js";

/** In kg/m³. */
export const [WATER, AIR] = [Fluids.Water.density, Fluids.Air.density];

/** `size` has two sides, and then a depth of 1 m, or three. `depth` is that of the water. */
export async function createPondAsync(context, { size, depth = size[1] / 2, freeSurface, ...options }) {
  const scene = createHavokScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(...size, 1),
    center: vec(0, size[1] / 2 - depth, 0),
    dimensions: size.length,
    freeSurface: { level: 0, ...freeSurface },
    ...options,
  });
  return { scene, volume, system: volume.system };
}

/** A cylinder along z, 1 m long. */
export function createLog(scene, diameter, position) {
  const mesh = CreateCylinder("log", { diameter, height: 1, tessellation: 96 }, scene);
  mesh.rotation.x = Math.PI / 2;
  mesh.bakeCurrentTransformIntoVertices();
  mesh.rotationQuaternion = Quaternion.Identity();
  mesh.position.copyFrom(position);
  mesh.metadata = { collider: PhysicsShapeType.CONVEX_HULL };
  return mesh;
}

/** Puts a dynamic log in the volume. Havok's own hull of it would have its centre of mass off the axis. */
export function addLog(volume, diameter, position, density) {
  const log = addDynamicBody(volume, createLog(volume.scene, diameter, position), density);
  log.physics.setMassProperties({ mass: log.mass, centerOfMass: vec(0, 0, 0) });
  return log;
}

/** A box with no lid, whose walls have no thickness. */
export function createOpenBox(scene, sides, position) {
  const mesh = createBox(scene, sides, position);
  const normals = mesh.getVerticesData("normal");
  mesh.setIndices(mesh.getIndices().filter((vertex) => normals[3 * vertex + 1] < 0.5));
  mesh.name = "hull";
  return mesh;
}

/** An open box that floats at a draught, with its centre of mass a quarter of its height up. */
export function addHull(volume, sides, draught, position = vec(0, sides.y / 2 - draught, 0)) {
  const mesh = createOpenBox(volume.scene, sides, position);
  const physics = new PhysicsBody(mesh, PhysicsMotionType.DYNAMIC, false, volume.scene);
  physics.shape = new PhysicsShapeBox(vec(0, 0, 0), Quaternion.Identity(), sides, volume.scene);
  const mass = (WATER - AIR) * sides.x * sides.z * draught;
  physics.setMassProperties({ mass, centerOfMass: vec(0, -sides.y / 4, 0) });
  return { mesh, physics, mass, body: volume.addBody(mesh, { surface: "sheet" }) };
}

/** The depth to which a sphere of this density ratio sinks, over its diameter. In 2D, a cylinder. */
export function draughtOfBall(ratio, dimensions) {
  const share = (ratio * WATER - AIR) / (WATER - AIR);
  const wetShare = (depth) =>
    dimensions === 3
      ? depth ** 2 * (3 - 2 * depth)
      : (Math.acos(1 - 2 * depth) - (1 - 2 * depth) * Math.sqrt(1 - (1 - 2 * depth) ** 2)) / Math.PI;
  let [low, high] = [0, 1];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    [low, high] = wetShare(middle) < share ? [middle, high] : [low, middle];
  }
  return low;
}

/** What `record(time)` gives after each frame, with readbacks so many frames late. With no latency the steps wait for them. */
export function playAsync({ scene, volume, system }, seconds, latency, record) {
  if (latency === 0) return stepAsync(volume, Math.round(seconds / FRAME), FRAME, record);
  const end = system.time + seconds;
  return withFrameLoopAsync(scene, latency, async (loop) => {
    const records = [];
    while (system.time < end) {
      const next = Math.min(end, system.time + 1);
      records.push(...(await loop.renderUntilAsync(system, next, FRAME, () => record(system.time))));
    }
    return records;
  });
}

/** The angle by which a mesh has turned about z, in radians. */
export const heelOf = ({ rotationQuaternion: { z, w } }) => 2 * Math.atan2(z, w);
