import { range, vec } from "./measures.js";
import { createCapsule } from "./soft.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

export const CAPSULE_RADIUS = 0.3;
export const SUSPENSION_SIZE = vec(4.8, 4, 4);

/** Up to 100 capsules, 6 cells across, in a shear of 1/s. Their rows are staggered, so that they must pass each other. */
export async function createSuspensionAsync(context, count) {
  const scene = createPlainScene(context);
  const wall = (y) => ({ type: "wall", velocity: vec(y, 0, 0) });
  const volume = await createVolumeAsync(scene, {
    size: SUSPENSION_SIZE,
    cellSize: 0.1,
    fluid: { density: 1, kinematicViscosity: 0.03 },
    boundaries: {
      xMin: "periodic",
      xMax: "periodic",
      zMin: "periodic",
      zMax: "periodic",
      yMin: wall(-2),
      yMax: wall(2),
    },
    initialVelocity: ({ y }) => vec(y, 0, 0),
  });
  const capsules = range(count).map((index) => {
    const [i, j, k] = [index % 5, Math.floor(index / 5) % 4, Math.floor(index / 20)];
    const position = vec(
      0.96 * (i - 2),
      0.85 * (j - 1.5) + 0.2 * Math.sin(2.4 * index),
      0.8 * (k - 2) + 0.05 * Math.cos(index),
    );
    position.x += 0.48 * (j % 2);
    const options = { model: "neoHookean", density: 1, thickness: 0.01, youngModulus: 20, elementSize: 0.17 };
    return volume.addSoftBody(createCapsule(scene, CAPSULE_RADIUS, 2, position), options);
  });
  return { volume, capsules };
}
