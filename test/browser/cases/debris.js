import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { SolidParticleSystem } from "@babylonjs/core/Particles/solidParticleSystem.js";
import { Fluids } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { createThinPieces, createWhiteMaterial } from "../../support/scenes/debris.js";
import { errorOfAsync, mean, peak, range, vec } from "../../support/scenes/measures.js";
import { createParticles } from "../../support/scenes/particles.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { PIXELS } from "../../support/scenes/studio.js";
import { createPlainScene, createVolumeAsync, GRAVITY, stepAsync } from "../../support/scenes/world.js";

/** A sphere's terminal velocity along y, by Clift and Gauvin's (1970) fit of the standard drag curve. The product uses another. */
function settlingSpeed({ size, density }, fluid) {
  const weight = (4 / 3) * size * GRAVITY * Math.abs(density / fluid.density - 1);
  let [slow, fast] = [0, 100];
  for (let turn = 0; turn < 60; turn++) {
    const speed = (slow + fast) / 2;
    const reynolds = (speed * size) / fluid.kinematicViscosity;
    const drag = (24 / reynolds) * (1 + 0.15 * reynolds ** 0.687) + 0.42 / (1 + 42_500 * reynolds ** -1.16);
    [slow, fast] = drag * speed ** 2 < weight ? [speed, fast] : [slow, speed];
  }
  return Math.sign(fluid.density - density) * slow;
}

const pointsOf = (floats) => range(floats.length / 3).map((index) => Vector3.FromArray(floats, 3 * index));

async function settlingAsync(context) {
  const rows = [];
  for (const [fluid, grains] of [
    [Fluids.Water, { silt: [3e-5, 2650], sand: [5e-4, 2650], gravel: [0.01, 2650], bubbles: [1e-3, 1.2] }],
    [Fluids.Air, { drizzle: [3e-4, 1000] }],
  ]) {
    const scene = createPlainScene(context, { gravity: GRAVITY });
    const volume = await createVolumeAsync(scene, { size: vec(4, 8, 4), resolution: 16, fluid });
    const starts = range(10_000).map((index) =>
      vec((index % 100) / 50 - 1, 0, Math.floor(index / 100) / 50 - 1),
    );
    for (const [label, [size, density]] of Object.entries(grains)) {
      const mesh = createThinPieces(scene, starts, size);
      const debris = volume.addDebris(mesh, { size, density });
      await debris.whenReadyAsync();
      await stepAsync(volume, 10, 0.1);
      const before = pointsOf(await debris.getPositionsAsync());
      await stepAsync(volume, 30);
      const speeds = pointsOf(await debris.getPositionsAsync()).map(
        ({ y }, index) => 2 * (y - before[index].y),
      );
      const reference = settlingSpeed({ size, density }, volume.fluid);
      rows.push(
        { label: `${label}: mean velocity, m/s`, measured: mean(speeds), reference, tolerance: 0.1 },
        {
          label: `${label}: spread`,
          measured: peak(speeds.map((speed) => speed / speeds[0] - 1)),
          atMost: 1e-3,
        },
      );
      mesh.dispose();
    }
  }
  return rows;
}

/** The mean x and y of what is white, in m. */
function middleOf(picture) {
  const lit = picture.flatMap(({ r }, index) => (r > 0.5 ? [index] : []));
  return [mean(lit.map((index) => index % PIXELS)), mean(lit.map((index) => Math.floor(index / PIXELS)))].map(
    (at) => (2 * (at + 0.5)) / PIXELS - 1,
  );
}

function createSolidParticles(scene, at) {
  const [system, model] = [new SolidParticleSystem("pieces", scene), createBox(scene, 0.1)];
  system.addShape(model, 2, {
    positionFunction: (particle, index) => particle.position.set(0, 0, 0.1 * index),
  });
  model.dispose();
  Object.assign(system.buildMesh(), { material: createWhiteMaterial(scene), position: at });
  system.mesh.rotation.z = 1;
  return system;
}

