import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { peak, pointsAlong, relativeGap, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const FLOW = vec(0.01, 0, 0);

export default {
  title: "a neutral body carried by a slow stream keeps pace and leaves it undisturbed",
  kind: "exact",
  async run(context) {
    const { scene, volume } = await createTankAsync(context, { size: vec(0.8, 0.56, 0.56), flow: FLOW });
    const { mesh, physics } = addDynamicBody(volume, createSphere(scene, 0.2), WATER);
    physics.setLinearVelocity(FLOW);
    const gaps = await stepAsync(volume, 360, FRAME, () => relativeGap(physics.getLinearVelocity(), FLOW));
    const points = [0, 0.08, 0.14].flatMap((y) => pointsAlong(vec(-0.3, y, 0), vec(0.3, y, 0), 31));
    const disturbances = (await velocitiesAtAsync(volume, points)).map((velocity) =>
      relativeGap(velocity, FLOW),
    );
    return [
      {
        label: "travel, m",
        measured: mesh.position.x,
        reference: FLOW.x * volume.system.time,
        tolerance: 0.02,
      },
      { label: "largest lag over the stream's speed", measured: peak(gaps), atMost: 2e-3 },
      { label: "largest disturbance over the stream's speed", measured: peak(disturbances), atMost: 2e-3 },
    ];
  },
};
