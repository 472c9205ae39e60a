import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

const SIZE = 0.2;

export default {
  title: "neutral bodies in still water stay where they are for 10 s",
  kind: "exact",
  async run(context) {
    const { scene, volume } = await createTankAsync(context, { size: vec(0.96, 0.56, 0.56) });
    const meshes = [
      createSphere(scene, SIZE, vec(-0.23, 0.013, 0.007)),
      createBox(scene, SIZE, vec(0.21, -0.017, 0)),
    ];
    meshes[1].rotationQuaternion = Quaternion.FromEulerAngles(0.3, 0.5, 0.7);
    const starts = meshes.map(({ position }) => position.clone());
    for (const mesh of meshes) addDynamicBody(volume, mesh, WATER);
    const drifts = await stepAsync(volume, 600, FRAME, () =>
      meshes.map(({ position }, index) => Vector3.Distance(position, starts[index]) / SIZE),
    );
    return meshes.map(({ name }, index) => ({
      label: `drift of the ${name} over its size`,
      measured: peak(drifts.map((drift) => drift[index])),
      // Havok's mass has single precision, so a body is neutral only to one part in ten million.
      atMost: 2e-4,
    }));
  },
};
