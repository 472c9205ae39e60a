import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import { createPondAsync, POND, SWIMMERS } from "../../support/scenes/softSwimmers.js";
import { largestGap } from "../../support/scenes/softTunnel.js";
import { collect, createPlainScene, stepAsync } from "../../support/scenes/world.js";

const DT = 1 / 50;
const COARSE = { cellSize: 0.1 };
const LIMP = { youngModulus: 1e5 };

/** A swimmer, and above it a sheet that is clamped to a node, with a second sheet sewn to its end. */
function populate(scene, volume, between = () => undefined) {
  const root = new TransformNode("root", scene);
  const sheet = (from) => createSheet(scene, 4, 1, (s, t) => vec(from + 0.4 * s, 0.45, t - 0.5));
  const material = { density: 1000, thickness: 0.04, ...LIMP, elementSize: 0.1 };
  const swimmer = SWIMMERS.solid(volume, scene, { ...LIMP, elementSize: 0.08 });
  const fin = volume.addSoftBody(sheet(-0.4), {
    ...material,
    attachments: [{ to: root, where: ({ x }) => x < -0.39, clamp: true }],
  });
  between();
  const tail = volume.addSoftBody(sheet(0), {
    ...material,
    attachments: [{ to: fin, where: ({ x }) => x < 0.01 }],
    muscles: [{ contraction: ({ x }, time) => -Math.min(2 * time, 2 * x, 0.7) }],
  });
  volume.system.onBeforeStepObservable.add(({ time }) => (root.position.y = 0.2 * time ** 2));
  return [swimmer, fin, tail];
}

const positionsOfAsync = async (bodies) =>
  (await Promise.all(bodies.map((body) => body.getPositionsAsync()))).flatMap((positions) => [...positions]);

/** A periodic box holds the same flow wherever it lies, so nothing should tell that it has moved. */
async function shakenAsync(context, reach) {
  const { scene, volume } = await createPondAsync(context, COARSE);
  let moves = 0;
  const move = () => (volume.center = vec(Math.sin(++moves), Math.cos(2 * moves), 0).scale(reach));
  const bodies = populate(scene, volume, move);
  const rest = await positionsOfAsync(bodies);
  // In the first steps the stroke has hardly begun, and the torque is the rounding of the shape at rest.
  await stepAsync(volume, 3, DT, move);
  const torques = await stepAsync(volume, 17, DT, () => {
    move();
    return bodies[0].torque.z;
  });
  const late = await withFrameLoopAsync(scene, 2, async (loop) => {
    const records = [];
    for (let frame = 0; frame < 8; frame++) {
      await loop.renderAsync(DT / 2);
      move();
      records.push({ centre: bodies[0].centerOfMass, torque: bodies[0].torque.z });
    }
    return records;
  });
  return { rest, torques, late, positions: await positionsOfAsync(bodies) };
}

async function shiftRowsAsync(context) {
  const [still, shaken] = [await shakenAsync(context, 0), await shakenAsync(context, 0.3)];
  const lateGap = (read) => largestGap(shaken.late.map(read), still.late.map(read));
  return [
    { label: "gap at rest, m", measured: largestGap(shaken.rest, still.rest), atMost: 1e-6 },
    {
      label: "gap at the end, over the move",
      measured: largestGap(shaken.positions, still.positions) / largestGap(still.positions, still.rest),
      atMost: 1e-3,
    },
    {
      label: "error of the torque, over its peak",
      measured: largestGap(shaken.torques, still.torques) / peak(still.torques),
      atMost: 0.01,
    },
    {
      label: "gap of the centre of mass, with late reports, m",
      measured: lateGap(({ centre }) => centre.x + centre.y),
      atMost: 1e-4,
    },
    {
      label: "error of the torque, with late reports",
      measured: lateGap(({ torque }) => torque) / peak(still.late.map(({ torque }) => torque)),
      atMost: 0.01,
    },
  ];
}

async function lostDeviceRowsAsync(context) {
  const { engine } = context;
  const scene = createPlainScene(context);
  const flow = vec(4, 0, 0);
  const options = { ...POND, ...COARSE, boundaries: undefined, flow };
  const volume = await FluidVolume.CreateAsync("stream", options, scene);
  const errors = collect(volume.system.onErrorObservable);
  const block = volume.addSoftSolid(createBox(scene, 0.4), { density: 1000, youngModulus: 1e4 });
  volume.follow = block;
  await volume.system.stepAsync(2);
  const before = block.centerOfMass;
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  await volume.getDiagnosticsAsync();
  const [corner] = await block.getPositionsAsync();
  await volume.system.stepAsync(0.5);
  return [
    { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "DEVICE_LOST" },
    { label: "distance gone before the loss, m", measured: before.x, atLeast: 5 },
    {
      label: "from its last centre to its side after the loss, m",
      measured: Math.abs(corner - before.x),
      reference: 0.2,
      tolerance: 1e-3,
    },
    { label: "distance gone since, m", measured: block.centerOfMass.x - before.x, atLeast: 1, atMost: 2.1 },
    {
      label: "distance from the box's centre, over half its length",
      measured: Math.abs(block.centerOfMass.x - volume.center.x) / (POND.size.x / 2),
      atMost: 0.8,
    },
  ];
}

async function resetRowsAsync(context) {
  const { scene, volume } = await createPondAsync(context, COARSE);
  const bodies = populate(scene, volume);
  const episodeAsync = async () => {
    const rest = await positionsOfAsync(bodies);
    const loads = [bodies[0].force.x, ...(await stepAsync(volume, 25, DT, () => bodies[0].force.x))];
    volume.center = vec(0.3, 0.2, 0);
    await stepAsync(volume, 2, DT);
    return {
      rest,
      loads,
      positions: await positionsOfAsync(bodies),
      stretch: bodies[2].part.bound.layout.stretch,
    };
  };
  const first = await episodeAsync();
  await volume.system.resetAsync();
  const second = await episodeAsync();
  return [
    { label: "stretch that markers were laid again for", measured: first.stretch, atLeast: 1.1 },
    ...["rest", "loads", "positions"].map((key) => ({
      label: `gap in the ${key}`,
      measured: largestGap(second[key], first[key]),
      equals: 0,
    })),
  ];
}

export default [
  {
    name: "softMovedBox",
    title: "soft bodies, their anchors, seams and loads stay in the world while their box moves",
    run: shiftRowsAsync,
  },
  {
    name: "softMovedLostDevice",
    title: "after a lost device, a soft body that has gone far starts again where it was",
    ownEngine: true,
    run: lostDeviceRowsAsync,
  },
  {
    name: "softMovedReset",
    title: "after a reset, soft bodies repeat their first episode bit for bit",
    run: resetRowsAsync,
  },
];
