import { Fluids } from "babylon-immersed-fluid";
import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import {
  addLog,
  createLog,
  createOpenBox,
  createPondAsync,
  playAsync,
  WATER,
} from "../../support/scenes/pond.js";
import { ball, block, meanOf, withTwoFluidsAsync } from "../../support/scenes/twoFluids.js";
import {
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  maxSpeedAsync,
  stepAsync,
} from "../../support/scenes/world.js";

const volumeRow = (label, measured, reference, tolerance = 1e-3) => ({
  label,
  measured,
  reference,
  tolerance,
});

/** The complex amplitude of a signal at an angular frequency, from [time, value] over whole periods. */
const amplitudeOf = (samples, frequency) =>
  [Math.cos, Math.sin].map(
    (wave) => 2 * mean(samples.map(([time, value]) => value * wave(frequency * time))),
  );

const waves = {
  name: "freeSurfaceWaves",
  title: "waves of 1 s and 0.05 m cross a flume 0.4 m deep, on 720×48 cells, and are absorbed",
  kind: "calibrated",
  source: "linear wave theory",
  async run(context) {
    const freeSurface = { waves: { height: 0.05, period: 1 }, tension: 0 };
    const { volume } = await createPondAsync(context, {
      size: [9, 0.6],
      depth: 0.4,
      resolution: 720,
      boundaries: "slip",
      freeSurface,
    });
    const gauges = range(48).map((index) => vec(-2.4 + (2 * 1.464 * index) / 48, 0, 0));
    await stepAsync(volume, 17, 1);
    const records = await stepAsync(volume, 60, 0.05, async (time) => [
      time,
      await volume.freeSurface.getHeightsAsync(gauges),
    ]);
    const amplitudes = gauges.map((_, gauge) =>
      amplitudeOf(
        records.map(([time, heights]) => [time, heights[gauge]]),
        2 * Math.PI,
      ),
    );
    const turns = amplitudes.slice(1).map(([c, s], gauge) => {
      const [lastC, lastS] = amplitudes[gauge];
      return Math.atan2(s * lastC - c * lastS, c * lastC + s * lastS);
    });
    const number = mean(turns) / (gauges[1].x - gauges[0].x);
    // The waves that run each way are the two Fourier modes along the flume.
    const [incident, reflected] = [1, -1].map((way) => {
      const parts = amplitudes.map(([c, s], gauge) => {
        const angle = way * number * gauges[gauge].x;
        return [c * Math.cos(angle) + s * Math.sin(angle), s * Math.cos(angle) - c * Math.sin(angle)];
      });
      return Math.hypot(...[0, 1].map((part) => mean(parts.map((pair) => pair[part]))));
    });
    return [
      { label: "wavelength, m", measured: (2 * Math.PI) / number, reference: 1.464, tolerance: 0.02 },
      { label: "height, m", measured: 2 * incident, reference: 0.05, tolerance: 0.05 },
      { label: "share that is reflected", measured: reflected / incident, atMost: 0.05 },
    ];
  },
};

