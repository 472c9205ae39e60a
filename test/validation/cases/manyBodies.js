import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const SPACING = 0.16;

export default {
  title: "200 bodies in one volume each rise or sink by their own density",
  kind: "regression",
  async run(context) {
    const { scene, volume } = await createTankAsync(context, {
      size: vec(1.6, 0.8, 1.6),
      cellSize: 0.025,
      contain: true,
    });
    const bodies = range(200).map((index) => {
      const sinks = index < 100;
      const position = vec((index % 10) - 4.5, sinks ? -0.5 : 0.5, (Math.floor(index / 10) % 10) - 4.5).scale(
        SPACING,
      );
      const mesh = createSphere(scene, 0.1, position, { segments: 8 });
      return { sinks, ...addDynamicBody(volume, mesh, (sinks ? 2 : 0.5) * WATER) };
    });
    const speeds = await stepAsync(volume, 66, FRAME, () => maxSpeedAsync(volume));
    const arrived = bodies.filter(
      ({ mesh, sinks }) => Math.abs(mesh.position.y - (sinks ? -0.35 : 0.35)) < 0.05,
    );
    return [
      { label: "bodies at the floor or the lid", measured: arrived.length, equals: 200 },
      { label: "peak speed of the water, m/s", measured: peak(speeds), atMost: 5 },
    ];
  },
};
