import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { addDynamicBody, createBox } from "../../support/scenes/bodies.js";
import { relativeGap, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { stepAsync } from "../../support/scenes/world.js";

async function sinkAsync(context, rightHanded) {
  const { scene, volume } = await createTankAsync(context, { rightHanded });
  const mesh = createBox(scene, vec(0.36, 0.1, 0.24));
  mesh.rotationQuaternion = Quaternion.FromEulerAngles(0.3, 0.2, 0.5);
  const { physics, body } = addDynamicBody(volume, mesh, 2 * WATER);
  await stepAsync(volume, 18);
  return {
    position: mesh.position,
    spin: physics.getAngularVelocity(),
    force: body.force,
    torque: body.torque,
  };
}

export default {
  title: "a tilted slab sinks and turns alike in left- and right-handed scenes",
  async run(context) {
    const left = await sinkAsync(context, false);
    const right = await sinkAsync(context, true);
    return [
      ...Object.keys(left).map((key) => ({
        label: `gap in ${key}`,
        measured: relativeGap(right[key], left[key]),
        atMost: 0.01,
      })),
      { label: "it turns towards broadside: spin about z, rad/s", measured: left.spin.z, atMost: -0.01 },
    ];
  },
};