const contraction = {
  name: "freeSurfaceContraction",
  title:
    "a drop squeezes through a channel that is narrower than itself, on 240×60 cells, and keeps its volume",
  kind: "exact",
  source: "conservation of mass",
  async run(context) {
    const scene = createPlainScene(context);
    const fluid = { density: 1, dynamicViscosity: 1 };
    const volume = await createVolumeAsync(scene, {
      size: vec(20, 5, 1),
      center: vec(10, 2.5, 0),
      dimensions: 2,
      resolution: 240,
      fluid,
      freeSurface: { above: fluid, tension: 20, initial: (at) => ball([2.5, 2.5], 0.6)(at.asArray()) },
      boundaries: {
        xMin: { type: "inflow", velocity: ({ y }) => vec(0.048 * y * (5 - y), 0, 0) },
        xMax: "outflow",
      },
    });
    for (const side of [-1, 1]) {
      const bank = createBox(scene, vec(7, 3, 2), vec(9, 2.5 + 2 * side, 0));
      createBox(scene, vec(8, 2.5, 2), vec(0, 0.25 * side, 0)).parent = bank;
      [-3.5, 3.5].forEach((x) => (createLog(scene, 1, vec(x, -side, 0)).parent = bank));
      volume.addBody(bank);
    }
    const before = await volume.freeSurface.getVolumeAsync();
    const line = range(240).map((cell) => vec((cell + 0.5) / 12, 2.5, 0));
    let isWet;
    do {
      await stepAsync(volume, 1, 1);
      isWet = (await volume.sampleAsync(line)).map(({ fraction }) => fraction > 0.5);
    } while (volume.system.time < 24 && line[isWet.indexOf(true)].x < 13);
    return [
      { label: "its tail, m", measured: line[isWet.indexOf(true)].x, atLeast: 13 },
      {
        label: "pieces along the axis",
        measured: isWet.filter((is, cell) => is && !isWet[cell - 1]).length,
        reference: 1,
        tolerance: 0,
      },
      volumeRow("its volume, m³", await volume.freeSurface.getVolumeAsync(), before, 0.005),
    ];
  },
};

const settling = {
  name: "freeSurfaceSphere",
  title: "a sphere 100 times as dense as its fluid settles down a duct, on 48×48×144 cells of one fluid",
  kind: "exact",
  source: "Stokes' law with the walls' correction",
  async run(context) {
    const scene = createHavokScene(context);
    const fluid = { density: 1, dynamicViscosity: 1 };
    const volume = await createVolumeAsync(scene, {
      size: vec(1, 3, 1),
      center: vec(0, 1.5, 0),
      resolution: 144,
      fluid,
    });
    const { physics } = addDynamicBody(volume, createSphere(scene, 0.16, vec(0, 1, 0)), 100);
    await stepAsync(volume, 24);
    return [
      {
        label: "its speed at 0.4 s, m/s",
        measured: -physics.getLinearVelocity().y,
        reference: 0.96,
        tolerance: 0.1,
      },
    ];
  },
};

const wallDrag = {
  name: "freeSurfaceWallDrag",
  title: "a cylinder 16 cells across creeps down the middle of a channel of two equal fluids",
  kind: "exact",
  source: "Faxén 1946",
  async run(context) {
    const scene = createPlainScene(context);
    const fluid = { density: 1, dynamicViscosity: 1 };
    const [speed, k] = [0.02, 0.25];
    const wall = { type: "wall", velocity: vec(speed, 0, 0) };
    const options = {
      size: vec(2, 1, 1),
      dimensions: 2,
      resolution: 128,
      fluid,
      freeSurface: { above: fluid },
    };
    const volume = await createVolumeAsync(scene, {
      ...options,
      flow: vec(speed, 0, 0),
      boundaries: { yMin: wall, yMax: wall },
    });
    const body = volume.addBody(createLog(scene, k, vec(0, 0, 0)));
    await stepAsync(volume, 10, 0.01);
    const series = -Math.log(k) - 0.9157 + 1.7244 * k ** 2 - 1.7302 * k ** 4 + 2.4056 * k ** 6;
    return [
      { label: "drag, N", measured: body.force.x, reference: (4 * Math.PI * speed) / series, tolerance: 0.1 },
    ];
  },
};

const addedMass = {
  name: "freeSurfaceAddedMass",
  title: "a cylinder 16 cells across is shaken gently, deep under the surface",
  kind: "calibrated",
  source: "potential flow",
  async run(context) {
    const pond = await createPondAsync(context, {
      size: [2, 2],
      depth: 1.9,
      resolution: 160,
      boundaries: "slip",
    });
    const mesh = createLog(pond.scene, 0.2, vec(0, -1, 0));
    const body = pond.volume.addBody(mesh);
    const [amplitude, frequency] = [0.005, 4 * Math.PI];
    pond.system.onBeforeStepObservable.add(
      ({ time }) => (mesh.position.x = amplitude * (1 - Math.cos(frequency * time))),
    );
    const forces = await playAsync(pond, 1, 0, (time) => [time - FRAME / 2, body.force.x]);
    const [inPhase] = amplitudeOf(forces.slice(30), frequency);
    const coefficient = -inPhase / (WATER * Math.PI * 0.01 * amplitude * frequency ** 2);
    // The walls, ten radii away, add 3%.
    return [
      { label: "added mass, over the displaced one", measured: coefficient, reference: 1.03, tolerance: 0.1 },
    ];
  },
};

