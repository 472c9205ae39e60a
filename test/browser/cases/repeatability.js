import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { pointsAlong, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { stepAsync } from "../../support/scenes/world.js";

async function outcomeAsync(context) {
  const { scene, volume } = await createTankAsync(context, { contain: true });
  const bodies = [
    addDynamicBody(volume, createSphere(scene, 0.2, vec(0.03, -0.2, 0)), 0.4 * WATER),
    addDynamicBody(volume, createBox(scene, 0.2, vec(-0.05, 0.15, 0.02)), 3 * WATER),
  ];
  await stepAsync(volume, 24);
  const samples = await volume.sampleAsync(pointsAlong(vec(-0.3, -0.3, -0.1), vec(0.3, 0.3, 0.1), 8));
  return {
    poses: bodies.flatMap(({ mesh }) => [...mesh.position.asArray(), ...mesh.rotationQuaternion.asArray()]),
    loads: bodies.flatMap(({ body }) => [...body.force.asArray(), ...body.torque.asArray()]),
    flow: samples.flatMap(({ velocity, pressure }) => [...velocity.asArray(), pressure]),
  };
}

export default {
  title: "two runs of colliding bodies agree bit for bit",
  async run(context) {
    const first = await outcomeAsync(context);
    const second = await outcomeAsync(context);
    return [
      ...Object.keys(first).map((label) => ({ label, measured: second[label], equals: first[label] })),
      { label: "the fluid moved", measured: first.flow.every((value) => value !== 0), equals: true },
    ];
  },
};
