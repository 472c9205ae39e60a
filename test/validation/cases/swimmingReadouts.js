import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { createBox } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const stokesLayer = {
  name: "readoutsStokesLayer",
  title: "a wall that slides to and fro has the readouts of Stokes's layer, and bad options are refused",
  kind: "exact",
  setup:
    "2D periodic box; a slab slides along itself at 1 Hz, and its layers are 4.5 cells thick; third cycle",
  quick: true,
  async run(context) {
    const scene = createPlainScene(context);
    const [density, viscosity, reach, pace] = [1000, 1 / 16, 0.05, 2 * Math.PI];
    const fluid = { density, kinematicViscosity: viscosity };
    const volume = await createVolumeAsync(scene, {
      size: vec(2, 1, 1),
      cellSize: 1 / 32,
      dimensions: 2,
      boundaries: "periodic",
      fluid,
    });
    const wall = CreateGround("wall", { width: 1, height: 2 }, scene);
    wall.rotation.z = Math.PI / 2;
    const body = volume.addBody(wall);
    volume.system.onBeforeStepObservable.add(({ time }) => (wall.position.y = reach * Math.sin(pace * time)));
    const swimming = volume.recordSwimming(body, { frequency: 1 });
    await stepAsync(volume, 30, 1 / 40);
    const early = swimming.lastCycle;
    await stepAsync(volume, 90, 1 / 40);
    const { power, sideForce, amplitude } = swimming.lastCycle;

    // Each side drags a layer, and the sheet itself moves the fluid of the cell that it lies in.
    const stress = density * reach * pace * Math.sqrt(viscosity * pace);
    const inertia = density * reach * pace ** 2 * volume.cellSize.x;
    const messageOf = async (...given) =>
      (await errorOfAsync(() => volume.recordSwimming(...given)))?.message;
    return [
      { label: "no cycle before a whole period", measured: early === undefined, equals: true },
      near("power, W", power, (stress * reach * pace) / Math.SQRT2, 0.05),
      near(
        "side force, N",
        sideForce,
        Math.hypot(Math.SQRT2 * stress, Math.SQRT2 * stress + inertia) / Math.SQRT2,
        0.05,
      ),
      near("amplitude, m", amplitude, 2 * reach, 0.01),
      {
        label: "a mesh for a body",
        measured: await messageOf(createBox(scene, 1), { frequency: 1 }),
        matches: "swimmer.*addBody",
      },
      { label: "no frequency", measured: await messageOf(body, {}), matches: "frequency" },
      {
        label: "a zero for forward",
        measured: await messageOf(body, { frequency: 1, forward: vec(0, 0, 0) }),
        matches: "forward.*not zero",
      },
    ];
  },
};

const towedCylinder = {
  name: "readoutsTowed",
  title:
    "the readouts split a towed cylinder's drag into pressure and friction, and give the power that tows it",
  kind: "published",
  setup:
    "2D, Re 20, 24 cells across, in a refined following volume of 40 × 40 diameters; the thirtieth diameter of its way; coefficients",
  source: "Dennis & Chang 1970",
  missNote:
    "The split is by the direction of each marker's force. A marker acts on a layer of fluid, and the pressure gradient along that layer counts as friction. The sum is not affected.",
  pins: { "skin friction": { reference: 0.90998, tolerance: 0.005 } },
  async run(context) {
    const scene = createPlainScene(context);
    const mesh = CreateCylinder("cylinder", { diameter: 1, height: 2, tessellation: 96 }, scene);
    mesh.rotation.x = Math.PI / 2;
    const volume = await createVolumeAsync(scene, {
      size: vec(40, 40, 1),
      cellSize: 1 / 24,
      refine: { center: vec(0.25, 0, 0), size: vec(2.5, 2, 1) },
      dimensions: 2,
      fluid: { density: 2, kinematicViscosity: 1 / 20 },
      follow: mesh,
    });
    volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = -time));
    const swimming = volume.recordSwimming(volume.addBody(mesh), { frequency: 1 });
    await stepAsync(volume, 300, 0.1);
    const { speed, thrust, drag, netThrust, power, costOfTransport } = swimming.lastCycle;
    return [
      near("speed", speed, 1, 1e-4),
      near("whole drag", -netThrust, 2.045, 0.05),
      near("pressure drag", -thrust, 1.233, 0.1),
      near("skin friction", drag, 0.812, 0.1),
      near("power over drag and speed", power / -netThrust, 1, 0.02),
      near("cost of transport, J/(kg·m)", costOfTransport, -netThrust / (Math.PI / 2), 0.02),
    ];
  },
};

const softRibbon = {
  name: "readoutsSoft",
  title:
    "a soft swimmer's readouts agree with its own positions, and its power with the energy that the fluid gains",
  kind: "regression",
  setup:
    "2D periodic box, 64 cells a length, a ribbon with muscles in its first cycle; the fluid's grid also dissipates",
  async run(context) {
    const scene = createPlainScene(context);
    const fluid = { density: 1000, kinematicViscosity: 4e-4 };
    const volume = await createVolumeAsync(scene, {
      size: vec(2, 1.5, 1),
      cellSize: 1 / 64,
      dimensions: 2,
      boundaries: "periodic",
      fluid,
    });
    const curvature = ({ x }, time) => 3 * Math.min(1, 2 * time) * Math.sin(2 * Math.PI * (0.7 * x - time));
    const ribbon = volume.addSoftBody(CreateGround("ribbon", { width: 1, height: 1 }, scene), {
      density: 1000,
      thickness: 0.04,
      youngModulus: 1e6,
      bendingModulus: 100,
      damping: 0.02,
      muscles: [{ toward: vec(0, 1, 0), curvature }],
    });
    const swimming = volume.recordSwimming(ribbon, { frequency: 1 });
    const start = ribbon.centerOfMass;
    // The mesh's second vertex is a corner of its tail.
    const tails = await stepAsync(volume, 100, 0.01, async () =>
      Vector3.FromArray(await ribbon.getPositionsAsync(), 3),
    );
    const { speed, amplitude, power } = swimming.lastCycle;
    const travel = ribbon.centerOfMass.subtract(start);
    const sideways = tails.map((tail) => tail.cross(travel).z / travel.length());
    const { kineticEnergy } = await volume.getDiagnosticsAsync();
    return [
      near("speed, m/s", speed, travel.length(), 0.001),
      near("amplitude, m", amplitude, Math.max(...sideways) - Math.min(...sideways), 0.05),
      {
        label: "the fluid's energy over the work done",
        measured: kineticEnergy / power,
        atLeast: 0.3,
        atMost: 1,
      },
    ];
  },
};

export default [stokesLayer, towedCylinder, softRibbon];
