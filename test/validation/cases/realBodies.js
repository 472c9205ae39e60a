import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { CreateDisc } from "@babylonjs/core/Meshes/Builders/discBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { CreateFish, CreateFoil, Fluids, TravellingWave } from "babylon-immersed-fluid";
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { createFishAsync } from "../../support/scenes/games.js";
import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { angleOf, pitch, turnTo } from "../../support/scenes/sections.js";
import { addSwimmer } from "../../support/scenes/swimmers.js";
import { DEGREE } from "../../support/scenes/wings.js";
import { createHavokScene, createVolumeAsync, GRAVITY, stepAsync } from "../../support/scenes/world.js";

/** Of a flat rectangular wing of aspect ratio 4: the slope of its lift coefficient, and its span efficiency. */
const LIFTING_SURFACE = { slope: 3.61, efficiency: 0.994 };

/** @param height - above a line of the grid, in cells */
const holdWingAsync = (context, angle, duration, height = 0) =>
  runOpenFlowAsync(
    context,
    (scene) =>
      pitch(CreateFoil("wing", { chord: 1, span: 4 }, scene), angle).setAbsolutePosition(
        vec(0, height / 24, 0),
      ),
    {
      reynolds: 1e6,
      cellsAMetre: 24,
      box: { x: [-4, 3], height: 10, depth: 12 },
      fine: { x: [-0.7, 0.9], height: 0.7, depth: 4.5 },
      growth: 1.4,
      halved: true,
      area: 4,
      duration,
      step: 0.25,
    },
  ).then(({ volume, lift, drag }) => {
    volume.dispose();
    return { lift: lift.window(duration - 0.5).mean, drag: drag.window(duration - 0.5).mean };
  });

const BLUNT = {
  Cube: { drag: 1.05, area: 1, createMesh: (scene) => createBox(scene, 1) },
  Disc: {
    drag: 1.17,
    area: Math.PI / 4,
    createMesh: (scene) => CreateDisc("disc", { radius: 0.5 }, scene).addRotation(0, Math.PI / 2, 0),
  },
  Sphere: { drag: 0.47, area: Math.PI / 4, createMesh: (scene) => createSphere(scene, 1) },
};

const blunt = ([shape, { drag: published, area, createMesh }]) => ({
  name: `blunt${shape}`,
  title: `a ${shape.toLowerCase()} has its drag at Re 50,000, on 16 cells across`,
  kind: "published",
  source: "Hoerner 1965",
  async run(context) {
    const { drag } = await runOpenFlowAsync(context, createMesh, {
      reynolds: 5e4,
      cellsAMetre: 16,
      box: { x: [-4, 6], height: 8, depth: 8 },
      fine: { x: [-0.8, 2], height: 1.7, depth: 1.7 },
      growth: 1.3,
      area,
      duration: 20,
      step: 0.5,
    });
    return [near("mean drag coefficient", drag.window(10).mean, published, 0.15)];
  },
});

/** A fish of 30 cm in water, which beats its tail at 3 Hz. It starts at a speed, and the last two cycles are returned. */
async function cruiseAsync(context, cells, cycles) {
  const [scene, length, frequency] = [createHavokScene(context), 0.3, 3];
  const mesh = CreateFish("fish", { length }, scene);
  const volume = await createVolumeAsync(scene, {
    size: vec(2.2, 1.2, 1.2).scale(length),
    center: vec(0.2 * length, 0, 0),
    refine: { center: vec(0.1 * length, 0, 0), size: vec(1.4, 0.45, 0.45).scale(length), growth: 1.3 },
    cellSize: length / cells,
    follow: mesh,
  });
  const amplitude = (share) => length * (0.02 - 0.08 * share + 0.16 * share ** 2);
  const wave = new TravellingWave({ length, frequency, amplitude, rampTime: 0.15 });
  volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(mesh, time));
  const { body, physics, mass } = addSwimmer(volume, mesh, {
    density: volume.fluid.density,
    deforming: true,
  });
  physics.setMassProperties({ mass, inertia: vec(0, 1, 0), inertiaOrientation: Quaternion.Identity() });
  physics.setLinearVelocity(vec(-0.33 * length * frequency, 0, 0));
  const swimming = volume.recordSwimming(body, { frequency });
  await stepAsync(volume, 40 * (cycles - 1), 1 / frequency / 40);
  const before = swimming.lastCycle;
  await stepAsync(volume, 40, 1 / frequency / 40);
  const { lastCycle } = swimming;
  scene.dispose();
  return [before, lastCycle];
}

/**
 * A wing of 0.2 m at 5° and a tail of 0.1 m at 2.4°, whose quarter chords are 0.5 m apart. By thin-aerofoil theory, with
 * 1° of downwash at the tail, their lift coefficients are 0.55 and 0.15 and balance 0.06 m behind the wing's quarter chord.
 */
