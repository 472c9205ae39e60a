import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { FieldsToVtkAsync, Fluids, FluidVolume } from "babylon-immersed-fluid";
import { addDynamicBody, createBox } from "../../support/scenes/bodies.js";
import { errorOfAsync, mean, vec } from "../../support/scenes/measures.js";
import { lock } from "../../support/scenes/mechanisms.js";
import { addHull, addLog, createPondAsync, playAsync, WATER } from "../../support/scenes/pond.js";
import { observeAsync } from "../../support/scenes/savedScenes.js";
import {
  collect,
  createHavokScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  stepAsync,
} from "../../support/scenes/world.js";

/** All share one grid, and so their kernels. */
const POND = { size: [1.2, 0.6], resolution: 48 };
const BOX = { size: vec(1.2, 0.6, 1), dimensions: 2, resolution: 48 };

const waves = (height, period, direction) => ({ freeSurface: { waves: { height, period, direction } } });

const NONSENSE = [
  [{ freeSurface: "yes" }, "true, false, or an object"],
  [{ freeSurface: { levle: 0 } }, '"level"'],
  [{ freeSurface: { level: 0.3 } }, "inside the box, which reaches from -0.3 to 0.3 m"],
  [{ freeSurface: { above: Fluids.Honey } }, "is lighter than freeSurface.above"],
  [{ freeSurface: { above: { density: 1 } } }, "freeSurface.above needs exactly one viscosity"],
  [{ freeSurface: { above: { density: 1e-6, dynamicViscosity: 0 } } }, "differ over 100000 times"],
  [{ freeSurface: { contactAngle: 60 } }, "in radians"],
  [{ freeSurface: { tension: -1 } }, "freeSurface.tension"],
  [{ freeSurface: { initial: () => NaN } }, "the result of freeSurface.initial"],
  [waves(0.1, 0.5), "break above a height of 0.0554 m"],
  [waves(0.001, 0.2), "under 6 cells"],
  [waves(0.05, 1, vec(0, 1, 0)), "along x"],
  [{ ...waves(0.05, 1), boundaries: "periodic" }, "periodic axis"],
  [{ freeSurface: true, refine: { size: vec(0.3, 0.3, 1) } }, "cells of one size"],
  [{ freeSurface: true, boundaries: { xMax: { type: "pressure", pressure: 0 } } }, "pressure face"],
  [{ contain: { open: ["top"] } }, "contain.open[0]"],
];

const errors = {
  name: "freeSurfaceErrors",
  title: "nonsense about a free surface is refused with its cause",
  async run(context) {
    const scene = createHavokScene(context);
    const rowAsync = async (words, action) => {
      const { code, message } = await errorOfAsync(action);
      return { label: words, measured: message?.includes(words) ? code : message, equals: "INVALID_OPTION" };
    };
    const rows = [];
    for (const [options, words] of NONSENSE)
      rows.push(await rowAsync(words, () => FluidVolume.CreateAsync("pond", { ...BOX, ...options }, scene)));
    const plain = await createVolumeAsync(scene, BOX);
    const [{ fraction, gaugePressure }] = await plain.sampleAsync([vec(0, -0.2, 0)]);
    return [
      ...rows,
      await rowAsync("has no free surface", () => plain.freeSurface.getVolumeAsync()),
      await rowAsync("freeSurface: true", () => plain.freeSurface.addSource({})),
      await rowAsync("draws a free surface", () => plain.addView({ type: "water" })),
      { label: "fraction of one fluid", measured: fraction, equals: 1 },
      {
        label: "its gauge pressure 0.5 m down, Pa",
        measured: gaugePressure,
        reference: 0.5 * WATER * GRAVITY,
        tolerance: 1e-6,
      },
    ];
  },
};

/** Over the hull's draught. */
const FIFTH_OF_A_CELL = 0.005 / 0.07;

