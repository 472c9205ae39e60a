import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { CreateEel, TravellingWave } from "babylon-immersed-fluid";
import { near } from "../../support/scenes/findings.js";
import { mean, pointsAlong, vec } from "../../support/scenes/measures.js";
import { addSwimmer, eelAmplitude } from "../../support/scenes/swimmers.js";
import {
  createHavokScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const STEPS_A_CYCLE = 200;
const sideways = vec(0, 1, 0);

function createBoxAsync(scene, size, cells, kinematicViscosity) {
  const fluid = { density: 1000, kinematicViscosity };
  return createVolumeAsync(scene, {
    size,
    cellSize: 1 / cells,
    dimensions: 2,
    boundaries: "periodic",
    fluid,
  });
}

/** How far an eel of length 1 goes in its second cycle, at Re = L²f/ν = 0.1. `createGait` gives what bends it. */
async function progressAsync(context, createGait) {
  const scene = createHavokScene(context, { gravity: 0 });
  const volume = await createBoxAsync(scene, vec(2, 2, 1), 32, 10);
  const mesh = CreateEel("eel", { radius: 0.06 }, scene);
  const bend = createGait(mesh);
  volume.system.onBeforeStepObservable.add(({ time }) => bend(time));
  const swimming = volume.recordSwimming(addSwimmer(volume, mesh, { deforming: true }).body, {
    frequency: 1,
  });
  await stepAsync(volume, 1.5 * STEPS_A_CYCLE, 1 / STEPS_A_CYCLE);
  const { speed, amplitude } = swimming.lastCycle;
  scene.dispose();
  return { speed, amplitude };
}

const scallop = {
  name: "scallop",
  title:
    "in creeping flow a stroke that retraces itself goes nowhere, however uneven its pace, while a wave swims",
  kind: "exact",
  setup:
    "2D eel on a free Havok body, 32 cells long, Re = L²f/ν = 0.1; the stroke runs through half a period of the wave's own shapes and back, three times as fast one way",
  source: "Purcell 1977",
  async run(context) {
    const createWave = () =>
      new TravellingWave({
        length: 1,
        frequency: 1,
        amplitude: eelAmplitude,
        sideways,
        rampTime: 0,
        easeTime: 1,
      });
    const along = (phaseAt) => (mesh) => {
      const wave = createWave();
      wave.bend(mesh, phaseAt(0));
      return (time) => wave.bend(mesh, phaseAt(time));
    };
    const wave = await progressAsync(
      context,
      along((time) => 1 + time),
    );
    const uneven = (time) => 2 * Math.PI * time + 0.8 * Math.cos(2 * Math.PI * time);
    const stroke = await progressAsync(
      context,
      along((time) => 1 + 0.25 * Math.cos(uneven(time))),
    );
    return [
      { label: "the wave's progress, lengths a cycle", measured: wave.speed, atLeast: 0.02 },
      {
        label: "the stroke's tail travel, over the wave's",
        measured: stroke.amplitude / wave.amplitude,
        atLeast: 0.5,
      },
      { label: "the stroke's progress, over the wave's", measured: stroke.speed / wave.speed, atMost: 0.05 },
    ];
  },
};

/** A sheet that spans a periodic box of one wavelength. It is free to move, and cannot turn. */
async function waveSheetAsync(context, cells, amplitude, viscosity) {
  const scene = createHavokScene(context, { gravity: 0 });
  const volume = await createBoxAsync(scene, vec(1, 2, 1), cells, viscosity);
  const mesh = CreateGround("sheet", { width: 1, height: 2, subdivisionsX: 64, updatable: true }, scene);
  const physics = new PhysicsBody(mesh, PhysicsMotionType.DYNAMIC, false, scene);
  physics.shape = new PhysicsShapeSphere(Vector3.Zero(), 0.01, scene);
  physics.setMassProperties({ mass: 1, inertia: Vector3.Zero() });
  const wave = new TravellingWave({ length: 1, frequency: 1, amplitude, sideways, shear: true, rampTime: 0 });
  wave.bend(mesh, 0);
  volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(mesh, time));
  const swimming = volume.recordSwimming(volume.addBody(mesh, { deforming: true }), { frequency: 1 });
  await stepAsync(volume, 1.5 * STEPS_A_CYCLE, 1 / STEPS_A_CYCLE);
  const far = await velocitiesAtAsync(volume, pointsAlong(vec(-0.5, 1, 0), vec(0.5, 1, 0), 17).slice(1));
  const cycle = swimming.lastCycle;
  scene.dispose();
  return { ...cycle, speed: mean(far.map(({ x }) => x)) - cycle.velocity.x };
}

const taylorSheet = {
  name: "taylorSheet",
  title: "a waving sheet swims against its wave at Taylor's speed, with Taylor's power",
  kind: "exact",
  setup:
    "2D, a free sheet across a periodic box of one wavelength by two; bk = 0.1; Re = ω/νk² = 0.16; speed against the far fluid",
  source: "Taylor 1951",
  async run(context) {
    const [k, viscosity] = [2 * Math.PI, 1];
    const amplitude = 0.1 / k;
    const speed = (amplitude * k) ** 2 / 2;
    const power = 2 * 1000 * viscosity * amplitude ** 2 * k ** 3;
    const sheets = [];
    for (const cells of [32, 64, 128])
      sheets.push(await waveSheetAsync(context, cells, amplitude, viscosity));
    const [coarse, middle, fine] = sheets;
    return [
      near("128 cells a wavelength: speed, m/s", fine.speed, speed, 0.1),
      near("128 cells: power, W", fine.power, power, 0.1),
      near("128 cells: peak-to-peak amplitude, m", fine.amplitude, 2 * amplitude, 0.02),
      {
        label: "64 cells: speed, m/s, lower since a sheet acts a cell thick",
        measured: middle.speed,
        atMost: fine.speed,
      },
      { label: "32 cells: speed, m/s", measured: coarse.speed, atMost: middle.speed },
    ];
  },
};

export default [scallop, taylorSheet];
