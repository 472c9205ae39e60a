import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { range, vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const SIDE = 0.02;
const CELLS = 20;
/** 120 mmHg, in Pa. */
const PRESSURE = 15_999;

export default {
  title: "a plate that blocks a channel holds 120 mmHg",
  kind: "exact",
  source: "Kamensky et al. 2015",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(SIDE, SIDE, SIDE),
      resolution: CELLS,
      fluid: { density: 1000, dynamicViscosity: 0.003 },
      boundaries: { yMax: { type: "pressure", pressure: PRESSURE }, yMin: { type: "pressure", pressure: 0 } },
    });
    const plate = CreatePlane("plate", { size: 0.03 }, scene);
    plate.rotation.x = Math.PI / 2;
    plate.position.y = 0.001;
    const body = volume.addBody(plate);
    await volume.system.stepAsync(0.019);
    await volume.system.stepAsync(0.001);
    const across = (index) => ((index + 0.5) / CELLS - 0.5) * SIDE;
    const outlet = range(CELLS ** 2).map((index) =>
      vec(across(index % CELLS), -SIDE / 2, across(Math.floor(index / CELLS))),
    );
    const velocities = await velocitiesAtAsync(volume, outlet);
    const leak = velocities.reduce((sum, { y }) => sum - y, 0) * (SIDE / CELLS) ** 2;
    const { slip, maxSpeed } = await volume.getDiagnosticsAsync();
    context.log(`slip ${slip} m/s, fastest fluid ${maxSpeed} m/s`);
    return [
      { label: "leak, mL/s", measured: 1e6 * Math.abs(leak), atMost: 4 },
      { label: "force, N", measured: -body.force.y, reference: PRESSURE * SIDE ** 2, tolerance: 0.02 },
    ];
  },
};
