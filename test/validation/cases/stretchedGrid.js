import { createSphere } from "../../support/scenes/bodies.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const stirred = ({ x, y, z }) => vec(Math.sin(3 * y + x), Math.cos(2 * z - x), Math.sin(4 * x * y));

/** Taylor–Green vortices between slip walls, of unit speed at the start. */
const vortices = ({ x, y }, decay = 1) =>
  vec(Math.sin(x) * Math.cos(y), -Math.cos(x) * Math.sin(y), 0).scale(decay);

async function vortexErrorAsync(context, cells, growth) {
  const viscosity = 0.05;
  const volume = await createVolumeAsync(createPlainScene(context), {
    size: vec(Math.PI, Math.PI, 1),
    center: vec(Math.PI / 2, Math.PI / 2, 0),
    dimensions: 2,
    cellSize: Math.PI / cells,
    refine: { center: vec(1.2, 1.9, 0), size: vec(Math.PI / 4, Math.PI / 4, 1), growth },
    fluid: { density: 1, kinematicViscosity: viscosity },
    boundaries: "slip",
    initialVelocity: (position) => vortices(position),
  });
  await volume.system.stepAsync(1);
  const points = range(400).map((index) =>
    vec(0.1 + 0.153 * (index % 20), 0.1 + 0.153 * Math.floor(index / 20), 0),
  );
  const velocities = await velocitiesAtAsync(volume, points);
  const errors = velocities.map((velocity, index) =>
    velocity.subtract(vortices(points[index], Math.exp(-2 * viscosity))),
  );
  return Math.hypot(...errors.map((error) => error.length())) / 20;
}

async function dragAsync(context, refine) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(8, 6, 1),
    center: vec(1, 0, 0),
    dimensions: 2,
    cellSize: 1 / 10,
    fluid: fluidAt(20),
    flow: vec(1, 0, 0),
    refine,
  });
  const body = volume.addBody(createSphere(scene, 1));
  await volume.system.stepAsync(5);
  await volume.system.stepAsync(0.5);
  return { drag: body.force.x, cells: volume.cells.x * volume.cells.y, finest: volume.cellSize.x };
}

export default [
  {
    name: "stretchedDivergence",
    quick: true,
    title: "the pressure solve stays direct on stretched axes and with pressure faces",
    kind: "exact",
    async run(context) {
      const open = { type: "pressure", pressure: 0 };
      const refine = { center: vec(0.2, -0.1, 0.45), size: vec(0.3, 0.3, 0.3), growth: 1.2 };
      const setUps = {
        "stretched, closed": { refine },
        "stretched tunnel, periodic z": {
          refine,
          flow: vec(1, 0.3, 0),
          boundaries: { zMin: "periodic", zMax: "periodic" },
        },
        "stretched, open at xMin and zMax": { refine, boundaries: { xMin: open, zMax: open } },
        "periodic x, open at yMin": {
          cellSize: 0.1,
          boundaries: { xMin: "periodic", xMax: "periodic", yMin: open },
        },
      };
      const rows = [];
      for (const [label, options] of Object.entries(setUps)) {
        const scene = createPlainScene(context);
        const settings = {
          size: vec(2, 1.5, 1.3),
          cellSize: 0.05,
          fluid: fluidAt(100),
          initialVelocity: stirred,
        };
        const volume = await createVolumeAsync(scene, { ...settings, ...options });
        await volume.system.stepAsync(0.05);
        rows.push({ label, measured: (await volume.getDiagnosticsAsync()).divergence, atMost: 2e-6 });
        scene.dispose();
      }
      return rows;
    },
  },
  {
    name: "stretchedOrder",
    title: "vortices on a stretched grid converge at second order",
    kind: "exact",
    source: "Taylor & Green 1937",
    async run(context) {
      const errors = [
        await vortexErrorAsync(context, 48, 1.1),
        await vortexErrorAsync(context, 96, Math.sqrt(1.1)),
      ];
      return [
        { label: "order", measured: Math.log2(errors[0] / errors[1]), atLeast: 1.7 },
        { label: "error, m/s", measured: peak(errors), atMost: 0.01 },
      ];
    },
  },
  {
    name: "stretchedDrag",
    title: "a stretched grid gives a cylinder the even grid's drag, with under half the cells",
    kind: "regression",
    async run(context) {
      const even = await dragAsync(context);
      const stretched = await dragAsync(context, { center: vec(0.2, 0, 0), size: vec(2, 1.6, 1) });
      return [
        { label: "drag, N", measured: stretched.drag, reference: even.drag, tolerance: 0.01 },
        { label: "finest cell, m", measured: stretched.finest, reference: 0.1, tolerance: 1e-9 },
        { label: "share of the cells", measured: stretched.cells / even.cells, atMost: 0.5 },
      ];
    },
  },
];
