import { FluidError, FluidVolume } from "babylon-immersed-fluid";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { WATER } from "../../support/scenes/tank.js";
import {
  collect,
  createHavokScene,
  FRAME,
  GRAVITY,
  maxSpeedAsync,
  stepAsync,
} from "../../support/scenes/world.js";

/** Lets a sphere sink, calls `breakAsync`, and goes on. An error may be notified, or reject its step. */
async function surviveAsync(context, { code, boundaries, breakAsync }) {
  const scene = createHavokScene(context);
  const volume = await FluidVolume.CreateAsync(
    "tank",
    { size: vec(0.8, 0.8, 0.8), cellSize: 0.05, boundaries },
    scene,
  );
  const errors = collect(volume.system.onErrorObservable);
  const { mesh, physics, body, mass } = addDynamicBody(
    volume,
    createSphere(scene, 0.2, vec(0, 0.1, 0)),
    1.1 * WATER,
  );
  await stepAsync(volume, 4);
  await breakAsync();
  let stayedFinite = true;
  for (let step = 0; step < 6; step++) {
    errors.push(await errorOfAsync(() => volume.system.stepAsync(FRAME)));
    const vectors = [mesh.position, physics.getLinearVelocity(), physics.getAngularVelocity(), body.force];
    stayedFinite &&= vectors.every((vector) => Number.isFinite(vector.length()));
  }
  await stepAsync(volume, 12);
  const reports = errors
    .filter(Boolean)
    .map((error) => (error instanceof FluidError ? error.code : String(error)));
  return [
    { label: "reported", measured: [...new Set(reports)].join(), matches: `^(${code})$` },
    { label: "Havok stayed finite", measured: stayedFinite, equals: true },
    {
      label: "speed of the water afterwards, m/s",
      measured: await maxSpeedAsync(volume),
      atLeast: 0.02,
      atMost: 2,
    },
    {
      label: "the water's force over the weight",
      measured: body.force.y / (GRAVITY * mass),
      atLeast: 0.8,
      atMost: 1.2,
    },
  ];
}

export default [
  {
    name: "recoveryFromNaNWall",
    title: "a wall velocity that is NaN for a moment is reported, and never reaches Havok",
    run(context) {
      const velocity = (_, time) => vec(time > 4.5 * FRAME && time < 6.5 * FRAME ? NaN : 0, 0, 0);
      const boundaries = { yMax: { type: "wall", velocity } };
      return surviveAsync(context, { code: "INVALID_OPTION|FLOW_DIVERGED", boundaries, breakAsync() {} });
    },
  },
  {
    name: "recoveryFromNaNFlow",
    title: "a flow full of NaN is reported and restarted, and never reaches Havok",
    run(context) {
      function breakAsync() {
        const fields = context.engine._storageBuffers.filter((buffer) =>
          /^fluid (predicted )?velocity$/.test(buffer._label),
        );
        if (fields.length === 0) throw new Error("No buffer is labelled as the velocity.");
        for (const field of fields) field.update(new Float32Array(field._bufferSize / 4).fill(NaN));
      }
      return surviveAsync(context, { code: "FLOW_DIVERGED", breakAsync });
    },
  },
  {
    name: "recoveryFromLostDevice",
    title: "a lost device is reported, and the volume is rebuilt on the next",
    ownEngine: true,
    run(context) {
      const { engine } = context;
      function breakAsync() {
        const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
        engine._device.destroy();
        return restored;
      }
      return surviveAsync(context, { code: "DEVICE_LOST", breakAsync });
    },
  },
];
