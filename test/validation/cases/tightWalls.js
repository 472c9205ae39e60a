import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, mean, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const BOX = { size: vec(4, 3, 1), dimensions: 2, cellSize: 1 / 12, fluid: fluidAt(50) };

/** The mean slip on a cylinder that is shaken to and fro. */
async function slipAsync(context, forcing) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, { ...BOX, forcing });
  const mesh = createSphere(scene, 1);
  volume.addBody(mesh);
  volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = 0.25 * (1 - Math.cos(4 * time))));
  const slips = await stepAsync(volume, 20, 0.05, async () => (await volume.getDiagnosticsAsync()).slip);
  return mean(slips.slice(10));
}

function createCap(scene) {
  const cap = CreatePlane("cap", { width: 2, height: 3 }, scene);
  cap.rotation.y = Math.PI / 2;
  return cap;
}

export default [
  {
    name: "slipTolerance",
    quick: true,
    title: "repeating the forcing and the projection brings the slip under a tolerance",
    kind: "regression",
    async run(context) {
      const plain = await slipAsync(context, {});
      const tolerance = plain / 2.5;
      return [
        {
          label: "slip, m/s",
          measured: await slipAsync(context, { tolerance }),
          atLeast: tolerance / 3,
          atMost: tolerance,
        },
      ];
    },
  },
  {
    name: "portFlowRate",
    title: "a port drives its flow rate round a periodic channel, either way, until it is disposed",
    kind: "regression",
    async run(context) {
      const scene = createPlainScene(context);
      const volume = await createVolumeAsync(scene, {
        ...BOX,
        boundaries: { xMin: "periodic", xMax: "periodic" },
      });
      const port = volume.addPort(createCap(scene), { flowRate: 2, direction: vec(1, 0, 0) });
      const measureAsync = async () => {
        await stepAsync(volume, 100, 0.03);
        return volume.getFlowRateAsync({ center: vec(1, 0, 0), normal: vec(1, 0, 0) });
      };
      const rows = [{ label: "flow, m³/s", measured: await measureAsync(), reference: 2, tolerance: 0.02 }];
      port.flowRate = -1;
      rows.push({ label: "reversed, m³/s", measured: await measureAsync(), reference: -1, tolerance: 0.02 });
      port.dispose();
      rows.push({ label: "coasting, m³/s", measured: await measureAsync(), atLeast: -0.95, atMost: -0.5 });
      const { code } = await errorOfAsync(() =>
        volume.addPort(createCap(scene), { flowRate: 1, direction: vec(0, 0, 0) }),
      );
      return [...rows, { label: "no direction", measured: code, equals: "INVALID_OPTION" }];
    },
  },
];