const hull = {
  name: "freeSurfaceHull",
  title: "an open hull that is put on the water floats dry, and a propeller drives it",
  async run(context) {
    const pond = await createPondAsync(context, POND);
    const { volume, system } = pond;
    const { mesh, body, physics, mass } = addHull(volume, vec(0.35, 0.2, 1), 0.07);
    await stepAsync(volume, 30);
    const [inside] = await volume.sampleAsync([mesh.position.add(vec(0, -0.06, 0))]);
    const rows = [
      {
        label: "its draught, m",
        measured: 0.1 - mesh.position.y,
        reference: 0.07,
        tolerance: FIFTH_OF_A_CELL,
      },
      { label: "water in it", measured: inside.fraction, atMost: 0.01 },
      { label: "its load, N", measured: body.force.y, reference: mass * GRAVITY, tolerance: 0.02 },
      {
        label: "the water that it displaces, kg",
        measured: body.displacedVolume * WATER,
        reference: mass,
        tolerance: FIFTH_OF_A_CELL,
      },
    ];
    const fan = volume.addFan({
      position: vec(-0.25, -0.14, 0),
      radius: 0.04,
      direction: vec(-1, 0, 0),
      thrust: 15,
    });
    system.onBeforeStepObservable.add(({ dt }) =>
      physics.applyImpulse(vec(fan.thrust * dt, 0, 0), mesh.position),
    );
    await stepAsync(volume, 30);
    const [race] = await volume.sampleAsync([vec(-0.3, -0.14, 0)]);
    return [
      ...rows,
      {
        label: "its speed, m/s",
        measured: physics.getLinearVelocity().x,
        atLeast: 0.05,
        atMost: (15 * 0.5) / mass,
      },
      { label: "that of the propeller's race, m/s", measured: -race.velocity.x, atLeast: 0.1 },
    ];
  },
};

const thrown = {
  name: "freeSurfaceThrown",
  title: "a light log is thrown in through the open top, and floats, with loads three frames late",
  async run(context) {
    const pond = await createPondAsync(context, { ...POND, contain: { open: ["yMax"] } });
    const { mesh, physics } = addLog(pond.volume, 0.2, vec(-0.2, 0.45, 0), 0.3 * WATER);
    physics.setLinearVelocity(vec(0.5, -1, 0));
    const heights = await playAsync(pond, 1.5, 3, () => mesh.position.y);
    return [
      { label: "its lowest height, m", measured: Math.min(...heights), atLeast: -0.2, atMost: 0 },
      {
        label: "its mean height at the end, m",
        measured: mean(heights.slice(-heights.length / 3)),
        atLeast: -0.02,
        atMost: 0.12,
      },
      {
        label: "water, m³",
        measured: await pond.volume.freeSurface.getVolumeAsync(),
        reference: 0.36,
        tolerance: 1e-3,
      },
    ];
  },
};

const jointed = {
  name: "freeSurfaceJointed",
  title: "a float carries a sinker on a joint, at the draught of both",
  async run(context) {
    const pond = await createPondAsync(context, POND);
    const add = (sides, y, ratio) =>
      addDynamicBody(pond.volume, createBox(pond.scene, sides, vec(0, y, 0)), ratio * WATER);
    const [float, sinker] = [add(vec(0.4, 0.15, 1), 0.01, 0.25), add(vec(0.1, 0.1, 1), -0.18, 2.5)];
    lock(float.physics, sinker.physics);
    const heights = await playAsync(pond, 3, 2, () => float.mesh.position.y);
    // It needs half of its volume. As it sinks, the level rises by a third as much.
    const last = heights.slice(heights.length / 2);
    return [
      { label: "its mean height, m", measured: mean(last), atLeast: -0.002, atMost: 0.008 },
      { label: "its swing, m", measured: Math.max(...last) - Math.min(...last), atMost: 0.014 },
    ];
  },
};

