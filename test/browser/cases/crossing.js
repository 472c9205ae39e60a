import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { meanForceAsync } from "../../support/scenes/tunnel.js";
import { FRAME, GRAVITY, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const SIZE = 0.2;

/** The tank's faces are this far from the origin, in m. */
const FACE = 0.4;

/** The mean force on a sphere towed 0.3 m along x through a periodic box. */
async function towAsync(context, start) {
  const { scene, volume, system } = await createTankAsync(context, { gravity: 0, boundaries: "periodic" });
  const mesh = createSphere(scene, SIZE, vec(start, 0, 0));
  const body = volume.addBody(mesh);
  system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = start + 1.2 * time ** 2));
  return meanForceAsync(volume, body, 30, FRAME);
}

export default [
  {
    name: "crossingLid",
    title: "a body lowered into the volume is buoyed by the part that is inside",
    async run(context) {
      const { scene, volume, system } = await createTankAsync(context);
      const mesh = createBox(scene, SIZE, vec(0, FACE + SIZE, 0));
      const body = volume.addBody(mesh);
      const speed = 0.5;
      system.onBeforeStepObservable.add(({ dt }) => (mesh.position.y -= speed * dt));
      const records = await stepAsync(volume, 54, FRAME, async () => {
        const inside = Math.min(1, Math.max(0, (FACE - mesh.position.y) / SIZE + 0.5));
        return {
          error: body.buoyancy.y / (WATER * GRAVITY * SIZE ** 3) - inside,
          speed: await maxSpeedAsync(volume),
        };
      });
      return [
        {
          label: "error of the buoyed share",
          measured: peak(records.map(({ error }) => error)),
          atMost: 0.1,
        },
        { label: "error when wholly inside", measured: Math.abs(records.at(-1).error), atMost: 0.01 },
        {
          label: "peak speed over the body's",
          measured: peak(records.map((record) => record.speed)) / speed,
          atMost: 4,
        },
      ];
    },
  },
  {
    name: "crossingVolume",
    title: "a heavy body falls into the volume, through it and out, and then falls freely",
    async run(context) {
      const { scene, volume } = await createTankAsync(context);
      const { mesh, physics, body } = addDynamicBody(
        volume,
        createSphere(scene, SIZE, vec(0, FACE + SIZE, 0)),
        3 * WATER,
      );
      const records = await stepAsync(volume, 60, FRAME, async (time) => ({
        fall: -physics.getLinearVelocity().y,
        freeFall: GRAVITY * time,
        speed: await maxSpeedAsync(volume),
      }));
      const [before, last] = records.slice(-2);
      const freeSpeedAtFloor = Math.sqrt(4 * GRAVITY * (FACE + SIZE));
      return [
        { label: "final height, m", measured: mesh.position.y, atMost: -FACE - SIZE },
        {
          label: "speed over free fall's, at most",
          measured: peak(records.map(({ fall, freeFall }) => fall / freeFall)),
          atMost: 1.01,
        },
        { label: "speed over free fall's, at the end", measured: last.fall / last.freeFall, atMost: 0.9 },
        {
          label: "final acceleration, m/s²",
          measured: (last.fall - before.fall) / FRAME,
          reference: GRAVITY,
          tolerance: 0.01,
        },
        { label: "final force, N", measured: body.force.length(), atMost: 1e-6 },
        {
          label: "peak speed of the water, m/s",
          measured: peak(records.map(({ speed }) => speed)),
          atMost: 2.5 * freeSpeedAtFloor,
        },
      ];
    },
  },
  {
    name: "crossingPeriodicFace",
    title: "a body towed across a periodic face feels what it does in the middle",
    async run(context) {
      const middle = await towAsync(context, -0.16);
      const across = await towAsync(context, FACE - 0.16);
      return [
        { label: "force in the middle, N", measured: middle.x, atMost: -1 },
        { label: "gap in the force", measured: relativeGap(across, middle), atMost: 0.02 },
      ];
    },
  },
];
