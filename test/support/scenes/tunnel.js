import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "./world.js";

/** A fluid of unit density, in which a body of 1 m at 1 m/s has this Reynolds number. */
export const fluidAt = (reynolds) => ({ density: 1, kinematicViscosity: 1 / reynolds });

/** The drag of a sphere of 1 m at 1 m/s in such a fluid, in N, for a drag coefficient of 1. */
export const UNIT_SPHERE_DRAG = Math.PI / 8;

/**
 * A sphere of 1 m in a stream of 1 m/s, 3 m from the inflow. Along an axis the tunnel is 10×6×6 m; along
 * a diagonal it is a cube of 8 m.
 */
export async function createSphereTunnelAsync(
  context,
  { cellsAcross, reynolds = 100, direction = vec(1, 0, 0), ...options },
) {
  const signs = direction.asArray().map(Math.sign);
  const length = signs.filter(Boolean).length === 1 ? 10 : 8;
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: Vector3.FromArray(signs.map((sign) => (sign ? length : 6))),
    center: Vector3.FromArray(signs).scale(length / 2 - 3),
    cellSize: 1 / cellsAcross,
    fluid: fluidAt(reynolds),
    flow: direction.normalizeToNew(),
    ...options,
  });
  return { scene, volume, body: volume.addBody(createSphere(scene, 1)) };
}

/** A tunnel of 4×3×3 m and 18,432 cells round the origin, for comparing bodies of about 1 m with each other. */
export function createSmallTunnelAsync(scene, options) {
  return createVolumeAsync(scene, {
    size: vec(4, 3, 3),
    center: vec(0.5, 0, 0),
    cellSize: 1 / 8,
    fluid: fluidAt(50),
    flow: vec(1, 0, 0),
    ...options,
  });
}

/** The mean force of the fluid on a body over some steps, without buoyancy, in N. */
export async function meanForceAsync(volume, body, steps, dt) {
  const forces = await stepAsync(volume, steps, dt, () => body.force.subtract(body.buoyancy));
  return forces.reduce((sum, force) => sum.add(force)).scale(1 / steps);
}
