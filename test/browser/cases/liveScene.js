import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, GRAVITY, stepAsync } from "../../support/scenes/world.js";

const TANK = { cellSize: 0.05, contain: true };

export default [
  {
    name: "liveLanding",
    title: "with late loads, a light box reaches the lid without a false bounce",
    async run(context) {
      const { scene, volume, system } = await createTankAsync(context, TANK);
      const { mesh } = addDynamicBody(volume, createBox(scene, 0.25, vec(0, -0.1, 0)), 0.4 * WATER);
      const heights = await withFrameLoopAsync(scene, 3, (loop) =>
        loop.renderUntilAsync(system, 1.2, FRAME, () => mesh.position.y),
      );
      const drops = heights.map((height, frame) => Math.max(...heights.slice(0, frame + 1)) - height);
      return [
        { label: "rebound over size", measured: Math.max(...drops) / 0.25, atMost: 0.02 },
        { label: "final height, m", measured: heights.at(-1), reference: 0.275, tolerance: 0.01 },
      ];
    },
  },
  {
    name: "liveMeddling",
    title: "between frames, a dynamic body may be put somewhere else every time, or disposed",
    async run(context) {
      const { scene, volume, system } = await createTankAsync(context, TANK);
      const { mesh, physics } = addDynamicBody(volume, createSphere(scene, 0.2), WATER);
      await system.stepAsync(FRAME);
      physics.disablePreStep = false;
      const times = await withFrameLoopAsync(scene, 2, async (loop) => {
        for (let frame = 0; frame < 30; frame++) {
          mesh.position.x = 0.2 * Math.sin(frame);
          await loop.renderAsync(FRAME);
        }
        const dragged = system.time;
        mesh.dispose();
        for (let frame = 0; frame < 6; frame++) await loop.renderAsync(FRAME);
        return [dragged, system.time - dragged];
      });
      const { code } = await errorOfAsync(() => system.stepAsync(1e15));
      return [
        { label: "time in 30 frames, s", measured: times[0], atLeast: 24 * FRAME },
        { label: "time in 6 more, s", measured: times[1], reference: 6 * FRAME, tolerance: 0.01 },
        { label: "a step without end", measured: code, equals: "INVALID_OPTION" },
      ];
    },
  },
  {
    name: "volumeAtOnce",
    title: "a body's displaced volume is known before its first step",
    async run(context) {
      const { scene, volume } = await createTankAsync(context, TANK);
      const mesh = createBox(scene, 0.1, vec(0, 0.4, 0));
      const body = volume.addBody(mesh);
      mesh.scaling.setAll(3);
      return [
        { label: "half of a box, m³", measured: body.displacedVolume, reference: 0.0135, tolerance: 0.01 },
      ];
    },
  },
  {
    name: "lightCylinder",
    title: "a nearly massless cylinder, 32 cells across, accelerates evenly as its added mass allows",
    source: "potential flow",
    async run(context) {
      const { scene, volume } = await createTankAsync(context, {
        size: vec(2, 2, 1),
        dimensions: 2,
        cellSize: 0.2 / 32,
        refine: { center: vec(0, 0, 0), size: vec(0.3, 0.3, 1), growth: 1.2 },
      });
      const { physics, mass } = addDynamicBody(volume, createSphere(scene, 0.2), 0.1 * WATER);
      const displaced = WATER * Math.PI * 0.1 ** 2;
      const speeds = await stepAsync(volume, 40, 5e-4, () => physics.getLinearVelocity().y);
      const accelerations = speeds.slice(10).map((speed, step) => (speed - speeds[step + 9]) / 5e-4);
      const reference = (GRAVITY * (displaced - mass)) / (displaced + mass);
      return [
        {
          label: "least acceleration, m/s²",
          measured: Math.min(...accelerations),
          reference,
          tolerance: 0.05,
        },
        {
          label: "greatest acceleration, m/s²",
          measured: Math.max(...accelerations),
          reference,
          tolerance: 0.05,
        },
      ];
    },
  },
];
