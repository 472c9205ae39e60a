// The grid of a volume that has neither cellSize nor resolution: how it follows the device, and a saved state.
import { Buffer } from "node:buffer";
import { gridForAsync } from "../../dist/plugin/volume/deviceGrid.js";
import { checkVolumeOptions } from "../../dist/plugin/options/volumeSettings.js";
import { createHeadlessContextAsync } from "../support/headlessContext.js";
import { createSphere } from "../support/scenes/bodies.js";
import { asCardAsync, MID_RANGE } from "../support/scenes/device.js";
import { errorOfAsync, vec } from "../support/scenes/measures.js";
import { withPatchAsync } from "../support/scenes/patch.js";
import { REFERENCE_SCENES } from "../support/scenes/referenceScenes.js";
import { buildFixtureAsync, gapBetween, observeAsync } from "../support/scenes/savedScenes.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../support/scenes/world.js";
import { openFixture, readFixture, unseal } from "../support/stateFiles.js";

const timeout = 180_000;
const AUTOMATIC = { cellSize: undefined };
const SQUARE = { size: vec(1, 1, 1), dimensions: 2 };
const PHONE = { bandwidth: 14e9, latency: 15 };

/** Runs an action on an engine that has not been measured. */
async function withNewEngineAsync(action) {
  const context = await createHeadlessContextAsync();
  try {
    return await action(context);
  } finally {
    context.engine.dispose();
  }
}

const cellsOfAsync = async (engine, options) =>
  (await gridForAsync(checkVolumeOptions("pool", { ...SQUARE, ...options }), engine)).cells;

describe("the device", () => {
  test(
    "is measured once, and only for an automatic grid, which a phone gets coarser",
    () =>
      withNewEngineAsync((context) =>
        asCardAsync(context.engine, PHONE, async (card) => {
          const start = card.time;
          await cellsOfAsync(context.engine, { resolution: 64 });
          expect([card.passes, card.time]).toEqual([0, start]);
          const { cells } = await createVolumeAsync(createPlainScene(context), SQUARE);
          expect(cells).toEqual({ x: 200, y: 200, z: 1 });
          const { passes } = card;
          expect(await cellsOfAsync(context.engine, { dimensions: 3 })).toEqual([44, 42, 42]);
          expect(card.passes).toBe(passes);
        }),
      ),
    timeout,
  );

  test(
    "is not measured if it is software",
    () =>
      withNewEngineAsync(({ engine }) =>
        asCardAsync(engine, MID_RANGE, (card) =>
          withPatchAsync(engine, "_adapterInfo", { device: "SwiftShader" }, async () => {
            expect([await cellsOfAsync(engine), card.passes]).toEqual([[108, 108, 1], 0]);
          }),
        ),
      ),
    timeout,
  );

  const asItIs = (action) => action();
  const withMethod = (owner, name, method) => (action) => withPatchAsync(owner(), name, method, action);
  const failedMap = () => Promise.reject(new Error("Device is lost"));
  test.each([
    ["a mid-range card", MID_RANGE, asItIs, 500],
    ["a high-end card", { bandwidth: 800e9, latency: 5 }, asItIs, 792],
    ["a mid-range card with 0.5 GiB", MID_RANGE, withMethod(() => navigator, "deviceMemory", 0.5), 316],
    ["a clock that stands still", { bandwidth: Infinity, latency: 0 }, asItIs, 500],
    ["a clock that no work moves", { bandwidth: Infinity, latency: 1 }, asItIs, 500],
    ["an impossible speed", { bandwidth: 1e15, latency: 1 }, asItIs, 500],
    ["a readback that fails", PHONE, withMethod(() => GPUBuffer.prototype, "mapAsync", failedMap), 500],
    [
      "work that leaves no result",
      PHONE,
      withMethod(
        () => GPUCommandEncoder.prototype,
        "copyBufferToBuffer",
        () => undefined,
      ),
      500,
    ],
  ])(
    "gives the right grid with %s",
    (_, card, withFault, side) =>
      withNewEngineAsync(async ({ engine }) => {
        const cells = await asCardAsync(engine, card, () => withFault(() => cellsOfAsync(engine)));
        expect(cells[0]).toBe(side);
      }),
    timeout,
  );
});

