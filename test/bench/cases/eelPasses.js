import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { createEelRobotAsync } from "../../support/scenes/games.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { FRAME } from "../../support/scenes/world.js";

export default {
  title: "the compute passes that 1/60 s of the eel robot takes, with readbacks two frames late",
  async run(context) {
    const { scene, volume } = await createEelRobotAsync(context);
    const { system } = volume;
    const { beginComputePass } = GPUCommandEncoder.prototype;
    let passes = 0;
    function counted(...parameters) {
      passes++;
      return beginComputePass.apply(this, parameters);
    }
    const seconds = await withFrameLoopAsync(scene, 2, async (loop) => {
      await loop.renderUntilAsync(system, 1, FRAME);
      const start = system.time;
      const renderAsync = () => loop.renderUntilAsync(system, 2, FRAME);
      await withPatchAsync(GPUCommandEncoder.prototype, "beginComputePass", counted, renderAsync);
      return system.time - start;
    });
    return [{ label: "passes", measured: (passes * FRAME) / seconds, atMost: 50 }];
  },
};