async function sourcesAsync(context) {
  const { volume, scene, pictureAsync } = await createShownVolumeAsync(context, {
    dimensions: 2,
    resolution: 16,
    flow: vec(0.5, 0, 0),
  });
  Object.assign(scene, { gravity: vec(0, -GRAVITY, 0), useConstantAnimationDeltaTime: true });
  const [grain, start] = [{ size: 2e-3, density: 2650 }, vec(-0.6, 0.5, 0)];
  const middleAsync = async () => middleOf(await pictureAsync());
  const rows = [];
  for (const [label, create] of Object.entries({
    "thin instances": () =>
      Object.assign(createThinPieces(scene, [start.scale(0.5)], 0.05), { scaling: vec(2, 2, 2) }),
    "solid particles": () => createSolidParticles(scene, start),
    particles: () => createParticles(ParticleSystem, scene, start),
    "particles on the GPU": () => createParticles(GPUParticleSystem, scene, start),
  })) {
    const source = create();
    const debris = volume.addDebris(source, grain);
    await debris.whenReadyAsync();
    while (Number.isNaN((await middleAsync())[0])) await new Promise((resolve) => setTimeout(resolve, 10));
    const places = await stepAsync(volume, 14, 0.1, middleAsync);
    rows.push(
      {
        label: `${label}: drawn speed downstream`,
        measured: places[13][0] - places[3][0],
        reference: 0.5,
        tolerance: 0.05,
      },
      {
        label: `${label}: drawn speed down`,
        measured: places[13][1] - places[3][1],
        reference: settlingSpeed(grain, volume.fluid),
        tolerance: 0.1,
      },
    );
    if (!label.startsWith("particles")) {
      debris.dispose();
      const [x, y] = await middleAsync();
      rows.push({
        label: `${label}: from their start, once disposed`,
        measured: Math.hypot(x - start.x, y - start.y),
        atMost: 0.02,
      });
    }
    source.dispose();
  }
  return rows;
}

/** The bytes that the CPU writes to the GPU in a step and a frame. */
async function bytesWrittenAsync({ engine }, { volume, render }) {
  const { queue } = engine._device;
  const write = queue.writeBuffer.bind(queue);
  let bytes = 0;
  const count = (...parameters) => (
    (bytes += parameters[4] ?? parameters[2].byteLength),
    write(...parameters)
  );
  await withPatchAsync(queue, "writeBuffer", count, () => stepAsync(volume, 1, 0.01, render));
  return bytes;
}

async function boundsAsync(context) {
  const stage = await createShownVolumeAsync(context, {
    resolution: 16,
    boundaries: { xMin: "periodic", xMax: "periodic" },
  });
  const { volume, scene } = stage;
  scene.gravity = vec(0, -GRAVITY, 0);
  volume.addBody(createBox(scene, vec(0.6, 0.5, 0.6), vec(0.5, -0.2, 0)));
  const grain = { size: 0.02, density: 2650 };
  const mesh = createThinPieces(scene, [vec(-0.5, 0.5, 0), vec(0.5, 0.5, 0), vec(0, 0.5, 3)], 0.02);
  const debris = volume.addDebris(mesh, grain);
  await debris.whenReadyAsync();
  await stepAsync(volume, 30, 0.1, stage.render);
  const [onFloor, onBox, outside] = pointsOf(await debris.getPositionsAsync());
  const fewBytes = await bytesWrittenAsync(context, stage);
  mesh.thinInstanceSetBuffer(
    "matrix",
    createThinPieces(
      scene,
      range(10_000).map(() => vec(0, 0.7, 0.6)),
      0.01,
    )._thinInstanceDataStorage.matrixData,
  );
  await stepAsync(volume, 3, 0.1, stage.render);
  const manyBytes = await bytesWrittenAsync(context, stage);
  const fallen = pointsOf(await debris.getPositionsAsync());
  await volume.system.resetAsync();
  const [afterReset] = pointsOf(await debris.getPositionsAsync());
  const refusals = [
    [scene, grain],
    [createBox(scene, 1), grain],
    [mesh, grain],
    [mesh, { size: 0, density: 1 }],
    [mesh, { size: 1 }],
  ];
  return [
    { label: "on the floor, m", measured: onFloor.y, reference: -0.99, tolerance: 1e-3 },
    { label: "on a box whose top is at 0.05 m", measured: onBox.y, atLeast: 0, atMost: 0.2 },
    { label: "beside the volume", measured: outside.y, atMost: -1.5 },
    {
      label: "new pieces: count, and whether they fall",
      measured: [fallen.length, fallen.at(-1).y < 0.6],
      equals: [10_000, true],
    },
    { label: "bytes that 10,000 add to a frame", measured: manyBytes - fewBytes, atMost: 1000 },
    { label: "after a reset, m", measured: afterReset.y, reference: 0.7, tolerance: 1e-6 },
    {
      label: "refusals",
      measured: await Promise.all(
        refusals.map(async (given) => (await errorOfAsync(() => volume.addDebris(...given)))?.code),
      ),
      equals: refusals.map(() => "INVALID_OPTION"),
    },
  ];
}

export default [
  {
    name: "debrisSettling",
    title: "10,000 pieces settle or rise at the speed of the drag curve, from silt to gravel",
    run: settlingAsync,
  },
  {
    name: "debrisSources",
    title: "each kind of source is drawn where the stream and its weight take it",
    run: sourcesAsync,
  },
  {
    name: "debrisBounds",
    title: "debris comes to rest on walls and solids, and costs the CPU nothing for each piece",
    run: boundsAsync,
  },
];
