import { Fluids } from "babylon-immersed-fluid";
import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { createTankAsync } from "../../support/scenes/tank.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

/** Between the densities of water and honey, in kg/m³. */
const DENSITY = 1200;

const sharedClock = {
  name: "twoVolumes",
  title: "two volumes share one clock, and leave each other alone",
  async run(context) {
    const alone = await createTankAsync(context);
    const lonely = addDynamicBody(alone.volume, createSphere(alone.scene, 0.2), DENSITY).mesh;
    await stepAsync(alone.volume, 20);

    const { scene, volume: water } = await createTankAsync(context);
    const center = vec(2, 0, 0);
    const honey = await createVolumeAsync(
      scene,
      { size: vec(0.8, 0.8, 0.8), center, cellSize: 0.04, fluid: Fluids.Honey },
      "honey",
    );
    const sinker = addDynamicBody(water, createSphere(scene, 0.2), DENSITY).mesh;
    const riser = addDynamicBody(honey, createSphere(scene, 0.2, center), DENSITY).mesh;
    await stepAsync(water, 10);
    const rows = [
      { label: "one system", measured: honey.system === water.system, equals: true },
      { label: "rise in honey, m", measured: riser.position.y, atLeast: 2e-3 },
    ];
    honey.dispose();
    await stepAsync(water, 10);
    return [
      ...rows,
      {
        label: "height in water, m",
        measured: sinker.position.y,
        reference: lonely.position.y,
        tolerance: 0.01,
      },
    ];
  },
};

const neighbours = {
  name: "twoTanks",
  title: "the walls of a tank reach into no tank beside it, and still hold its own bodies",
  async run(context) {
    const scene = createHavokScene(context);
    const meshes = [];
    for (const y of [0, -0.52]) {
      const center = vec(0, y, 0);
      const volume = await createVolumeAsync(scene, {
        size: vec(3, 0.5, 0.5),
        center,
        dimensions: 2,
        resolution: 96,
        contain: true,
      });
      volume.system.onWarningObservable.add(() => undefined);
      meshes.push({
        volume,
        ...addDynamicBody(volume, createBox(scene, vec(0.2, 0.2, 0.5), center), y === 0 ? 8000 : 1000),
      });
    }
    await stepAsync(meshes[0].volume, 10, 0.05);
    return [
      {
        label: "a steel bar on the upper floor, m",
        measured: meshes[0].mesh.position.y,
        reference: -0.15,
        tolerance: 0.1,
      },
      {
        label: "a neutral one in the lower tank, m",
        measured: meshes[1].mesh.position.y,
        reference: -0.52,
        tolerance: 0.04,
      },
    ];
  },
};

export default [sharedClock, neighbours];
