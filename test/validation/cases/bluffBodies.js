import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { createBox } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { fluidAt, meanForceAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const shapes = {
  Plate: { reference: 1.17, createMesh: (scene) => CreatePlane("plate", { size: 1 }, scene) },
  Cube: { reference: 1.05, createMesh: (scene) => createBox(scene, 1) },
};

export default Object.entries(shapes).map(([shape, { reference, createMesh }]) => ({
  name: `bluff${shape}`,
  title: `a ${shape.toLowerCase()} facing the flow has its drag at Re 100,000`,
  kind: "calibrated",
  source: "Hoerner 1965",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(6, 6, 10),
      center: vec(0, 0, 2),
      cellSize: 1 / 12,
      refine: { center: vec(0, 0, 0.75), size: vec(2, 2, 3.5), growth: 1.2 },
      fluid: fluidAt(1e5),
      flow: vec(0, 0, 1),
    });
    const body = volume.addBody(createMesh(scene));
    await stepAsync(volume, 20, 0.5);
    const force = await meanForceAsync(volume, body, 24, 0.5);
    return [{ label: "mean drag coefficient", measured: 2 * force.z, reference, tolerance: 0.2 }];
  },
}));
