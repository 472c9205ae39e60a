import { vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

export default {
  title: "a trivial step with no render loop waits little for its readback",
  async run(context) {
    const volume = await createVolumeAsync(createPlainScene(context), {
      size: vec(1, 1, 1),
      resolution: 8,
      dimensions: 2,
    });
    await stepAsync(volume, 5);
    const start = performance.now();
    await stepAsync(volume, 40);
    return [{ label: "a step, ms", measured: (performance.now() - start) / 40, atMost: 30 }];
  },
};