describe("a saved state", () => {
  let context;
  beforeAll(async () => {
    context = await createHeadlessContextAsync();
  }, timeout);
  afterAll(() => context?.engine.dispose());

  const goOnAsync = (volume) => stepAsync(volume, 2).then(() => observeAsync(volume));

  test.each([
    [1, "capsules"],
    [1, "skinnedSwimmer"],
    [1, "stretched"],
    [2, "following"],
    [2, "tissue"],
  ])(
    "of version %i gives %s its grid, which then goes on as a scene that was built on it",
    async (version, name) => {
      const { state } = openFixture(version, name);
      const built = await REFERENCE_SCENES[name](context);
      await built.system.loadStateAsync(state);
      const volume = await REFERENCE_SCENES[name](context, AUTOMATIC);
      expect(volume.cells).not.toEqual(built.cells);
      await volume.system.stepAsync(1e-4);
      await volume.system.loadStateAsync(state);
      expect(volume.cells).toEqual(built.cells);
      expect(gapBetween(await goOnAsync(built), await goOnAsync(volume))).toBeLessThan(1e-6);
      [built, volume].forEach(({ scene }) => scene.dispose());
    },
    timeout,
  );

  test(
    "of another device's refined grid opens in a box that was moved, with its averages, and a restart keeps that grid",
    async () => {
      const refine = { center: vec(0.1, 0, 0), size: vec(0.7, 0.7, 1) };
      async function buildAsync() {
        const volume = await createVolumeAsync(createPlainScene(context), { ...SQUARE, refine });
        volume.system.onWarningObservable.add(() => undefined);
        volume.center = vec(0.25, 0, 0);
        volume.addJet({ position: vec(0.3, 0.3, 0), radius: 0.1, velocity: vec(0.1, 0, 0) });
        return volume;
      }
      const saver = await asCardAsync(context.engine, { bandwidth: 3e9, latency: 10 }, buildAsync);
      await stepAsync(saver, 1);
      const state = await saver.system.saveStateAsync();
      const volume = await buildAsync();
      const average = await volume.startAverageAsync();
      expect(volume.cells).not.toEqual(saver.cells);
      await volume.system.loadStateAsync(state);
      expect([volume.cellSize, volume.center]).toEqual([saver.cellSize, saver.center]);
      const expected = await saver.startAverageAsync();
      expect(gapBetween(await goOnAsync(saver), await goOnAsync(volume))).toBeLessThan(1e-4);
      const speedOfAsync = async (one) => (await one.sampleAsync([vec(0.3, 0.3, 0)]))[0].velocity.x;
      expect((await speedOfAsync(average)) / (await speedOfAsync(expected))).toBeCloseTo(1, 4);
      await volume.restartAsync({ fluid: { density: 900, kinematicViscosity: 1e-3 } });
      expect(volume.cells).toEqual(saver.cells);
      [saver, volume].forEach(({ scene }) => scene.dispose());
    },
    timeout,
  );

  describe("that is refused", () => {
    const fixture = readFixture("version1.state");
    let volume;
    beforeAll(async () => {
      volume = await buildFixtureAsync(context, AUTOMATIC);
    }, timeout);

    function forge(change) {
      const { readTree, sealTree } = unseal(fixture);
      const tree = readTree();
      change(tree.volumes[0]);
      return sealTree(tree);
    }
    const withGrid = (grid) => forge((saved) => (saved.grid = grid));
    const saveAsync = async () => Buffer.from(await volume.system.saveStateAsync());
    async function refusalAsync(bytes) {
      const { code, message } = await errorOfAsync(() => volume.system.loadStateAsync(bytes));
      return `${code} ${message}`;
    }

    test(
      "for its grid or its scene is refused before anything is built, and recordings stay",
      async () => {
        const history = volume.bodies[0].recordForces();
        await volume.system.stepAsync(2e-3);
        const { model } = volume.internals.simulation;
        for (const [bytes, reason] of [
          [withGrid("24 by 12"), /^INVALID_STATE .*description of a volume's grid/],
          [withGrid("24 × 12 cells of 0 × 0 × 1 m"), /^INVALID_STATE .*description of a volume's grid/],
          [withGrid("24.5 × 12 cells of 1 × 1 × 1 m"), /^INVALID_STATE .*description of a volume's grid/],
          [withGrid("48 × 24 cells of 0.0416667 × 0.0416667 × 1 m"), /^INVALID_STATE .*lacks 1152 floats/],
          [withGrid("24 × 11 cells of 0.0833333 × 0.0909091 × 1 m"), /^STATE_MISMATCH .*24 × 11 cells/],
          [
            withGrid("8192 × 8192 cells of 0.000244141 × 0.00012207 × 1 m"),
            /^STATE_MISMATCH .*too large.*MiB/,
          ],
          [withGrid("2e+300 × 1e+300 cells of 1e-300 × 1e-300 × 1 m"), /^STATE_MISMATCH .*too large/],
          [forge((saved) => (saved.box = "3 × 1 × 1 m about (0, 0, 0)")), /^STATE_MISMATCH .*the box/],
          [forge((saved) => (saved.follower.lead = "here")), /^INVALID_STATE .*follower.lead/],
        ]) {
          expect(await refusalAsync(bytes)).toMatch(reason);
        }
        const { mesh } = volume.addBody(createSphere(volume.scene, 0.2, vec(0, 0.3, 0)));
        expect(await refusalAsync(fixture)).toMatch(/^STATE_MISMATCH .* is 2 there, and 3 here/);
        mesh.dispose();
        expect(volume.internals.simulation.model === model).toBe(true);
        expect(history.samples).toHaveLength(1);
      },
      timeout,
    );

    test(
      "for what shows only on its own grid leaves the volume with the grid and the flow that it had",
      async () => {
        await volume.system.stepAsync(2e-3);
        const [cells, before] = [volume.cells, await saveAsync()];
        const expected = await volume.system.stepAsync(2e-3).then(() => observeAsync(volume));
        await volume.system.loadStateAsync(before);
        const bytes = forge(({ solver }) => solver.velocity.$[1]--);
        expect(await refusalAsync(bytes)).toMatch(/^INVALID_STATE .*solver.velocity/);
        expect(volume.cells).toEqual(cells);
        await volume.system.stepAsync(2e-3);
        expect(gapBetween(expected, await observeAsync(volume))).toBeLessThan(1e-4);
      },
      timeout,
    );
  });
});
