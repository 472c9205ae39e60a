// The kernels that only hardware takes, in a whole volume.
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { asDeviceAsync } from "../../support/scenes/device.js";
import { relativeGap, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { collect, createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

/** A body with points for several workgroups and a small one, both turning. */
async function loadsAsync(context) {
  const scene = createPlainScene(context);
  const options = { size: vec(2.4, 1.6, 1.6), cellSize: 0.1, flow: vec(1, 0, 0), fluid: fluidAt(20) };
  const volume = await createVolumeAsync(scene, options);
  // The sphere blocks a third of the stream.
  collect(volume.system.onWarningObservable);
  const meshes = [createBox(scene, 0.3, vec(0.7, 0.2, 0)), createSphere(scene, 1, vec(-0.3, -0.1, 0.1))];
  const bodies = meshes.map((mesh) => volume.addBody(mesh));
  await stepAsync(volume, 3, 0.02, () => meshes.forEach((mesh) => (mesh.rotation.z += 0.02)));
  const loads = bodies.flatMap(({ force, torque }) => [force.clone(), torque.clone()]);
  scene.dispose();
  return loads;
}

export default {
  title: "hardware's kernels give the loads of a software device's, and the same bits in every run",
  async run(context) {
    const runAsync = (isHardware) => asDeviceAsync(context.engine, isHardware, () => loadsAsync(context));
    const [narrow, wide, again] = [await runAsync(false), await runAsync(true), await runAsync(true)];
    const numbersOf = (loads) => loads.flatMap((load) => load.asArray());
    return [
      ...["force on the box", "torque on the box", "force on the sphere", "torque on the sphere"].map(
        (label, at) => ({
          label: `gap in the ${label}`,
          measured: relativeGap(wide[at], narrow[at]),
          atMost: 5e-5,
        }),
      ),
      { label: "a second run", measured: numbersOf(again), equals: numbersOf(wide) },
    ];
  },
};
