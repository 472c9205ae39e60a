// The forcing sums over blocks of cells and over workgroups of markers. Where their borders fall must not matter.
import { createSphere } from "../../support/scenes/bodies.js";
import { peak, range, relativeGap, vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

/** The force on a ball in a stream, in a box of 1 m cells that is periodic across it. */
async function forceAsync(context, size, diameter, centre, bystanders = 0) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size,
    cellSize: 1,
    fluid: { density: 1, kinematicViscosity: 0.2 },
    flow: vec(1, 0, 0),
    boundaries: { yMin: "periodic", yMax: "periodic", zMin: "periodic", zMax: "periodic" },
  });
  range(bystanders).forEach((index) => volume.addBody(createSphere(scene, 3, vec(size.x + 5 * index, 0, 0))));
  const ball = volume.addBody(createSphere(scene, diameter, centre));
  await stepAsync(volume, 2, 0.25);
  const force = ball.force.clone();
  scene.dispose();
  return force;
}

export default [
  {
    name: "forcingBlocks",
    title: "a ball feels the same force wherever it lies in a periodic box that is not of whole blocks",
    async run(context) {
      const forces = [];
      for (const cells of range(9)) {
        forces.push(await forceAsync(context, vec(16, 9, 10), 4, vec(-2, cells - 4.3, cells - 3.9)));
      }
      const gaps = forces.map((force) => relativeGap(force, forces[0]));
      return [
        { label: "force, N", measured: forces[0].x, atLeast: 1 },
        { label: "largest gap in the force", measured: peak(gaps), atMost: 1e-4 },
      ];
    },
  },
  {
    name: "forcingWorkgroups",
    title: "a ball of over 64 workgroups of markers feels the same force after other bodies in the table",
    async run(context) {
      const [size, centre] = [vec(40, 32, 32), vec(0, 0.1, 0.2)];
      const alone = await forceAsync(context, size, 28, centre);
      const last = await forceAsync(context, size, 28, centre, 3);
      return [
        { label: "force, N", measured: alone.x, atLeast: 1 },
        { label: "gap in the force", measured: relativeGap(last, alone), atMost: 1e-5 },
      ];
    },
  },
];