const soft = {
  name: "freeSurfaceSoft",
  title: "a light soft solid falls through the air and floats, and a heavy sheet sinks",
  async run(context) {
    const pond = await createPondAsync(context, POND);
    const { scene, volume } = pond;
    const material = { youngModulus: 2e4, elementSize: 0.04 };
    const block = volume.addSoftSolid(createBox(scene, vec(0.24, 0.12, 1), vec(-0.3, 0.16, 0)), {
      ...material,
      density: 500,
    });
    const strip = CreateGround("strip", { width: 0.2, height: 1, subdivisions: 4 }, scene);
    strip.position.set(0.3, 0.05, 0);
    const sheet = volume.addSoftBody(strip, { ...material, density: 3000, thickness: 0.01 });
    await stepAsync(volume, 6);
    const fall = 0.16 - block.centerOfMass.y;
    const speeds = await stepAsync(volume, 60, FRAME, () => volume.internals.simulation.speed);
    const heights = await stepAsync(volume, 60, FRAME, () => block.centerOfMass.y);
    return [
      { label: "the solid's fall in 0.1 s, m", measured: fall, reference: 0.005 * GRAVITY, tolerance: 0.1 },
      { label: "its mean height, m", measured: mean(heights), atLeast: -0.03, atMost: 0.035 },
      { label: "peak speed from 0.5 s, m/s", measured: Math.max(...speeds.slice(24)), atMost: 2.5 },
      { label: "the sheet's height, m", measured: sheet.centerOfMass.y, atMost: -0.15 },
    ];
  },
};

const kept = {
  name: "freeSurfaceKept",
  title: "a pond with waves, a tap and a hull is saved, reset, serialized and restarted",
  async run(context) {
    const pond = await createPondAsync(context, { ...POND, ...waves(0.03, 0.5) });
    const { volume, system, scene } = pond;
    addHull(volume, vec(0.3, 0.2, 1), 0.07);
    volume.freeSurface.addSource({ position: vec(0.4, 0.2, 0), radius: 0.03, velocity: vec(0, -1, 0) });
    const runAsync = () => stepAsync(volume, 8).then(async () => (await observeAsync(volume)).join());
    const first = await runAsync();
    const [state, water] = [await system.saveStateAsync(), await volume.freeSurface.getVolumeAsync()];
    const unbroken = await runAsync();
    await system.loadStateAsync(state);
    const loaded = await volume.freeSurface.getVolumeAsync();
    const resumed = await runAsync();
    await system.resetAsync();
    const again = await runAsync();
    const hasFraction = (await FieldsToVtkAsync(volume)).includes('Name="fraction"');
    const setUp = JSON.parse(JSON.stringify(volume.serialize()));
    await volume.restartAsync({ fluid: Fluids.OliveOil });
    const [{ gaugePressure }] = await volume.sampleAsync([vec(-0.5, -0.2, 0)]);
    const mismatch = await errorOfAsync(() => system.loadStateAsync(state));
    volume.dispose();
    const parsed = await FluidVolume.ParseAsync(setUp, scene);
    return [
      { label: "a resumed run is the unbroken one", measured: resumed === unbroken, equals: true },
      { label: "water once it is loaded, m³", measured: loaded, reference: water, tolerance: 1e-5 },
      { label: "a run after a reset is the first", measured: again === first, equals: true },
      {
        label: "gauge pressure in oil, Pa",
        measured: gaugePressure,
        reference: 911 * GRAVITY * 0.2,
        tolerance: 1e-3,
      },
      { label: "its VTK file has the fraction", measured: hasFraction, equals: true },
      { label: "water's state in oil", measured: mismatch.code, equals: "STATE_MISMATCH" },
      {
        label: "the parsed set-up is the same",
        measured: JSON.stringify(parsed.serialize()) === JSON.stringify(setUp),
        equals: true,
      },
    ];
  },
};

/** Each hull's width and height in m, its mass over that of water on its bottom 1 m deep, and whether it is upside down. */
const SUNKEN = [
  [0.12, 0.06, 0.05, false],
  [0.2, 0.1, 0.05, true],
  [0.7, 0.1, 0.4, false],
];

