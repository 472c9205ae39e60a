import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { interpolate, peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

const STEPS = 36;
const DURATION = STEPS * FRAME;

/** A light sphere that rises and a heavy one that sinks. `record` gives the time and their heights. */
async function createRaceAsync(context) {
  const tank = await createTankAsync(context, { size: vec(1.2, 2, 0.6), cellSize: 0.2 / 6 });
  const { scene, volume, system } = tank;
  const light = addDynamicBody(volume, createSphere(scene, 0.2, vec(-0.3, -0.6, 0)), 0.3 * WATER).mesh;
  const heavy = addDynamicBody(volume, createSphere(scene, 0.2, vec(0.3, 0.6, 0)), 2 * WATER).mesh;
  return { ...tank, record: () => ({ time: system.time, light: light.position.y, heavy: heavy.position.y }) };
}

async function lockstepPathAsync(context) {
  const { volume, record } = await createRaceAsync(context);
  return [record(), ...(await stepAsync(volume, STEPS, FRAME, record))];
}

async function renderedPathAsync(context, rate, latency) {
  const { scene, system, record } = await createRaceAsync(context);
  return withFrameLoopAsync(scene, latency, (loop) =>
    loop.renderUntilAsync(system, DURATION, 1 / rate, record),
  );
}

function departure(path, lockstep, sphere) {
  const travel = Math.abs(lockstep.at(-1)[sphere] - lockstep[0][sphere]);
  const shared = path.filter(({ time }) => time > 0 && time <= lockstep.at(-1).time);
  return (
    peak(shared.map((record) => record[sphere] - interpolate(lockstep, "time", record.time, sphere))) / travel
  );
}

function renderLoop(name, rate, latencies) {
  return {
    name,
    title: `at ${rate} frames a second, with readbacks ${latencies.join(", ")} frames late, bodies keep the lockstep path`,
    kind: "regression",
    async run(context) {
      const lockstep = await lockstepPathAsync(context);
      const rows = [];
      for (const latency of latencies) {
        const path = await renderedPathAsync(context, rate, latency);
        context.log(`${latency} late: ${path.length} frames for ${DURATION} s`);
        for (const sphere of ["light", "heavy"]) {
          const label = `${latency} late, ${sphere} sphere: departure over travel`;
          rows.push({ label, measured: departure(path, lockstep, sphere), atMost: 0.03 });
        }
      }
      return rows;
    },
  };
}

export default [30, 60, 144].map((rate) => renderLoop(`renderLoop${rate}`, rate, [1, 2, 3, 4]));