async function glideAsync(context) {
  const [scene, speed, slope] = [createHavokScene(context), 8, 7 * DEGREE];
  const wing = CreateFoil("wing", { chord: 0.2, span: 1 }, scene);
  const tail = CreateGround("tail", { width: 0.1, height: 1 }, scene);
  pitch(wing, 5).bakeCurrentTransformIntoVertices();
  pitch(tail, 2.4).position.set(0.475, 0.08, 0);
  tail.parent = wing;
  turnTo(wing, slope);
  const mass = (0.5 * Fluids.Air.density * speed ** 2 * (0.2 * 0.55 + 0.1 * 0.15)) / GRAVITY;
  const { body: physics } = new PhysicsAggregate(wing, PhysicsShapeType.BOX, { mass }, scene);
  physics.setMassProperties({ mass, centerOfMass: vec(0.01, 0, 0), inertia: vec(0.02, 0.02, 0.02) });
  physics.setLinearVelocity(vec(-Math.cos(slope), -Math.sin(slope), 0).scale(speed));
  const volume = await createVolumeAsync(scene, {
    size: vec(4, 4, 1),
    center: vec(0.3, 0, 0),
    refine: { center: vec(0.22, 0.03, 0), size: vec(0.85, 0.3, 1), growth: 1.3 },
    cellSize: 0.2 / 24,
    dimensions: 2,
    fluid: Fluids.Air,
    follow: wing,
  });
  volume.addBody(wing);
  return stepAsync(volume, 72, 1 / 60, () => {
    const velocity = physics.getLinearVelocity();
    return {
      distance: -wing.position.x,
      energyHeight: wing.position.y + velocity.lengthSquared() / (2 * GRAVITY),
      speed: velocity.length() / speed,
      incidence: (Math.atan2(-velocity.y, -velocity.x) - angleOf(wing)) / DEGREE,
    };
  });
}

async function swimFromRestAsync(context, rate) {
  const { volume, place } = await createFishAsync(context);
  await stepAsync(volume, 1.5 * rate, 1 / rate);
  return place()[0].length();
}

export default [
  {
    name: "finiteWing",
    title: "a wing of aspect ratio 4 has the lift and the induced drag of lifting-surface theory",
    kind: "exact",
    setup: "Half of a NACA 0012 with square tips, at 6° and Re 10⁶, on 24 cells a chord",
    source: "Lifting-surface theory, for a flat plate",
    missNote:
      "The nose has a radius of 0.4 cell. At 0°, with its chord on a line of the grid, the section has 0.004 more drag than half a cell higher or at 2°. That is over a third of the induced drag.",
    pins: { "drag coefficient, less that at 0°": { atLeast: 0.003, atMost: 0.008 } },
    async run(context) {
      const [level, inclined] = [await holdWingAsync(context, 0, 1.5), await holdWingAsync(context, 6, 4.5)];
      const raised = await holdWingAsync(context, 0, 1.5, 0.5);
      const lift = LIFTING_SURFACE.slope * 6 * DEGREE;
      const induced = lift ** 2 / (4 * Math.PI * LIFTING_SURFACE.efficiency);
      return [
        near("lift coefficient", inclined.lift, lift, 0.12),
        near("drag coefficient, less that at 0°", inclined.drag - level.drag, induced, 0.25),
        near("the same, with the wing at 0° half a cell higher", inclined.drag - raised.drag, induced, 0.25),
      ];
    },
  },
  ...Object.entries(BLUNT).map(blunt),
  {
    name: "fishInWater",
    title: "a fish of 30 cm cruises in real water as fish do, on 48 and 64 cells",
    kind: "published",
    setup:
      "CreateFish with a carangiform wave at 3 Hz, free in the plane; its sixth beat from a start at 0.3 m/s",
    source: "The Strouhal numbers of swimming fish",
    async run(context) {
      const [before, coarse] = await cruiseAsync(context, 48, 6);
      const [, fine] = await cruiseAsync(context, 64, 6);
      return [
        { label: "48 cells: Strouhal number", measured: coarse.strouhalNumber, atLeast: 0.2, atMost: 0.5 },
        near("48 cells: speed, against the beat before, m/s", coarse.speed, before.speed, 0.02),
        near("speed on 64 cells, m/s", fine.speed, coarse.speed, 0.2),
      ];
    },
  },
  {
    name: "fishSteps",
    title: "a coarse fish that starts from rest swims as far at any step",
    kind: "regression",
    setup: "30 cm in real water, on 20 cells; three beats, at 60 and at 240 steps a second",
    async run(context) {
      const [usual, short] = [await swimFromRestAsync(context, 60), await swimFromRestAsync(context, 240)];
      return [
        { label: "distance, m", measured: usual, atLeast: 0.15 },
        near("distance in shorter steps, m", short, usual, 0.08),
      ];
    },
  },
  {
    name: "glider",
    title: "a Havok glider that thin-aerofoil theory has trimmed glides steadily in air",
    kind: "exact",
    setup:
      "2D; a wing of 24 cells a chord and a flat tail of 12, launched at 8 m/s down a slope of 7°; 48 chords",
    source: "Thin-aerofoil theory",
    async run(context) {
      const path = (await glideAsync(context)).slice(24);
      const [first, last] = [path[0], path.at(-1)];
      const ratio = (last.distance - first.distance) / (first.energyHeight - last.energyHeight);
      const worst = (errorOf) => Math.max(...path.map((point) => Math.abs(errorOf(point))));
      return [
        { label: "distance over the loss of energy height", measured: ratio, atLeast: 5, atMost: 60 },
        {
          label: "worst angle off the trim, degrees",
          measured: worst(({ incidence }) => incidence),
          atMost: 1.5,
        },
        { label: "worst change of speed", measured: worst(({ speed }) => speed - 1), atMost: 0.15 },
      ];
    },
  },
];
