// Scenes at the edges of what the method holds.
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { Fluids } from "babylon-immersed-fluid";
import { Windkessel } from "babylon-immersed-fluid/tissue";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, peak, vec } from "../../support/scenes/measures.js";
import { define } from "../../support/scenes/savedScenes.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { GRAVITY, stepAsync } from "../../support/scenes/world.js";

async function restOnFloorAsync(context) {
  const volume = await define({ size: vec(1, 1, 0.5) }, GRAVITY, (own, scene) => {
    const mesh = createSphere(scene, 0.35, vec(0, -0.3, 0), { segments: 8 });
    own.addSoftBody(mesh, { density: 2000, youngModulus: 1e5, thickness: 0.01, damping: 0.01 });
  })(context);
  await stepAsync(volume, 100, 0.2);
  const lowest = Math.min(...(await pointsOfAsync(volume.bodies[0])).map(({ y }) => y));
  return [
    {
      label: "height of its lowest point over the floor, cells",
      measured: 24 * (lowest + 0.5),
      atLeast: -0.05,
      atMost: 0.2,
    },
  ];
}

async function towStreamerAsync(context) {
  let bob;
  const fluid = { density: 1000, kinematicViscosity: 0.005 };
  const volume = await define({ size: vec(2, 1.5, 0.5), cellSize: 1 / 16, fluid }, 0, (own, scene) => {
    bob = addDynamicBody(own, createSphere(scene, 0.3, vec(0.3, 0.25, 0), { segments: 8 }), 3750);
    bob.physics.setLinearVelocity(vec(3, 0, 0));
    const mesh = CreateGround("streamer", { width: 0.5, height: 0.4, subdivisions: 6 }, scene);
    mesh.position.set(-0.05, 0.02, 0);
    const attachments = [{ to: bob.mesh, where: ({ x }) => x > 0.19 }];
    own.addSoftBody(mesh, {
      density: 1500,
      thickness: 0.02,
      youngModulus: 5e4,
      loads: "stresses",
      attachments,
    });
  })(context);
  const energies = await stepAsync(volume, 10, 0.04, async () => {
    const { kineticEnergy } = await volume.getDiagnosticsAsync();
    return kineticEnergy + (bob.mass * bob.physics.getLinearVelocity().lengthSquared()) / 2;
  });
  return [
    {
      label: "most energy later, over that after the first step",
      measured: peak(energies.slice(1)) / energies[0],
      atMost: 1,
    },
  ];
}

async function addTooLargeAsync(context) {
  const volume = await define(
    { size: vec(1, 1, 1), dimensions: 3, cellSize: 1 / 16 },
    0,
    () => undefined,
  )(context);
  const error = await errorOfAsync(() =>
    volume.addSoftSolid(createSphere(volume.scene, 500, undefined, { segments: 8 }), { preset: "rubber" }),
  );
  return [
    { label: "error", measured: `${error?.code} ${error?.message}`, matches: "^MESH_TOO_LARGE .*markers" },
  ];
}

async function openPortAsync(context, options, steps) {
  let port, store;
  const volume = await define(
    { size: vec(0.06, 0.06, 0.02), cellSize: 0.06 / 16, fluid: Fluids.Blood },
    0,
    (own, scene) => {
      port = own.addPort(CreateGround("cap", { width: 0.02, height: 0.04 }, scene), {
        flowRate: 0,
        direction: vec(0, 1, 0),
      });
      store = new Windkessel(port, { ...options, pressure: 13000 });
    },
  )(context);
  const flows = await stepAsync(volume, steps, 5e-4, () => port.flowRate);
  return {
    flow: port.flowRate,
    fall: 13000 - store.pressure,
    drained: flows.reduce((sum, flow) => sum - 5e-4 * flow, 0),
  };
}

export default [
  { name: "limitFloor", title: "a closed shell that rests on a wall stays out of it", run: restOnFloorAsync },
  {
    name: "limitStresses",
    title: "loads from the stresses make no energy in a closed box",
    run: towStreamerAsync,
  },
  {
    name: "limitMarkers",
    title: "a soft body at a thousand times its size is refused",
    run: addTooLargeAsync,
  },
  {
    name: "limitImpedance",
    title: "a Windkessel with next to no impedance reads the flow of one with a small one",
    async run(context) {
      const [low, small] = [
        await openPortAsync(context, { impedance: 1e-3 }, 4),
        await openPortAsync(context, { impedance: 2e4 }, 4),
      ];
      const { fall, drained } = await openPortAsync(context, { impedance: 1e-3, compliance: 1e-8 }, 30);
      return [
        { label: "flow rate, m³/s", measured: low.flow, reference: small.flow, tolerance: 0.01 },
        {
          label: "fall of a store's pressure, Pa",
          measured: fall,
          reference: drained / 1e-8,
          tolerance: 0.05,
        },
      ];
    },
  },
];
