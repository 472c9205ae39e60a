import { Fluids } from "babylon-immersed-fluid";
import { vec } from "./measures.js";
import { createHavokScene, createVolumeAsync } from "./world.js";

/** In kg/m³. */
export const WATER = Fluids.Water.density;

/** A closed cube of water, 0.8 m and 20 cells a side, round the origin of a scene with Havok. */
export async function createTankAsync(context, { gravity, rightHanded, ...options } = {}) {
  const scene = createHavokScene(context, { gravity, rightHanded });
  const volume = await createVolumeAsync(scene, { size: vec(0.8, 0.8, 0.8), cellSize: 0.04, ...options });
  return { scene, volume, system: volume.system };
}
