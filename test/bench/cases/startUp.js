import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { createHavokScene, createVolumeAsync, FRAME } from "../../support/scenes/world.js";

export default {
  title:
    "the time from CreateAsync to the end of the first step, for a ball in a pool with an automatic grid",
  ownEngine: true,
  async run(context) {
    const scene = createHavokScene(context);
    const start = performance.now();
    const volume = await createVolumeAsync(scene, { size: vec(2, 3, 2) });
    const created = performance.now();
    addDynamicBody(volume, createSphere(scene, 0.6), 500);
    await volume.system.stepAsync(FRAME);
    return [
      { label: "CreateAsync, s", measured: (created - start) / 1000 },
      { label: "to the end of the first step, s", measured: (performance.now() - start) / 1000, atMost: 2 },
    ];
  },
};
