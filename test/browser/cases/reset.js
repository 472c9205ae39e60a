import { FluidVolume } from "babylon-immersed-fluid";
import { EPISODES } from "../../support/scenes/episodes.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addEel } from "../../support/scenes/swimmers.js";
import { collect, createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const STEPS = 12;

function countPipelines(engine) {
  const device = engine._device;
  const counter = { count: 0 };
  for (const name of ["createComputePipeline", "createComputePipelineAsync", "createShaderModule"]) {
    const create = device[name].bind(device);
    device[name] = (...given) => (counter.count++, create(...given));
  }
  return counter;
}

async function repeatAsync(context, name) {
  const scene = createHavokScene(context, { gravity: 0 });
  const volume = await createVolumeAsync(scene, {
    size: vec(2, 1, 1),
    cellSize: 1 / 24,
    dimensions: 2,
    boundaries: "slip",
    fluid: { density: 1000, kinematicViscosity: 2e-3 },
  });
  const { bodies, act } = EPISODES[name](volume, scene);
  volume.follow = bodies;
  const forces = bodies[0].recordForces();
  const swimming = volume.recordSwimming(bodies, { frequency: 6 });
  const episodeAsync = async (strength) => {
    act(strength);
    await stepAsync(volume, STEPS);
    const { speed, power } = swimming.lastCycle;
    const { kineticEnergy } = await volume.getDiagnosticsAsync();
    return [speed, power, kineticEnergy, ...forces.samples.map(({ force }) => force.length())];
  };
  const first = await episodeAsync(1);
  const pipelines = countPipelines(scene.getEngine());
  await volume.system.resetAsync();
  const after = [
    volume.system.time,
    volume.center.length(),
    forces.samples.length,
    bodies[0].force.length(),
    (await volume.getDiagnosticsAsync()).maxSpeed,
    swimming.lastCycle ?? 0,
  ];
  const other = await episodeAsync(2);
  act(1);
  await volume.system.resetAsync();
  const again = await episodeAsync(1);
  const gap = (episode) =>
    peak(episode.map((value, at) => (value - first[at]) / (at < 3 ? first[at] : peak(first.slice(3)))));
  scene.dispose();
  return [
    {
      label: `${name}: clock, box, recordings, load and flow after a reset`,
      measured: after.join(),
      equals: "0,0,0,0,0,0",
    },
    { label: `${name}: change in an episode with another action`, measured: gap(other), atLeast: 0.1 },
    { label: `${name}: change in one with the same action`, measured: gap(again), equals: 0 },
    { label: `${name}: shaders and pipelines made meanwhile`, measured: pipelines.count, equals: 0 },
  ];
}

const repeats = (name, title, names) => ({
  name,
  title,
  async run(context) {
    const rows = [];
    for (const one of names) rows.push(...(await repeatAsync(context, one)));
    return rows;
  },
});

const afterLostDevice = {
  name: "resetLostDevice",
  title: "a reset that is asked for as the device is lost still gives the first episode again",
  ownEngine: true,
  async run(context) {
    const { engine } = context;
    const scene = createHavokScene(context, { gravity: 0 });
    const volume = await FluidVolume.CreateAsync(
      "pool",
      {
        size: vec(2, 1, 1),
        cellSize: 1 / 24,
        dimensions: 2,
        fluid: { density: 1000, kinematicViscosity: 2e-3 },
      },
      scene,
    );
    const errors = collect(volume.system.onErrorObservable);
    const { body } = addEel(volume, scene, { tessellation: 16, rampTime: 0.1 });
    volume.addView({ type: "vortices" });
    const swimming = volume.recordSwimming(body, { frequency: 6 });
    const powerAsync = async () => (await stepAsync(volume, STEPS), swimming.lastCycle.power);
    const first = await powerAsync();
    const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
    engine._device.destroy();
    await Promise.all([volume.system.resetAsync(), restored]);
    return [
      { label: "power, W", measured: await powerAsync(), equals: first },
      { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "DEVICE_LOST" },
    ];
  },
};

const [soft, ...rigid] = Object.keys(EPISODES).toReversed();

export default [
  afterLostDevice,
  repeats(
    "resetRigid",
    "after a reset, an episode with animated and jointed bodies repeats, and nothing compiles",
    rigid,
  ),
  repeats("resetSoft", "after a reset, an episode with a soft swimmer repeats, and nothing compiles", [soft]),
];
