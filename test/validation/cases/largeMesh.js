import { createSphere } from "../../support/scenes/bodies.js";
import { createSmallTunnelAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene } from "../../support/scenes/world.js";

/** The time from `addBody` to the end of a first step, and the longest that timers had to wait, in s. */
async function bindAsync(volume, mesh) {
  const start = performance.now();
  let lastTick = start;
  let longestFreeze = 0;
  const tick = () => {
    longestFreeze = Math.max(longestFreeze, performance.now() - lastTick);
    lastTick = performance.now();
  };
  const timer = setInterval(tick, 1);
  const body = volume.addBody(mesh);
  await volume.system.stepAsync(1e-3).finally(() => clearInterval(timer));
  tick();
  const { displacedVolume } = body;
  body.dispose();
  return { seconds: (lastTick - start) / 1000, longestFreeze: longestFreeze / 1000, displacedVolume };
}

export default {
  title: "half a million triangles bind in seconds, without freezing the page",
  kind: "regression",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createSmallTunnelAsync(scene);
    const sphereOf = (triangles) =>
      createSphere(scene, 1, undefined, { segments: Math.round(Math.sqrt(triangles) / 2) });
    await bindAsync(volume, sphereOf(5000));
    const small = await bindAsync(volume, sphereOf(50_000));
    const large = await bindAsync(volume, sphereOf(500_000));
    return [
      { label: "time for 500,000 triangles, s", measured: large.seconds, atMost: 5 },
      { label: "longest freeze, s", measured: large.longestFreeze, atMost: 0.25 },
      { label: "time over that for 50,000", measured: large.seconds / small.seconds, atMost: 15 },
      {
        label: "displaced volume, m³",
        measured: large.displacedVolume,
        reference: Math.PI / 6,
        tolerance: 0.01,
      },
    ];
  },
};
