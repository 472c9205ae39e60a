import { countCommandsAsync } from "../../support/scenes/commands.js";
import { asDeviceAsync } from "../../support/scenes/device.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { range, vec } from "../../support/scenes/measures.js";
import { gapBetween, observeAsync } from "../../support/scenes/savedScenes.js";
import { addPoolAsync, createSchoolAsync, stepSchoolAsync } from "../../support/scenes/school.js";
import { collect, createHavokScene, FRAME } from "../../support/scenes/world.js";

const STEPS = 6;

const observeAllAsync = (pools) => Promise.all(pools.map(({ volume }) => observeAsync(volume)));
const gapOfAll = (these, those) => gapBetween(these.flat(), those.flat());
const disposeAll = (pools) => pools.forEach(({ scene }) => scene.dispose());

/** How each pool of these indices ends in a run of its own. The first stays, so that its kernels do. */
async function playAloneAsync(context, indices, steps = STEPS) {
  const [ends, first] = [[], await addPoolAsync(context, indices[0])];
  for (const index of indices) {
    const pool = index === indices[0] ? first : await addPoolAsync(context, index);
    await stepSchoolAsync([pool], steps);
    ends.push(await observeAsync(pool.volume));
    if (pool !== first) pool.scene.dispose();
  }
  return { ends, dispose: () => first.scene.dispose() };
}

async function compareAsync(context) {
  const pools = await createSchoolAsync(context, 2);
  await stepSchoolAsync(pools, STEPS - 1);
  const one = await countCommandsAsync(() => stepSchoolAsync([pools[0]], 1));
  await stepSchoolAsync([pools[1]], 1);
  const alone = await observeAllAsync(pools);
  await Promise.all(pools.map(({ volume }) => volume.system.resetAsync()));
  for (const index of [2, 3, 4, 5, 6, 7]) pools.push(await addPoolAsync(context, index));
  await stepSchoolAsync(pools, STEPS - 1);
  const all = await countCommandsAsync(() => stepSchoolAsync(pools, 1));
  const together = await observeAllAsync(pools.slice(0, 2));
  disposeAll(pools);
  return [
    { label: "the gap between two eels", measured: gapBetween(...alone), atLeast: 1e-4 },
    { label: "the gap to each one's run alone", measured: gapOfAll(alone, together), equals: 0 },
    { label: "dispatches, over those of one", measured: all.dispatches / one.dispatches, atMost: 2 },
    { label: "readbacks, over those of one", measured: all.readbacks / one.readbacks, equals: 1 },
  ];
}

export default [
  {
    name: "batchScenes",
    title: "eight scenes that step together share their dispatches, and each ends as it does alone",
    run: compareAsync,
  },
  {
    name: "batchWide",
    title: "so do they with the kernels of a real GPU",
    run: (context) => asDeviceAsync(context.engine, true, () => compareAsync(context)),
  },
  {
    name: "batchLifecycle",
    title: "members of a batch may come, go, blow up, be reset and be loaded, and the others do not notice",
    async run(context) {
      const { engine } = context;
      const buffers = engine._storageBuffers.length;
      const alone = await playAloneAsync(context, [0, 1], 3 * STEPS);
      const pools = await createSchoolAsync(context, 4);
      alone.dispose();
      const [kept, loaded, leaver, broken] = pools;
      await stepSchoolAsync(pools, STEPS);
      const state = await loaded.volume.system.saveStateAsync();

      broken.volume.system.onErrorObservable.clear();
      const errors = collect(broken.volume.system.onErrorObservable);
      broken.volume.simulation.model.fields.velocity.write(new Float32Array(2000).fill(NaN));
      const stepping = stepSchoolAsync([kept, loaded, broken], STEPS);
      leaver.scene.dispose();
      await stepping;

      await loaded.volume.system.loadStateAsync(state);
      await stepSchoolAsync([loaded], STEPS);
      await broken.volume.system.resetAsync();
      // These outgrow the batch's buffers.
      const all = [kept, loaded, broken, ...(await createSchoolAsync(context, 2))];
      const { batched } = await countCommandsAsync(() => stepSchoolAsync(all, STEPS));
      const ends = await observeAllAsync([kept, loaded]);
      disposeAll(all);
      return [
        { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "FLOW_DIVERGED" },
        { label: "batched dispatches", measured: batched, atLeast: 50 * STEPS },
        { label: "the gap to its run alone", measured: gapBetween(alone.ends[0], ends[0]), equals: 0 },
        // Loading changes the rounding of the momentum that is reported, in or out of a batch.
        { label: "that of the loaded one", measured: gapBetween(alone.ends[1], ends[1]), atMost: 1e-8 },
        { label: "buffers left", measured: engine._storageBuffers.length, equals: buffers },
      ];
    },
  },
  {
    name: "batchRenderLoop",
    title: "volumes of one scene share their dispatches in the render loop, with views and probes",
    async run(context) {
      const scene = createHavokScene(context, { gravity: 0 });
      const pools = await createSchoolAsync(context, 3, scene);
      const { system } = pools[0].volume;
      const probes = pools.map(({ volume }) => volume.recordPoint(volume.center.add(vec(0.3, 0.1, 0))));
      await Promise.all(pools.map(({ volume }) => volume.addView({ type: "slice" }).whenReadyAsync()));
      const { dispatches, batched } = await countCommandsAsync(() =>
        withFrameLoopAsync(scene, 2, (loop) => loop.renderUntilAsync(system, 0.3, FRAME)),
      );
      await system.stepAsync(FRAME);
      const energies = await Promise.all(
        pools.map(async ({ volume }) => (await volume.getDiagnosticsAsync()).kineticEnergy),
      );
      return [
        { label: "share of the dispatches that is batched", measured: batched / dispatches, atLeast: 0.6 },
        ...range(2).map((at) => ({
          label: "the water's energy, over that round the next slower eel",
          measured: energies[at] / energies[at + 1],
          atLeast: 1.001,
          atMost: 1.2,
        })),
        {
          label: "fewest records of a probe",
          measured: Math.min(...probes.map(({ samples }) => samples.length)),
          atLeast: 10,
        },
      ];
    },
  },
  {
    name: "batchLostDevice",
    title: "a batch goes on after the device is lost",
    ownEngine: true,
    async run(context) {
      const { engine } = context;
      const pools = await createSchoolAsync(context, 3);
      pools.forEach(({ volume }) => volume.system.onErrorObservable.clear());
      const errors = pools.map(({ volume }) => collect(volume.system.onErrorObservable));
      await stepSchoolAsync(pools, STEPS);
      const first = await observeAllAsync(pools);
      const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
      engine._device.destroy();
      await Promise.all([stepSchoolAsync(pools, 1), restored]);
      await Promise.all(pools.map(({ volume }) => volume.system.resetAsync()));
      const { batched } = await countCommandsAsync(() => stepSchoolAsync(pools, STEPS));
      return [
        {
          label: "the gap to the first episode",
          measured: gapOfAll(first, await observeAllAsync(pools)),
          equals: 0,
        },
        { label: "batched dispatches", measured: batched, atLeast: 50 * STEPS },
        {
          label: "reported",
          measured: [...new Set(errors.flat().map(({ code }) => code))].join(),
          equals: "DEVICE_LOST",
        },
      ];
    },
  },
];