const meniscus = (degrees) => ({
  name: `freeSurfaceMeniscus${degrees}`,
  title: `a weightless liquid meets the walls of a slot of 24 cells at ${degrees}°`,
  kind: "exact",
  source: "Young and Laplace",
  run(context) {
    const angle = (degrees * Math.PI) / 180;
    const fluids = {
      densities: [1, 0.1],
      viscosities: [0.15, 0.015],
      tension: 1,
      contactAngle: angle,
      gravity: [0, 0, 0],
    };
    return withTwoFluidsAsync(
      context,
      { ...fluids, cells: [24, 24], size: [1, 1], distance: ([, y]) => y - 0.51 },
      async (tank) => {
        await tank.advanceAsync(2);
        const cells = await tank.readAsync();
        const pressureIn = (share) =>
          meanOf(
            cells,
            ({ pressure }) => pressure,
            ({ fraction }) => Number(fraction === share),
          );
        return [
          {
            label: "pressure jump, Pa",
            measured: pressureIn(0) - pressureIn(1),
            reference: 2 * Math.cos(angle),
            tolerance: 0.03,
          },
        ];
      },
    );
  },
});

const damBreak = {
  name: "freeSurfaceCrates",
  title: "a dam breaks in 3D, carries three crates along, and keeps its water",
  kind: "exact",
  source: "conservation of mass",
  async run(context) {
    const column = block([-0.8, 0, 0], [1, 1.1, 2]);
    const freeSurface = { level: undefined, initial: (at) => column(at.asArray()) };
    const pond = await createPondAsync(context, {
      size: [1.6, 0.8, 0.6],
      depth: 0,
      resolution: 48,
      contain: true,
      freeSurface,
    });
    const { volume, scene } = pond;
    const crates = [vec(0, 0.1, -0.12), vec(0.1, 0.1, 0.14), vec(0.4, 0.1, 0)].map((place, index) =>
      addDynamicBody(volume, createBox(scene, 0.2, place), (0.2 + 0.3 * index) * WATER),
    );
    const before = await volume.freeSurface.getVolumeAsync();
    let farthest = 0;
    const errors = await stepAsync(volume, 30, 0.1, async () => {
      farthest = Math.max(farthest, crates[0].mesh.position.x);
      return (await volume.freeSurface.getVolumeAsync()) / before - 1;
    });
    return [
      volumeRow("water at the start, m³", before, 0.5 * 0.55 * 0.6),
      { label: "largest change of it, as a share", measured: peak(errors), atMost: 1e-3 },
      { label: "how far the first crate is carried, m", measured: farthest, atLeast: 0.3, atMost: 0.72 },
    ];
  },
};

