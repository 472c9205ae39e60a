import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { addDynamicBody, addPhysics, createBox, createSphere } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { errorOfAsync, peak, pointsAlong, range, relativeGap, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  collect,
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const CELL = 1 / 16;

/** A vortex of no net circulation at the origin, which is fastest, at 1 m/s, 0.25 m from it. */
const vortex = ({ x, y }) => vec(-y, x, 0).scale(4 * Math.exp((1 - 16 * (x * x + y * y)) / 2));

const createPlaneAsync = (scene, options) =>
  createVolumeAsync(scene, {
    size: vec(4, 4, 1),
    cellSize: CELL,
    dimensions: 2,
    fluid: fluidAt(200),
    ...options,
  });

/** The flow through the vortex after 1 s, in which the box has moved by `move` at each of ten steps. */
async function vortexAfterAsync(context, move, options) {
  const stream = options.flow ?? vec(0, 0, 0);
  const volume = await createPlaneAsync(createPlainScene(context), {
    initialVelocity: (position) => vortex(position).add(stream),
    ...options,
  });
  await stepAsync(volume, 10, 0.1, () => (volume.center = volume.center.add(move)));
  const samples = await volume.sampleAsync(pointsAlong(vec(-0.6, -0.2, 0), vec(0.6, 0.2, 0), 25));
  const { divergence } = await volume.getDiagnosticsAsync();
  const { center } = volume;
  volume.dispose();
  return { samples, divergence, center };
}

const stillVortex = {
  name: "movedVolumeVortex",
  title: "a vortex stays where it is in the world while the box moves",
  kind: "regression",
  setup: "2D, 4 cells across the core's radius; the box moves 10 cells along x and y",
  source: "the same box, fixed",
  quick: true,
  async run(context) {
    const move = vec(CELL, -CELL, 0);
    const setUps = {
      walls: {},
      periodic: { boundaries: "periodic" },
      outflows: { boundaries: "outflow" },
      "pressure faces": { boundaries: { type: "pressure", pressure: 3 } },
      tunnel: { flow: vec(0.2, 0, 0) },
      refined: { boundaries: "slip", refine: { center: vec(0, 0, 0), size: vec(3, 3, 1) } },
    };
    const rows = [];
    for (const [label, options] of Object.entries(setUps)) {
      const fixed = await vortexAfterAsync(context, vec(0, 0, 0), options);
      const moved = await vortexAfterAsync(context, move, options);
      const gap = (of) => peak(moved.samples.map((sample, index) => of(sample, fixed.samples[index])));
      rows.push(
        near(`${label}: move, m`, moved.center.length(), 10 * move.length(), 0.05),
        {
          label: `${label}: velocity error, m/s`,
          measured: gap((a, b) => a.velocity.subtract(b.velocity).length()),
          atMost: 1e-3,
        },
        {
          label: `${label}: pressure error, Pa`,
          measured: gap((a, b) => a.pressure - b.pressure),
          atMost: 1e-3,
        },
        { label: `${label}: divergence`, measured: moved.divergence, atMost: 2e-6 },
      );
    }
    return rows;
  },
};

const worldPositions = {
  name: "movedVolumeMeasures",
  title: "faces, colliders and measurements keep to world positions when the box moves",
  kind: "regression",
  async run(context) {
    const shear = ({ y }) => vec(1 + 0.1 * y, 0, 0);
    const [inflow, wall] = ["inflow", "wall"].map((type) => ({ type, velocity: shear }));
    const sheared = await createPlaneAsync(createPlainScene(context), {
      boundaries: { xMin: inflow, xMax: "outflow", yMin: wall, yMax: wall },
      initialVelocity: shear,
    });
    const [left, kept] = [vec(0, -1.99, 0), vec(0, 1, 0)].map((point) => sheared.recordPoint(point));
    await stepAsync(sheared, 2, 0.05);
    sheared.center = vec(0.51, 0.06, 7);
    const [atInflow] = await velocitiesAtAsync(sheared, [vec(-1.5, 1, 0)]);
    const flowRate = await sheared.getFlowRateAsync({ center: vec(2.2, 0, 0), normal: vec(1, 0, 0) });
    await stepAsync(sheared, 3, 0.05);
    const outside = await errorOfAsync(() => sheared.sampleAsync([vec(-1.9, 0, 0)]));

    const scene = createPlainScene(context);
    const tunnel = await createPlaneAsync(scene, { flow: vec(1, 0, 0) });
    const body = tunnel.addBody(createSphere(scene, 0.8));
    await stepAsync(tunnel, 5, 0.1);
    const before = await body.getSurfaceLoadsAsync();
    tunnel.center = vec(0.25, 0, 0);
    const after = await body.getSurfaceLoadsAsync();
    tunnel.center = vec(1000, -30, 0);
    const afterJump = await velocitiesAtAsync(tunnel, pointsAlong(vec(998, -32, 0), vec(1002, -28, 0), 30));

    const world = createHavokScene(context);
    const tank = await createVolumeAsync(world, { size: vec(1, 1, 1), resolution: 8, contain: true });
    const stone = createSphere(world, 0.2, vec(0, -0.35, 0));
    addPhysics(stone, 2000);
    tank.center = vec(0, -0.5, 0);
    await stepAsync(tank, 20, 0.05);
    return [
      { label: "snapped centre", measured: sheared.center.asArray().join(), equals: `0.5,${CELL},0` },
      near("speed at the inflow, m/s", atInflow.x, 1.1, 1e-4),
      near("flow rate, m³/s", flowRate, 4 * (1 + 0.1 * CELL), 1e-4),
      { label: "samples of a point that was left", measured: left.samples.length, equals: 2 },
      { label: "samples of one that was kept", measured: kept.samples.length, equals: 5 },
      near("its speed, m/s", kept.samples.at(-1).velocity.x, 1.1, 1e-3),
      { label: "sampling a point that was left", measured: outside?.message, matches: "outside the volume" },
      near("pressure drag after a move, N", after.pressureForce.x, before.pressureForce.x, 0.01),
      near("viscous drag after a move, N", after.viscousForce.x, before.viscousForce.x, 0.01),
      {
        label: "departure from the stream after a far jump",
        measured: peak(afterJump.map((velocity) => relativeGap(velocity, vec(1, 0, 0)))),
        atMost: 1e-5,
      },
      near("height of a stone on the lowered floor, m", stone.position.y, -0.9, 0.02),
    ];
  },
};

const targets = {
  name: "movedVolumeTargets",
  title: "a volume follows centres and means, ignores a wobble, and survives its target",
  kind: "regression",
  async run(context) {
    const scene = createPlainScene(context);
    const [a, b] = ["a", "b"].map((name) => new TransformNode(name, scene));
    const volume = await createPlaneAsync(scene, { center: vec(1, 0, 0), follow: [a, b] });
    const centreAfterAsync = async (change) => {
      change();
      await volume.system.stepAsync(0.05);
      return volume.center.asArray().join();
    };
    const ofMean = await centreAfterAsync(() => (a.position.x = 2));
    const heights = [];
    for (const step of range(24)) {
      await centreAfterAsync(() => (a.position.y = b.position.y = 2.5 * CELL * Math.sin(step)));
      heights.push(volume.center.y);
    }
    a.position.y = b.position.y = 0;
    const atNaN = await centreAfterAsync(() => (a.position.x = NaN));
    const afterNaN = await centreAfterAsync(() => (a.position.x = 4));
    const ofSurvivor = await centreAfterAsync(() => (a.dispose(), (b.position.x = 1.01)));
    const ofNone = await centreAfterAsync(() => b.dispose());

    // The root stays where it is, and swings a body a quarter of the way round itself.
    const root = new TransformNode("root", scene);
    volume.center = root.position = vec(0, 0, 0);
    volume.follow = root;
    createBox(scene, 0.5, vec(1, 0, 0)).parent = root;
    volume.addBody(root);
    await stepAsync(
      volume,
      22,
      0.05,
      () => (root.rotation.z = Math.min(root.rotation.z + Math.PI / 40, Math.PI / 2)),
    );
    const swung = volume.center;
    volume.follow = null;
    const released = await centreAfterAsync(() => (root.position.x = 0.5));

    const messageOf = async (action) => (await errorOfAsync(action))?.message;
    const stranger = new TransformNode("stranger", createPlainScene(context));
    const refusals = [
      [() => (volume.center = vec(NaN, 0, 0)), "center is \\(NaN"],
      [() => (volume.center = vec(1e30, 0, 0)), "billion cells"],
      [() => (volume.follow = vec(0, 0, 0)), "follow is .* a list of them, or null"],
      [() => (volume.follow = [root, undefined]), "follow\\[1\\] is missing"],
      [() => (volume.follow = stranger), "of this scene"],
      [() => (volume.follow = a), "not disposed"],
      [() => createPlaneAsync(scene, { follow: "fish" }), 'follow is "fish"'],
      [() => (volume.dispose(), (volume.center = vec(0, 0, 0))), "has been disposed"],
    ];
    const rows = [];
    for (const [action, matches] of refusals) {
      rows.push({ label: `refusal ${rows.length + 1}`, measured: await messageOf(action), matches });
    }
    return [
      { label: "centre, after one of two targets has moved 2 m", measured: ofMean, equals: "2,0,0" },
      { label: "sideways moves under a wobble of 2.5 cells, m", measured: peak(heights), equals: 0 },
      { label: "while a target is NaN", measured: atNaN, equals: "2,0,0" },
      { label: "when it is back, 2 m on", measured: afterNaN, equals: "3,0,0" },
      { label: "when it is disposed, and the other moves 1 m", measured: ofSurvivor, equals: "4,0,0" },
      { label: "when both are disposed", measured: ofNone, equals: "4,0,0" },
      {
        label: "gap to a swung body's move, cells",
        measured: swung.subtract(vec(-1, 1, 0)).length() / CELL,
        atMost: 1.5,
      },
      { label: "after follow = null", measured: released, equals: swung.asArray().join() },
      ...rows,
    ];
  },
};

const lostDevice = {
  name: "movedVolumeLostDevice",
  title: "a volume can be moved while its device is lost, and follows on afterwards",
  kind: "regression",
  ownEngine: true,
  async run(context) {
    const { engine } = context;
    const scene = createHavokScene(context);
    const volume = await FluidVolume.CreateAsync("tank", { size: vec(0.8, 0.8, 0.8), cellSize: 0.05 }, scene);
    const errors = collect(volume.system.onErrorObservable);
    const { mesh, body } = addDynamicBody(volume, createSphere(scene, 0.2), 2000);
    volume.follow = body;
    await stepAsync(volume, 10);
    const lost = new Promise((resolve) => engine.onContextLostObservable.addOnce(resolve));
    const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
    engine._device.destroy();
    await lost;
    volume.center = mesh.position.add(vec(0.1, 0, 0));
    await restored;
    await errorOfAsync(() => stepAsync(volume, 1));
    await stepAsync(volume, 50);
    return [
      { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "DEVICE_LOST" },
      { label: "depth, m", measured: -mesh.position.y, atLeast: 0.8, atMost: 1.6 },
      {
        label: "change of the offset, cells",
        measured: volume.center.subtract(mesh.position.add(vec(0.1, 0, 0))).length() / 0.05,
        atMost: 3,
      },
    ];
  },
};

export default [stillVortex, worldPositions, targets, lostDevice];
