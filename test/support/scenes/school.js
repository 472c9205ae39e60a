// Many small volumes of one grid, each with an eel that has a stroke of its own. The first has the fastest.
import { range, vec } from "./measures.js";
import { addEel } from "./swimmers.js";
import { createHavokScene, createVolumeAsync, FRAME } from "./world.js";

/** A pool of 64×32 cells of water that follows its eel. In a shared scene, each lies 2 m above the last. */
export async function addPoolAsync(context, index, sharedScene) {
  const scene = sharedScene ?? createHavokScene(context, { gravity: 0 });
  const center = vec(0, sharedScene ? 2 * index : 0, 0);
  const options = { size: vec(2, 1, 1), center, dimensions: 2, cellSize: 1 / 32 };
  const volume = await createVolumeAsync(scene, options, `pool ${index}`);
  volume.system.onWarningObservable.add(() => undefined);
  const eel = addEel(volume, scene, { position: center, tessellation: 24, frequency: 1.2 - index / 80 });
  volume.follow = eel.body;
  return { scene, volume, eel };
}

export async function createSchoolAsync(context, count, sharedScene) {
  const pools = [];
  for (const index of range(count)) pools.push(await addPoolAsync(context, index, sharedScene));
  return pools;
}

/** Steps every scene of the pools at once. */
export async function stepSchoolAsync(pools, steps) {
  const systems = [...new Set(pools.map(({ volume }) => volume.system))];
  for (let step = 0; step < steps; step++)
    await Promise.all(systems.map((system) => system.stepAsync(FRAME)));
}