const cup = {
  name: "freeSurfaceCup",
  title: "a thin cup holds its water while it is shaken, and pours it out when it is turned over",
  kind: "exact",
  source: "conservation of mass",
  async run(context) {
    const filling = block([0, 0.5], [0.4, 0.2]);
    const freeSurface = { level: undefined, initial: (at) => filling(at.asArray()) };
    const pond = await createPondAsync(context, { size: [1.2, 1.2], depth: 0, resolution: 60, freeSurface });
    const { volume, scene, system } = pond;
    const mesh = createOpenBox(scene, vec(0.4, 0.5, 2), vec(0, 0.65, 0));
    mesh.rotationQuaternion = null;
    volume.addBody(mesh, { surface: "sheet" });
    const floor = range(24).map((index) => vec(0.05 * index - 0.575, 0, 0));
    const spiltAsync = async () =>
      1.2 *
      mean(
        (await volume.sampleAsync(floor.map(({ x }) => vec(x, 0.01, 0)))).map(({ fraction }) => fraction),
      ) *
      0.02;
    const before = await volume.freeSurface.getVolumeAsync();
    await playAsync(pond, 4, 0, (time) => (mesh.position.x = 0.04 * Math.sin(Math.PI * time) ** 2));
    const leaked = await spiltAsync();
    await playAsync(pond, 4, 0, () => (mesh.rotation.z = Math.min(2.2, system.time - 4)));
    const low = floor.flatMap(({ x }) => range(12).map((row) => vec(x, 0.01 + 0.02 * row, 0)));
    const poured = 1.2 * 0.24 * mean((await volume.sampleAsync(low)).map(({ fraction }) => fraction));
    return [
      { label: "share on the floor after shaking", measured: leaked / before, atMost: 1e-3 },
      { label: "share on the floor after pouring", measured: poured / before, atLeast: 0.9, atMost: 1.1 },
      volumeRow("water, m³", await volume.freeSurface.getVolumeAsync(), before, 0.005),
    ];
  },
};

const tilted = {
  name: "freeSurfaceTilted",
  title: "oil in a tank follows a gravity that is tilted, and survives one that is shaken at 3 g",
  kind: "exact",
  source: "hydrostatics",
  async run(context) {
    const pond = await createPondAsync(context, {
      size: [0.4, 0.4],
      resolution: 32,
      fluid: { ...Fluids.OliveOil, dynamicViscosity: 2 },
      contain: true,
    });
    const { volume, scene } = pond;
    const { physics } = addLog(volume, 0.08, vec(0, 0, 0), WATER / 2);
    await stepAsync(volume, 1);
    const setGravity = (x) => scene.getPhysicsEngine().setGravity(vec(x, -GRAVITY, 0));
    const before = await volume.freeSurface.getVolumeAsync();
    const speeds = await playAsync(pond, 2, 0, (time) => {
      setGravity(3 * GRAVITY * Math.sin(9 * time));
      return physics.getLinearVelocity().length();
    });
    setGravity(0.3 * GRAVITY);
    await playAsync(pond, 1, 0, () => undefined);
    const after = await volume.freeSurface.getVolumeAsync();
    volume.bodies[0].dispose();
    await playAsync(pond, 3, 0, () => undefined);
    const heights = await playAsync(pond, 2, 0, () =>
      volume.freeSurface.getHeightsAsync([vec(-0.1, 0, 0), vec(0.1, 0, 0)]),
    );
    const [left, right] = [0, 1].map((side) => mean(heights.map((pair) => pair[side])));
    return [
      {
        label: "the log's peak speed, over that of a free fall across the tank",
        measured: peak(speeds) / Math.sqrt(2 * 3.2 * GRAVITY * 0.57),
        atMost: 1,
      },
      volumeRow("oil after shaking, m³", after, before),
      { label: "slope of the surface", measured: (right - left) / 0.2, reference: 0.3, tolerance: 0.02 },
    ];
  },
};

const draggedOut = {
  name: "freeSurfaceDraggedOut",
  title: "a box is dragged along the surface, out through a wall and back in from above",
  kind: "regression",
  async run(context) {
    const pond = await createPondAsync(context, { size: [1, 0.75], resolution: 48 });
    const { volume, scene } = pond;
    const mesh = createBox(scene, vec(0.2, 0.2, 1), vec(0, 0, 0));
    const body = volume.addBody(mesh);
    await stepAsync(volume, 1);
    const before = await volume.freeSurface.getVolumeAsync();
    const forces = await playAsync(pond, 3, 0, (time) => {
      mesh.position = time < 1.5 ? vec(0.4 * time ** 2, 0, 0) : vec(0, Math.max(0, 0.6 * (2.5 - time)), 0);
      return body.force.length();
    });
    return [
      {
        label: "peak force, over the weight of its volume of water",
        measured: peak(forces) / (0.04 * WATER * GRAVITY),
        atMost: 10,
      },
      { label: "peak speed at the end, m/s", measured: await maxSpeedAsync(volume), atMost: 3 },
      volumeRow("water, m³", await volume.freeSurface.getVolumeAsync(), before, 0.01),
    ];
  },
};

