import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import {
  addHull,
  addLog,
  AIR,
  createLog,
  createPondAsync,
  draughtOfBall,
  heelOf,
  playAsync,
  WATER,
} from "../../support/scenes/pond.js";
import { oscillationOf } from "../../support/scenes/twoFluids.js";
import { FRAME, GRAVITY, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const OPEN_TANK = { contain: { open: ["yMax"] } };
const SIZE = 0.25;

const rest = {
  name: "floatingHeld",
  title: "a cylinder that is held half under water feels the weight that it displaces, on 64² cells",
  kind: "exact",
  source: "Archimedes' law",
  quick: true,
  async run(context) {
    const { scene, volume } = await createPondAsync(context, { size: [1, 1], depth: 0.503, resolution: 64 });
    const body = volume.addBody(createLog(scene, SIZE, vec(0, 0, 0)));
    await stepAsync(volume, 12);
    const half = (Math.PI * SIZE ** 2) / 8;
    const weight = GRAVITY * (WATER + AIR) * half;
    return [
      { label: "force, N", measured: body.force.y, reference: weight, tolerance: 0.01 },
      { label: "its buoyancy, N", measured: body.buoyancy.y, reference: weight, tolerance: 0.01 },
      { label: "displaced volume, m³", measured: body.displacedVolume, reference: half, tolerance: 0.01 },
      {
        label: "water, m³",
        measured: await volume.freeSurface.getVolumeAsync(),
        reference: 0.503 - half,
        tolerance: 1e-3,
      },
      { label: "peak speed, m/s", measured: await maxSpeedAsync(volume), atMost: 1e-4 },
    ];
  },
};

/** Each puts a body in the volume `lift` above its draught, and returns it with that draught and the height at which it floats. */
const FLOATERS = {
  Ball(volume, lift) {
    const is3D = volume.cells.z > 1;
    const draught = SIZE * draughtOfBall(0.3, is3D ? 3 : 2);
    const place = vec(0.003, SIZE / 2 - draught + lift, 0);
    const ball = is3D
      ? addDynamicBody(volume, createSphere(volume.scene, SIZE, place), 0.3 * WATER)
      : addLog(volume, SIZE, place, 0.3 * WATER);
    // With no ballast, it would roll from one of its facets to the next.
    ball.physics.setMassProperties({ mass: ball.mass, centerOfMass: vec(0, -0.04 * SIZE, 0) });
    return { ...ball, draught, height: SIZE / 2 - draught };
  },
  Box(volume, lift) {
    const draught = (0.15 * (0.4 * WATER - AIR)) / (WATER - AIR);
    const mesh = createBox(
      volume.scene,
      vec(0.35, 0.15, volume.cells.z > 1 ? SIZE : 1),
      vec(0.003, 0.075 - draught + lift, 0),
    );
    return { ...addDynamicBody(volume, mesh, 0.4 * WATER), draught, height: 0.075 - draught };
  },
  Hull(volume, lift) {
    const sides = vec(0.35, 0.18, volume.cells.z > 1 ? SIZE : 1);
    return { ...addHull(volume, sides, 0.06, vec(0.003, 0.03 + lift, 0)), draught: 0.06, height: 0.03 };
  },
};

const hullMiss = {
  missNote:
    "A thin hull's walls are thickened to seal them, and it comes to rest 0.07 to 0.1 of a cell below its exact draught. Let go at the exact one, it bobs by twice that, and the tank sloshes by about 2 mm, which takes 20 s to die down. The peak speed is the air's: 0.03 √(g·size) over the rim as the hull bobs, and brief jets in single cells just over the surface, whose cause is not known.",
  pins: {
    "error of its draught, m": { atLeast: 0.004, atMost: 0.006, mayPass: true },
    "peak speed of either fluid, over √(g·size)": { atLeast: 0.02, atMost: 0.6 },
  },
};

const still = (shape) => ({
  ...(shape === "Hull" && hullMiss),
  name: `floating${shape}`,
  title: `a ${shape.toLowerCase()} 10 cells across floats in still water for 30 s`,
  kind: "exact",
  source: "Archimedes' law",
  async run(context) {
    const pond = await createPondAsync(context, {
      size: [0.8, 0.5, 0.6],
      depth: 0.287,
      cellSize: 0.025,
      ...OPEN_TANK,
    });
    const { mesh, draught, height } = FLOATERS[shape](pond.volume, 0);
    const { simulation } = pond.volume.internals;
    const path = await playAsync(pond, 30, 0, () => ({
      gap: mesh.position.y - height,
      speed: simulation.speed,
    }));
    return [
      {
        label: "error of its draught, m",
        measured: peak(path.map(({ gap }) => gap)),
        atMost: Math.max(0.02 * draught, 0.005),
      },
      {
        label: "peak speed of either fluid, over √(g·size)",
        measured: peak(path.map(({ speed }) => speed)) / Math.sqrt(GRAVITY * SIZE),
        atMost: 0.01,
      },
    ];
  },
});

const late = {
  name: "freeSurfaceLate",
  title:
    "a log, a box and a hull that are let go a cell too high come to rest, with readbacks 1 to 4 frames late",
  kind: "calibrated",
  async run(context) {
    const rows = [];
    for (const shape of Object.keys(FLOATERS)) {
      for (const latency of [1, 2, 3, 4]) {
        const pond = await createPondAsync(context, {
          size: [1, 0.75],
          depth: 0.35,
          resolution: 48,
          ...OPEN_TANK,
        });
        const { mesh } = FLOATERS[shape](pond.volume, 0.02);
        await playAsync(pond, 10, latency, () => undefined);
        const heights = await playAsync(pond, 2, latency, () => mesh.position.y);
        const swing = (Math.max(...heights) - Math.min(...heights)) / 2;
        rows.push({
          label: `${shape.toLowerCase()}, ${latency} late: share of the swing left after 10 s`,
          measured: swing / 0.02,
          atMost: 0.1,
        });
        pond.scene.dispose();
      }
    }
    return rows;
  },
};

const sloshed = {
  name: "floatingSloshed",
  title: "a hull and a box that take up much of a narrow tank feed none of its short waves",
  kind: "calibrated",
  async run(context) {
    const initialVelocity = ({ x, y }) => vec(0, y < 0 ? 0.03 * Math.exp(15 * y) * Math.sin(15.7 * x) : 0, 0);
    const rows = [];
    for (const shape of ["Hull", "Box"]) {
      const options = { size: [0.7, 0.5], depth: 0.287, cellSize: 0.025, contain: true, initialVelocity };
      const { volume, scene } = await createPondAsync(context, options);
      FLOATERS[shape](volume, 0);
      const energies = await stepAsync(
        volume,
        1200,
        FRAME,
        async () => (await volume.getDiagnosticsAsync()).kineticEnergy,
      );
      const growth = mean(energies.slice(-240)) / mean(energies.slice(0, 240));
      rows.push({
        label: `${shape.toLowerCase()}: kinetic energy after 16 s, over that at first`,
        measured: growth,
        atMost: 1,
      });
      scene.dispose();
    }
    return rows;
  },
};

const heave = (name, radii) => ({
  name,
  title: `a half-immersed cylinder 16 cells across is let go a third of its radius too high, over ${radii} radii of water`,
  kind: "exact",
  source: "Maskell and Ursell 1970",
  async run(context) {
    const radius = 0.0762;
    const pond = await createPondAsync(context, {
      size: [48 * radius, (radii + 3) * radius],
      depth: radii * radius,
      resolution: 384,
      boundaries: "slip",
    });
    const { mesh } = addLog(pond.volume, 2 * radius, vec(0, radius / 3, 0), WATER / 2);
    const unit = Math.sqrt(radius / GRAVITY);
    const path = await stepAsync(pond.volume, 100, 0.05 * unit, (time) => [
      time / unit,
      (3 * mesh.position.y) / radius,
    ]);
    const [time, trough] = path.reduce((lowest, point) => (point[1] < lowest[1] ? point : lowest));
    return [
      { label: "first trough, over the first height", measured: trough, reference: -0.641, tolerance: 0.1 },
      { label: "its time, in √(R/g)", measured: time, reference: 3.72, tolerance: 0.06 },
    ];
  },
});

const shallowHeave = {
  ...heave("floatingHeave", 5),
  missNote:
    "The theory is for deep water, and a floor damps the motion more: the trough is −0.51 over 3 radii, and −0.60 over 16. Cells half as large add 0.016.",
  pins: { "first trough, over the first height": { atLeast: -0.577, atMost: -0.545 } },
};

const roll = {
  name: "floatingRoll",
  title:
    "a box 32 cells wide and 4 deep rolls at the period of its metacentric height, with a flat plate's added inertia",
  kind: "exact",
  source: "linear theory",
  async run(context) {
    const [beam, height, ratio] = [1, 0.25, 0.5];
    const pond = await createPondAsync(context, {
      size: [8, 2],
      depth: 1.5,
      resolution: 256,
      boundaries: "slip",
    });
    const mesh = createBox(pond.scene, vec(beam, height, 1), vec(0, 0, 0));
    mesh.rotationQuaternion = Quaternion.RotationAxis(vec(0, 0, 1), 0.1);
    const { mass, physics } = addDynamicBody(pond.volume, mesh, ratio * WATER);
    const inertia = (mass * (beam ** 2 + height ** 2)) / 12;
    physics.setMassProperties({
      mass,
      inertia: vec(1, 1, inertia / mass),
      inertiaOrientation: Quaternion.Identity(),
    });
    const draught = ratio * height;
    const metacentric = beam ** 2 / (12 * draught) - (height - draught) / 2;
    const added = (Math.PI * WATER * (beam / 2) ** 4) / 16;
    const { period } = oscillationOf(await playAsync(pond, 2.4, 0, (time) => [time, heelOf(mesh)]));
    const reference = 2 * Math.PI * Math.sqrt((inertia + added) / (mass * GRAVITY * metacentric));
    return [{ label: "period, s", measured: period, reference, tolerance: 0.15 }];
  },
};

const capsize = {
  name: "floatingCapsize",
  title: "a tall box of half the water's density capsizes, and floats on its long side",
  kind: "exact",
  source: "the metacentric height",
  async run(context) {
    const pond = await createPondAsync(context, { size: [2, 0.8], resolution: 80, ...OPEN_TANK });
    const mesh = createBox(pond.scene, vec(0.15, 0.4, 1), vec(0, 0, 0));
    mesh.rotationQuaternion = Quaternion.RotationAxis(vec(0, 0, 1), 0.02);
    addDynamicBody(pond.volume, mesh, WATER / 2);
    await playAsync(pond, 8, 0, () => undefined);
    const heels = await playAsync(pond, 4, 0, () => Math.abs(heelOf(mesh)));
    return [
      { label: "its mean heel, radians", measured: mean(heels), reference: Math.PI / 2, tolerance: 0.02 },
    ];
  },
};

const swamped = {
  name: "floatingSwamped",
  title: "an open hull stays dry under a load that leaves it freeboard, and is swamped by one that does not",
  kind: "exact",
  source: "Archimedes' law",
  async run(context) {
    const pond = await createPondAsync(context, { size: [2, 0.8], depth: 0.5, resolution: 80, ...OPEN_TANK });
    const { volume } = pond;
    const { mesh, physics, mass } = addHull(volume, vec(0.5, 0.25, 1), 0.08);
    const loadAsync = async (from, to, seconds) => {
      const start = pond.system.time;
      await playAsync(pond, seconds, 0, (time) => {
        const share = from + (to - from) * Math.min(1, (2 * (time - start)) / seconds);
        physics.setMassProperties({ mass: share * mass, centerOfMass: vec(0, -0.08, 0) });
      });
      return (await volume.sampleAsync([mesh.position.add(vec(0, -0.06, 0))]))[0].fraction;
    };
    const inside = await loadAsync(1, 2, 6);
    const gauges = range(10).flatMap((index) =>
      [-1, 1].map((side) => vec(side * (0.53 + 0.05 * index), 0, 0)),
    );
    const draughts = await playAsync(
      pond,
      3,
      0,
      async () => mean(await volume.freeSurface.getHeightsAsync(gauges)) - (mesh.position.y - 0.125),
    );
    const draught = mean(draughts);
    const flooded = await loadAsync(2, 4.4, 6);
    return [
      {
        label: "draught at twice its weight, m",
        measured: draught,
        reference: 0.16,
        tolerance: 0.005 / 0.16,
      },
      { label: "water in it then", measured: inside, atMost: 0.01 },
      { label: "water in it at 4.4 times, with its rim 4 cells under", measured: flooded, atLeast: 0.9 },
      { label: "its keel's height over the floor, m", measured: mesh.position.y - 0.125 + 0.5, atMost: 0.01 },
    ];
  },
};

/** Of the water, from its heights: the kinetic energy, and the potential one of both fluids over that of still water at y = 0. */
async function energyOfWaterAsync(volume) {
  const { simulation } = volume.internals;
  const { box, model } = simulation;
  const [shares, { kineticEnergy }] = await Promise.all([
    model.fields.fraction.readAsync(),
    volume.getDiagnosticsAsync(),
  ]);
  const { cells, unitVolume } = box.grid;
  const moment = shares.reduce((sum, share, index) => {
    const height = box.low[1] + ((Math.floor(index / cells[0]) % cells[1]) + 0.5) * box.cellSides[1];
    return sum + (share - Number(height < 0)) * height;
  }, 0);
  return kineticEnergy + (WATER - AIR) * GRAVITY * unitVolume * moment;
}

const dropped = (name, size, resolution, ratios, seconds) => ({
  name,
  title: `${size.length === 3 ? "balls" : "logs"} of ${ratios[0]} to ${ratios.at(-1)} times the water's density are dropped from 3 diameters, and make no energy`,
  kind: "exact",
  source: "conservation of energy",
  async run(context) {
    const rows = [];
    for (const ratio of ratios) {
      const { scene, volume } = await createPondAsync(context, {
        size,
        depth: 0.6,
        resolution,
        ...OPEN_TANK,
      });
      const [diameter, place] = [0.2, vec(0.01, 0.7, 0)];
      const { mesh, physics, mass } =
        size.length === 3
          ? addDynamicBody(volume, createSphere(scene, diameter, place), ratio * WATER)
          : addLog(volume, diameter, place, ratio * WATER);
      const before = await volume.freeSurface.getVolumeAsync();
      const bulk = mass / ratio;
      // The fraction goes on inside the body, so the water that it displaces is taken out again.
      const energies = await stepAsync(volume, seconds * 15, 4 * FRAME, async () => {
        const { y } = mesh.position;
        const sunk = Math.min(1, Math.max(0, 0.5 - y / diameter));
        const hollow = -bulk * GRAVITY * sunk * Math.min(y, -sunk * 0.25 * diameter);
        const own = mass * (GRAVITY * y + physics.getLinearVelocity().lengthSquared() / 2);
        return own + hollow + (await energyOfWaterAsync(volume));
      });
      const label = `ratio ${ratio}`;
      rows.push(
        {
          label: `${label}: most energy, over that at the start`,
          measured: Math.max(...energies) / (mass * GRAVITY * place.y),
          atMost: 1.02,
        },
        {
          label: `${label}: water, over that at the start`,
          measured: (await volume.freeSurface.getVolumeAsync()) / before,
          reference: 1,
          tolerance: 1e-3,
        },
        {
          label: `${label}: its height at the end, m`,
          measured: mesh.position.y,
          ...(ratio < 1 ? { atLeast: -0.2, atMost: 0.25 } : { atMost: -0.3, atLeast: -0.51 }),
        },
      );
      scene.dispose();
    }
    return rows;
  },
});

export default [
  rest,
  ...Object.keys(FLOATERS).map(still),
  late,
  sloshed,
  shallowHeave,
  heave("floatingHeaveDeep", 16),
  roll,
  capsize,
  swamped,
  dropped("floatingDropped", [1.2, 1.6], 64, [0.05, 0.2, 0.5, 0.9, 2, 8], 4),
  dropped("floatingDropped3D", [0.8, 1.6, 0.8], 48, [0.05, 0.5, 8], 2),
];
