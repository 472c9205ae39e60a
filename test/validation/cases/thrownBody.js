import { Fluids } from "babylon-immersed-fluid";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { createTankAsync } from "../../support/scenes/tank.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

const THROW = vec(0.4, 0.2, -0.1);

export default {
  title: "a body thrown in a periodic box and the fluid keep their momentum between them",
  kind: "exact",
  quick: true,
  async run(context) {
    const fluid = Fluids.OliveOil;
    const { scene, volume } = await createTankAsync(context, {
      gravity: 0,
      cellSize: 0.025,
      fluid,
      boundaries: "periodic",
    });
    const sphere = createSphere(scene, 0.2, vec(-0.15, -0.05, 0));
    const { physics, mass } = addDynamicBody(volume, sphere, 2 * fluid.density);
    physics.setLinearVelocity(THROW);
    const thrown = THROW.scale(mass);
    const records = await stepAsync(volume, 90, FRAME, async () => {
      const { momentum } = await volume.getDiagnosticsAsync();
      const total = momentum.add(physics.getLinearVelocity().scale(mass));
      return { error: relativeGap(total, thrown), fluidShare: momentum.length() / thrown.length() };
    });
    return [
      {
        label: "largest error of the momentum",
        measured: peak(records.map(({ error }) => error)),
        atMost: 0.01,
      },
      { label: "error at the end", measured: records.at(-1).error, atMost: 0.01 },
      { label: "share that the fluid took", measured: records.at(-1).fluidShare, atLeast: 0.1, atMost: 1 },
    ];
  },
};