const tap = {
  name: "freeSurfaceTap",
  title: "a tap 6 cells across fills a tank at the rate of its section times its speed",
  kind: "exact",
  source: "conservation of mass",
  async run(context) {
    const { volume } = await createPondAsync(context, { size: [1, 1], depth: 0.2, resolution: 48 });
    const source = volume.freeSurface.addSource({
      position: vec(0, 0.5, 0),
      radius: 0.0625,
      velocity: vec(0, -1, 0),
    });
    const [early, late] = await stepAsync(volume, 2, 0.5, () => volume.freeSurface.getVolumeAsync());
    source.isEnabled = false;
    await stepAsync(volume, 1, FRAME);
    const [closed, later] = await stepAsync(volume, 2, 0.3, () => volume.freeSurface.getVolumeAsync());
    return [
      volumeRow("flow rate, m³/s", (late - early) / 0.5, 0.125, 0.1),
      volumeRow("water once it is shut, m³", later, closed),
    ];
  },
};

/** The surface along an elliptic cylinder that moves through the water, at each 0.01 m from its centre on, over the fourth second. */
async function wakeAsync(context, speed, isTowed) {
  const motion = isTowed ? { follow: [] } : { flow: vec(speed, 0, 0) };
  const pond = await createPondAsync(context, { size: [3.2, 0.6], depth: 0.45, resolution: 224, ...motion });
  const { volume, scene, system } = pond;
  const mesh = createLog(scene, 0.1, vec(-0.8, -0.2, 0));
  mesh.scaling.set(2.4, 0.4, 1);
  volume.addBody(mesh);
  volume.follow = isTowed ? mesh : null;
  system.onBeforeStepObservable.add(({ dt }) => (mesh.position.x -= isTowed ? speed * dt : 0));
  await stepAsync(volume, 180);
  const profiles = await stepAsync(volume, 60, FRAME, () =>
    volume.freeSurface.getHeightsAsync(range(110).map((index) => vec(mesh.position.x + 0.01 * index, 0, 0))),
  );
  scene.dispose();
  return range(110).map((point) => mean(profiles.map((profile) => profile[point])));
}

const wake = {
  name: "freeSurfaceWake",
  title:
    "a body under the surface trails waves that keep pace with it, in a stream and towed in a volume that follows",
  kind: "exact",
  source: "Lamb 1932",
  missNote:
    "The towed body's waves begin 4 cells farther back. A wall that crosses the cells is not quite the wall that stands in them, as in one fluid.",
  pins: { "difference of the two surfaces, over their height": { atLeast: 0.4, atMost: 0.8 } },
  async run(context) {
    const speed = 0.8;
    const [held, towed] = [await wakeAsync(context, speed, false), await wakeAsync(context, speed, true)];
    const behind = held.slice(25);
    const samples = behind.map((height, index) => [0.01 * index, height - mean(behind)]);
    const lengths = range(100).map((index) => 0.2 + 0.005 * index);
    const powers = lengths.map((length) => Math.hypot(...amplitudeOf(samples, (2 * Math.PI) / length)));
    const gap = Math.hypot(...held.map((height, point) => height - towed[point])) / Math.hypot(...held);
    return [
      {
        label: "wavelength, m",
        measured: lengths[powers.indexOf(Math.max(...powers))],
        reference: (2 * Math.PI * speed ** 2) / GRAVITY,
        tolerance: 0.1,
      },
      { label: "difference of the two surfaces, over their height", measured: gap, atMost: 0.2 },
    ];
  },
};

export default [
  waves,
  contraction,
  settling,
  wallDrag,
  addedMass,
  meniscus(45),
  meniscus(120),
  damBreak,
  cup,
  tilted,
  draggedOut,
  tap,
  wake,
];