const landing = {
  name: "freeSurfaceLanding",
  title: "a flooded hull, light or wide or upside down, sinks to the floor and is not thrown back",
  async run(context) {
    const rows = [];
    for (const [width, height, draught, isUpturned] of SUNKEN) {
      const pond = await createPondAsync(context, { ...POND, contain: true });
      const place = vec(0.003, height / 2 - 0.25, 0);
      const { mesh, physics } = addHull(pond.volume, vec(width, height, 1), draught, place);
      physics.disablePreStep = false;
      mesh.rotate(vec(0, 0, 1), isUpturned ? Math.PI : 0);
      const rises = await playAsync(pond, 1.2, 3, () => {
        physics.disablePreStep = true;
        return physics.getLinearVelocity().y;
      });
      const gap = mesh.position.y + 0.3 - height / 2;
      rows.push(
        { label: `${width} m wide: fastest rise, m/s`, measured: Math.max(...rises), atMost: 0.15 },
        { label: `${width} m wide: last gap, m`, measured: gap, atMost: 0.005 },
      );
    }
    return rows;
  },
};

const aground = {
  name: "freeSurfaceAground",
  title: "a hull that is too heavy for shallow water rests on the floor, and stays dry",
  async run(context) {
    const pond = await createPondAsync(context, { ...POND, depth: 0.1, contain: true });
    const { mesh, body } = addHull(pond.volume, vec(0.4, 0.2, 1), 0.15, vec(0, 0.02, 0));
    await playAsync(pond, 2, 2, () => 0);
    const [{ fraction }] = await pond.volume.sampleAsync([mesh.position.add(vec(0, -0.05, 0))]);
    const [level] = await pond.volume.freeSurface.getHeightsAsync([vec(0.45, 0, 0)]);
    const lift = mean(await playAsync(pond, 1, 2, () => body.force.y));
    return [
      { label: "gap under it, m", measured: mesh.position.y, atMost: 0.002 },
      { label: "share of water two cells over its bottom", measured: fraction, atMost: 0.01 },
      // The film under it is a cell thick.
      {
        label: "draught that its lift shows, m",
        measured: lift / (WATER * GRAVITY * 0.4),
        atLeast: level + 0.075,
        atMost: level + 0.1,
      },
    ];
  },
};

const lostDevice = {
  name: "freeSurfaceLostDevice",
  title: "after the device is lost, a hull is dry and floats at its draught",
  ownEngine: true,
  async run(context) {
    const { engine } = context;
    const { volume } = await createPondAsync(context, POND);
    const { mesh } = addHull(volume, vec(0.3, 0.2, 1), 0.07);
    volume.system.onErrorObservable.clear();
    const errors = collect(volume.system.onErrorObservable);
    await stepAsync(volume, 4);
    await new Promise((resolve) => {
      engine.onContextRestoredObservable.addOnce(resolve);
      engine._device.destroy();
    });
    const heights = await stepAsync(volume, 60, FRAME, () => mesh.position.y);
    const [{ fraction }] = await volume.sampleAsync([vec(0, -0.02, 0)]);
    return [
      { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "DEVICE_LOST" },
      { label: "fraction in the hull", measured: fraction, atMost: 0.01 },
      { label: "error of its draught, m", measured: Math.abs(mean(heights) - 0.03), atMost: 0.005 },
    ];
  },
};

const ownCentre = {
  name: "freeSurfaceOwnCentre",
  title: "a floating convex hull whose centre of mass the user has moved by a hair stays where it is",
  async run(context) {
    const { volume } = await createPondAsync(context, POND);
    const { mesh } = addLog(volume, 0.2, vec(0, 0, 0), 0.5 * WATER);
    await stepAsync(volume, 40, 1e-4);
    return [{ label: "its travel, m", measured: mesh.position.length(), atMost: 1e-5 }];
  },
};

export default [errors, hull, thrown, jointed, soft, kept, landing, aground, lostDevice, ownCentre];
