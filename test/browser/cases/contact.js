import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

export default [
  {
    name: "contactStack",
    title: "bodies rest on the floor, on each other and under the lid, and the water stays calm",
    async run(context) {
      const { scene, volume } = await createTankAsync(context, { contain: true });
      const setUps = [
        { place: vec(-0.15, -0.3, 0), ratio: 3 },
        { place: vec(-0.13, -0.1, 0), ratio: 1.5 },
        { place: vec(0.2, 0.3, 0), ratio: 0.2 },
      ];
      const bodies = setUps.map(({ place, ratio }) =>
        addDynamicBody(volume, createBox(scene, 0.2, place), ratio * WATER),
      );
      const speeds = await stepAsync(volume, 90, FRAME, () => maxSpeedAsync(volume));
      const shifts = bodies.map(({ mesh }, index) => mesh.position.subtract(setUps[index].place).length());
      return [
        { label: "largest shift, m", measured: peak(shifts), atMost: 4e-3 },
        {
          label: "speed of the water in the last 0.5 s, m/s",
          measured: peak(speeds.slice(-30)),
          atMost: 0.02,
        },
      ];
    },
  },
  {
    name: "contactOverlap",
    title: "scripted bodies pass through each other without a spike",
    async run(context) {
      const { scene, volume, system } = await createTankAsync(context);
      const speed = 0.5;
      for (const side of [-1, 1]) {
        const mesh = createSphere(scene, 0.2, vec(0.2 * side, 0, 0));
        volume.addBody(mesh);
        system.onBeforeStepObservable.add(({ dt }) => (mesh.position.x -= side * speed * dt));
      }
      const speeds = await stepAsync(volume, 48, FRAME, () => maxSpeedAsync(volume));
      return [
        { label: "peak speed over the bodies'", measured: peak(speeds) / speed, atLeast: 0.5, atMost: 4 },
      ];
    },
  },
];
