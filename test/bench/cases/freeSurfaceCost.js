import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { createPondAsync, WATER } from "../../support/scenes/pond.js";
import { createTankAsync } from "../../support/scenes/tank.js";

const SIDE = 4;
/** Short enough to be one substep, in s. */
const STEP = 1 / 120;

/** The wall time of a substep with a boat 32 cells long that is under way, in ms, and the bytes that a cell takes. */
async function measureAsync({ scene, volume, system }, ratio) {
  const sides = { diameterX: 2, diameterY: 0.6, diameterZ: 0.8 };
  const boat = createSphere(scene, undefined, vec(-0.5, 0, 0), sides);
  boat.metadata.collider = PhysicsShapeType.BOX;
  volume.system.onWarningObservable.add(() => undefined);
  const { physics } = addDynamicBody(volume, boat, ratio * WATER);
  physics.setLinearVelocity(vec(0.8, 0, 0));
  for (let step = 0; step < 25; step++) await system.stepAsync(STEP);
  let substeps = 0;
  volume.internals.simulation.participants.add({ receive: (_, { plan }) => (substeps += plan.substeps) });
  const start = performance.now();
  for (let step = 0; step < 15; step++) await system.stepAsync(STEP);
  const time = (performance.now() - start) / substeps;
  const { gpuBytes } = await volume.getDiagnosticsAsync();
  const { iterations } = volume.internals.simulation.model.control;
  scene.dispose();
  return { time, iterations, bytes: gpuBytes / 64 ** 3 };
}

export default {
  title: "a substep of two fluids on 64³ cells with a boat, against one of one fluid",
  async run(context) {
    const one = await measureAsync(
      await createTankAsync(context, { size: vec(SIDE, SIDE, SIDE), cellSize: SIDE / 64 }),
      1,
    );
    const two = await measureAsync(
      await createPondAsync(context, { size: [SIDE, SIDE, SIDE], resolution: 64 }),
      0.5,
    );
    return [
      { label: "one fluid, ms", measured: one.time },
      { label: "two fluids, ms", measured: two.time },
      { label: "iterations of their pressure solve", measured: two.iterations },
      { label: "two over one", measured: two.time / one.time, atMost: 4 },
      { label: "GPU bytes a cell", measured: two.bytes, atMost: 110 },
    ];
  },
};
