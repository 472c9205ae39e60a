// What is in the fluid twice counts once.
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Fluids } from "babylon-immersed-fluid";
import { addPhysics, createBox } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import {
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  GRAVITY,
  stepAsync,
} from "../../support/scenes/world.js";

const fluid = { density: 1, kinematicViscosity: 1e-3 };
const ACCELERATION = 0.5;

/** Accelerates a node along x, and returns the added and the displaced mass of some bodies on it, in kg. */
async function shakeAsync(volume, root, nodes) {
  const bodies = nodes.map((node) => volume.addBody(node));
  const mover = volume.system.onBeforeStepObservable.add(
    ({ time }) => (root.position.x = (ACCELERATION * time ** 2) / 2),
  );
  await stepAsync(volume, 10, 0.025);
  const sum = (read) => bodies.reduce((total, body) => total + read(body), 0);
  const masses = [-sum(({ force }) => force.x) / ACCELERATION, sum(({ buoyancy }) => buoyancy.y) / GRAVITY];
  mover.remove();
  root.dispose();
  await volume.system.resetAsync();
  return masses;
}

async function overlapAsync(context) {
  const scene = createPlainScene(context, { gravity: GRAVITY });
  const volume = await createVolumeAsync(scene, {
    size: vec(6, 6, 1),
    cellSize: 1 / 16,
    dimensions: 2,
    boundaries: "slip",
    fluid,
  });
  const shakeBlocksAsync = (pick) => {
    const parent = new TransformNode("root", scene);
    const blocks = [-0.25, 0.25].map((x) =>
      Object.assign(createBox(scene, vec(1, 1, 2), vec(x, 0, 0)), { parent }),
    );
    return shakeAsync(volume, parent, pick(parent, blocks));
  };
  const [union] = await shakeBlocksAsync((root) => [root]);
  const rows = [];
  for (const [name, pick] of Object.entries({
    "two blocks": (_, blocks) => blocks,
    "a node and its child": (root, [block]) => [root, block],
  })) {
    const [added, displaced] = await shakeBlocksAsync(pick);
    rows.push(
      { label: `${name}: added mass, kg`, measured: added, reference: union, tolerance: 0.1 },
      { label: `${name}: displaced mass, kg`, measured: displaced, reference: 1.5, tolerance: 0.01 },
    );
  }
  return rows;
}

/** A cylinder of diameter 1 in a square of side 5 has about 1.07 times the added mass that it has in the open. */
async function overhangAsync(context) {
  const span = 0.5;
  const scene = createPlainScene(context, { gravity: GRAVITY });
  const boundaries = {
    xMin: "slip",
    xMax: "slip",
    yMin: "slip",
    yMax: "slip",
    zMin: "periodic",
    zMax: "periodic",
  };
  const volume = await createVolumeAsync(scene, {
    size: vec(5, 5, span),
    cellSize: 1 / 8,
    fluid,
    boundaries,
  });
  const rows = [];
  for (const spans of [1, 1.2, 3]) {
    const rod = CreateCylinder("rod", { diameter: 1, height: spans * span, tessellation: 48 }, scene);
    rod.rotation.x = Math.PI / 2;
    const [added, displaced] = (await shakeAsync(volume, rod, [rod])).map(
      (mass) => mass / ((Math.PI / 4) * span),
    );
    rows.push(
      { label: `${spans} spans: added-mass coefficient`, measured: added, reference: 1.07, tolerance: 0.03 },
      {
        label: `${spans} spans: displaced volume over the span's`,
        measured: displaced,
        reference: 1,
        tolerance: 0.01,
      },
    );
  }
  return rows;
}

async function twoVolumesAsync(context) {
  const rows = [];
  for (const outer of ["Water", "Air"]) {
    const scene = createHavokScene(context);
    const mesh = createBox(scene, vec(0.3, 0.3, 1));
    const physics = addPhysics(mesh, Fluids.Water.density);
    let volume;
    for (const name of [outer, "Water"]) {
      volume = await createVolumeAsync(scene, {
        size: vec(1, 1, 1),
        resolution: 24,
        dimensions: 2,
        fluid: Fluids[name],
      });
      volume.addBody(mesh);
    }
    await stepAsync(volume, 10);
    rows.push({
      label: `within ${outer}: speed of a neutral block, m/s`,
      measured: physics.getLinearVelocity().length(),
      atMost: 1e-4,
    });
  }
  return rows;
}

async function crackAsync(context) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, { size: vec(2, 1, 1), cellSize: 1 / 32, dimensions: 2 });
  const areaOf = (gap) => {
    const section = createSheet(scene, 40, 1, (s, t) => {
      const x = (1 + Math.cos(2 * Math.PI * s)) / 2;
      return vec(x - 0.5, Math.sign(0.5 - s) * (0.16 * Math.sqrt(x) * (1 - x) + (gap * x) / 64), 2 * t - 1);
    });
    return volume.addBody(section).displacedVolume;
  };
  const exact = 2 * 0.16 * (2 / 3 - 2 / 5);
  return [0, 0.02, 0.15].map((gap) => ({
    label: `gap of ${gap} cell: area, m²`,
    measured: areaOf(gap),
    reference: exact,
    tolerance: 0.03,
  }));
}

export default [
  { name: "unionOfBodies", title: "bodies that overlap have the loads of their union", run: overlapAsync },
  {
    name: "unionOfImages",
    title: "a rod through a periodic box has the loads of one period",
    run: overhangAsync,
  },
  {
    name: "unionOfVolumes",
    title: "a body in two volumes floats in the denser fluid alone",
    run: twoVolumesAsync,
  },
  { name: "unionAcrossCrack", title: "a wing section with an open trailing edge is solid", run: crackAsync },
];
