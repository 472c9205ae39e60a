import { addDynamicBody, addPhysics, createSphere, meshVolume } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, GRAVITY, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const DIAMETER = 0.2;
const STEPS = 12;

/** Neither body nor water reaches this, in m/s, while a sphere a little off neutral drifts for a moment. */
const CALM = 0.5;

const sinker = (scene, volume) => addDynamicBody(volume, createSphere(scene, DIAMETER), 1.1 * WATER);

function scripted(scene, volume) {
  const mesh = createSphere(scene, DIAMETER);
  return { mesh, body: volume.addBody(mesh) };
}

const risesRow = ({ mesh }) => ({
  label: "velocity, m/s",
  measured: mesh.physicsBody.getLinearVelocity().y,
  atLeast: 0.02,
  atMost: CALM,
});

/** `act` meddles with the body between steps, and `row` says what must follow. */
const meddlings = {
  teleported: {
    act({ mesh, physics }) {
      physics.disablePreStep = false;
      mesh.position.x = 0.25;
    },
    row: ({ mesh }) => ({ label: "x, m", measured: mesh.position.x, reference: 0.25, tolerance: 0.05 }),
  },
  "teleported without physics": {
    create: scripted,
    act: ({ mesh }) => mesh.position.set(30, 0, 0),
    row: ({ body }) => ({ label: "displaced volume, m³", measured: body.displacedVolume, equals: 0 }),
  },
  flung: {
    speedLimit: 3 * 20,
    act: ({ physics }) => physics.setLinearVelocity(vec(20, 0, 0)),
    row: ({ physics }) => ({
      label: "velocity, m/s",
      measured: physics.getLinearVelocity().x,
      atLeast: 0,
      atMost: 19,
    }),
  },
  rescaled: {
    create: scripted,
    act: ({ mesh }) => mesh.scaling.set(2, 1.5, 1),
    row: ({ mesh, body }) => ({
      label: "displaced volume, m³",
      measured: body.displacedVolume,
      reference: meshVolume(mesh),
      tolerance: 0.01,
    }),
  },
  disabled: {
    act: ({ mesh }) => mesh.setEnabled(false),
    row: ({ body }) => ({ label: "force, N", measured: body.force.length(), equals: 0 }),
  },
  "taken out": {
    act: ({ body }) => body.dispose(),
    row: ({ physics }) => ({
      label: "velocity, m/s",
      measured: physics.getLinearVelocity().y,
      reference: -GRAVITY * STEPS * FRAME,
      tolerance: 0.1,
    }),
  },
  disposed: { act: ({ mesh }) => mesh.dispose() },
  "robbed of its physics body": { act: ({ physics }) => physics.dispose() },
  "given a physics body": {
    create: scripted,
    act: ({ mesh }) => addPhysics(mesh, 0.9 * WATER),
    row: risesRow,
  },
  "given a new mass": {
    act: ({ physics, mass }) => physics.setMassProperties({ mass: 0.75 * mass }),
    row: risesRow,
  },
};

export default {
  title: "a body that is moved, changed or removed between steps makes no spike",
  async run(context) {
    const rows = [];
    for (const [name, { create = sinker, act, row, speedLimit = CALM }] of Object.entries(meddlings)) {
      const { scene, volume } = await createTankAsync(context, { cellSize: 0.05 });
      const subject = create(scene, volume);
      await stepAsync(volume, 6);
      act(subject);
      const speeds = await stepAsync(volume, STEPS, FRAME, () => maxSpeedAsync(volume));
      const calm = { label: "peak speed of the water, m/s", measured: peak(speeds), atMost: speedLimit };
      for (const each of row ? [calm, row(subject)] : [calm])
        rows.push({ ...each, label: `${name}: ${each.label}` });
    }
    return rows;
  },
};
