import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, GRAVITY, stepAsync } from "../../support/scenes/world.js";

const SIZE = 0.2;
const HEIGHT = 1.6;
const RATIOS = [0.01, 0.1, 0.5, 1, 2, 1000];

/** Less added mass, in displaced masses, than any of the shapes has: a sphere's is 0.5. */
const LEAST_ADDED_MASS = 0.4;

const shapes = {
  Sphere: (scene) => createSphere(scene, SIZE),
  Cube: (scene) => createBox(scene, SIZE),
  Plate: (scene) => createBox(scene, vec(SIZE, SIZE / 20, SIZE)),
};

/** All changes of speed over the peak speed: 1 for a steady rise, and far more for a body that rings. */
function ringing(speeds) {
  const changes = speeds.map((speed, step) => Math.abs(speed - (speeds[step - 1] ?? 0)));
  return changes.reduce((sum, change) => sum + change, 0) / peak(speeds);
}

/** Releases a body in the middle of a tank, where it may reach the floor or the lid. */
async function releaseAsync(context, shape, ratio, { cellsAcross, steps }) {
  const { scene, volume } = await createTankAsync(context, {
    size: vec(0.8, HEIGHT, 0.8),
    cellSize: SIZE / cellsAcross,
    contain: true,
  });
  const { mesh, physics } = addDynamicBody(volume, shapes[shape](scene), ratio * WATER);
  const forward = ratio < 1 ? 1 : -1;
  const path = await stepAsync(volume, steps, FRAME, () => ({
    travel: forward * mesh.position.y,
    advance: forward * physics.getLinearVelocity().y,
    speed: Math.max(physics.getLinearVelocity().length(), (physics.getAngularVelocity().length() * SIZE) / 2),
  }));
  const label = `${shape.toLowerCase()} of ratio ${ratio}`;
  const peakSpeed = peak(path.map(({ speed }) => speed));
  if (ratio === 1) return [{ label: `${label}: peak speed, m/s`, measured: peakSpeed, atMost: 1e-5 }];

  const frictionlessSpeed = Math.sqrt((GRAVITY * Math.abs(1 - ratio) * HEIGHT) / (ratio + LEAST_ADDED_MASS));
  const flight = path.filter(({ travel }) => travel < SIZE).map(({ advance }) => advance);
  return [
    { label: `${label}: peak speed, m/s`, measured: peakSpeed, atMost: 1.1 * frictionlessSpeed },
    { label: `${label}: ringing`, measured: ringing(flight), atMost: 1.5 },
    { label: `${label}: travel, m`, measured: path.at(-1).travel, atLeast: SIZE / 4, atMost: HEIGHT / 2 },
  ];
}

const releaseAll = (bodies, settings) => async (context) => {
  const rows = [];
  for (const [shape, ratio] of bodies) rows.push(...(await releaseAsync(context, shape, ratio, settings)));
  return rows;
};

export default [
  ...Object.keys(shapes).map((shape) => ({
    name: `densityRatios${shape}`,
    title: `a ${shape.toLowerCase()} is stable from 0.01 to 1000 times the water's density`,
    kind: "calibrated",
    run: releaseAll(
      RATIOS.map((ratio) => [shape, ratio]),
      { cellsAcross: 8, steps: 90 },
    ),
  })),
];
