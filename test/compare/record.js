// Takes one scene through steps, frames, a saved state and a reset, and records all that a user can see.
// A copy of this file runs in the checkout of the other commit, so it uses the public API alone.
import { createHash } from "node:crypto";
import { FieldsToVtkAsync, SurfacesToVtkAsync } from "babylon-immersed-fluid";
import { withFrameLoopAsync } from "../support/scenes/frames.js";
import { REFERENCE_SCENES } from "../support/scenes/referenceScenes.js";
import { observeAsync, STEPS_AFTER_SAVING } from "../support/scenes/savedScenes.js";
import { FRAME, stepAsync } from "../support/scenes/world.js";

/** In frames: uneven, as a game's are. */
const FIRST_STEPS = [1, 1, 2, 0.25, 1, 3, 1, 1, 0.5, 1, 1, 1];
/** The render loop's frames, and how many of them a readback takes. */
const [FRAMES, LATENCY] = [8, 2];

const digest = (text) => createHash("sha256").update(text).digest("hex");

const traceAsync = async (volume, steps) =>
  (await stepAsync(volume, steps, FRAME, () => observeAsync(volume))).flat();

async function renderAsync(volume, timing, frameTime) {
  const { scene, system } = volume;
  system.timing = timing;
  const trace = [];
  await withFrameLoopAsync(scene, LATENCY, async (loop) => {
    for (let frame = 0; frame < FRAMES; frame++) {
      await loop.renderAsync(frameTime);
      trace.push(system.time, ...volume.bodies.flatMap(({ force }) => force.asArray()));
    }
  });
  return [...trace, ...(await traceAsync(volume, 1))];
}

/**
 * @param state - the one to resume from; by default the one that this run saves
 * @returns its own state, what was seen on saving it, and its records by name: lists of numbers, or digests
 */
export async function recordAsync(context, name, state) {
  const volume = await REFERENCE_SCENES[name](context);
  const { system } = volume;
  const records = { steps: [] };
  let saved;
  for (const frames of FIRST_STEPS) {
    await system.stepAsync(frames * FRAME);
    records.steps.push(...(saved = await observeAsync(volume)));
  }
  const ownState = await system.saveStateAsync();
  records["steps after saving"] = await traceAsync(volume, STEPS_AFTER_SAVING);
  records.fields = digest(await FieldsToVtkAsync(volume));
  records.surfaces = digest(await SurfacesToVtkAsync(volume));
  records["late frames"] = await renderAsync(volume, "accurate", FRAME);
  records["real-time frames"] = await renderAsync(volume, "realTime", 6 * FRAME);
  await system.resetAsync();
  records["steps after a reset"] = await traceAsync(volume, 3);

  const resumed = await REFERENCE_SCENES[name](context);
  await resumed.system.loadStateAsync(state ?? ownState);
  records["steps from the commit's state"] = await traceAsync(resumed, STEPS_AFTER_SAVING);
  [volume, resumed].forEach(({ scene }) => scene.dispose());
  return { state: ownState, saved, records };
}
