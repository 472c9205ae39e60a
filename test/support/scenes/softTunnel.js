import { vec } from "./measures.js";
import { createSheet } from "./soft.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

/** A tunnel in 2D of 32×20 cells, at 1 m/s. */
export const TUNNEL = {
  center: vec(0.6, 0, 0),
  size: vec(3.2, 2, 0.5),
  cellSize: 0.1,
  dimensions: 2,
  fluid: { density: 2, kinematicViscosity: 0.02 },
  flow: vec(1, 0, 0),
};

export const FLAG = { density: 100, thickness: 0.01, youngModulus: 1e4, pinned: ({ x }) => x < 1e-4 };

export async function createSoftTunnelAsync(context, options, sceneOptions) {
  const scene = createPlainScene(context, sceneOptions);
  return { scene, volume: await createVolumeAsync(scene, { ...TUNNEL, ...options }) };
}

/** A sheet of 1 m from the z axis, at 37° to the stream. Its last vertex is at its tip. */
export const createFlag = (scene) => createSheet(scene, 10, 1, (s, t) => vec(0.8 * s, 0.6 * s, t - 0.5));

/** The largest difference between two lists of numbers. */
export const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
