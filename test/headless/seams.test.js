// What new physics builds on: terms, fields and participants. None of this needs an edit of the package.
import { Ticker } from "../../dist/plugin/clock/ticker.js";
import { Box } from "../../dist/plugin/medium/box.js";
import { Notices } from "../../dist/plugin/notices.js";
import { checkVolumeOptions } from "../../dist/plugin/options/volumeSettings.js";
import { Simulation } from "../../dist/plugin/simulation/simulation.js";
import { createModel } from "../../dist/plugin/volume/createModel.js";
import { gridForAsync } from "../../dist/plugin/volume/deviceGrid.js";
import { peaksStruct } from "../../dist/src/step/report.js";
import { createHeadlessContextAsync } from "../support/headlessContext.js";
import { createSphere } from "../support/scenes/bodies.js";
import { errorOfAsync, range, vec } from "../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../support/scenes/world.js";
import { PassiveScalar } from "./passiveScalar.js";

const timeout = 120_000;
const CELL = 1 / 24;
const BOX = {
  size: vec(2, 1, 1),
  cellSize: CELL,
  dimensions: 2,
  fluid: { density: 1000, kinematicViscosity: 2e-3 },
};
let context;

beforeAll(async () => {
  context = await createHeadlessContextAsync();
}, timeout);

afterAll(() => context?.engine.dispose());

describe("a passive scalar, written in a test", () => {
  const SPEED = 0.5;
  const START = vec(-0.4, 0.1, 0);

  /** A blob of it in a uniform stream. */
  async function createBlobAsync() {
    const volume = await createVolumeAsync(createPlainScene(context), { ...BOX, flow: vec(SPEED, 0, 0) });
    const { model, box } = volume.internals.simulation;
    const { x: columns, y: rows } = volume.cells;
    const centres = () =>
      range(columns * rows).map((cell) =>
        box.toWorld([(cell % columns) + 0.5, Math.floor(cell / columns) + 0.5, 0.5]),
      );
    const initial = Float32Array.from(centres(), (centre) =>
      Math.max(0, 0.15 - centre.subtract(START).length()),
    );
    const scalar = model.addTerm(new PassiveScalar(model.fields, initial, 0.02));
    await model.gpu.compileAsync();
    await volume.system.resetAsync();
    async function measureAsync() {
      const values = await scalar.field.readAsync();
      const total = values.reduce((sum, value) => sum + value, 0);
      const centre = centres().reduce(
        (sum, place, cell) => sum.addInPlace(place.scale(values[cell] / total)),
        vec(0, 0, 0),
      );
      return { values, total, centre };
    }
    return { volume, scalar, initial, measureAsync };
  }

  test(
    "goes with the stream, stays in the world when the box moves, and is reset",
    async () => {
      const { volume, initial, measureAsync } = await createBlobAsync();
      const first = await measureAsync();
      await stepAsync(volume, 4, 0.1);
      const carried = await measureAsync();
      expect(carried.total / first.total).toBeCloseTo(1, 5);
      expect(carried.centre.x - first.centre.x).toBeCloseTo(0.4 * SPEED, 4);

      volume.center = vec(5 * CELL, -2 * CELL, 0);
      const shifted = await measureAsync();
      expect(shifted.values).not.toEqual(carried.values);
      expect(shifted.centre.subtract(carried.centre).length()).toBeLessThan(1e-5);

      await volume.system.resetAsync();
      expect([...(await measureAsync()).values]).toEqual([...initial]);
      volume.scene.dispose();
    },
    timeout,
  );

  test(
    "is saved, and goes on in another scene bit for bit",
    async () => {
      const [saved, resumed] = [await createBlobAsync(), await createBlobAsync()];
      await stepAsync(saved.volume, 3, 0.1);
      await resumed.volume.system.loadStateAsync(await saved.volume.system.saveStateAsync());
      for (const { volume } of [saved, resumed]) await stepAsync(volume, 2, 0.1);
      const [unbroken, { values, centre }] = [await saved.measureAsync(), await resumed.measureAsync()];
      expect(values).toEqual(unbroken.values);
      expect(centre.x).toBeCloseTo(START.x + 0.5 * SPEED, 2);
      [saved, resumed].forEach(({ volume }) => volume.scene.dispose());
    },
    timeout,
  );

  test(
    "limits the substep, and is named when that makes a step too long",
    async () => {
      const { volume, scalar } = await createBlobAsync();
      const substeps = [];
      scalar.beginTick = (plan) => substeps.push(plan.shared.duration / plan.substeps);
      scalar.longestSubstep = 0.002;
      await volume.system.stepAsync(0.05);
      expect(Math.max(...substeps)).toBeLessThanOrEqual(0.002);
      expect((await errorOfAsync(() => volume.system.stepAsync(1e5))).message).toMatch(
        /limited by the passive scalar/,
      );
      volume.scene.dispose();
    },
    timeout,
  );

  test(
    "is refused if it reads the velocity while the forcing works in that memory",
    async () => {
      const { volume, scalar } = await createBlobAsync();
      volume.addBody(createSphere(volume.scene, 0.3));
      scalar.moveBodies = scalar.beforePredict;
      await expect(volume.system.stepAsync(0.01)).rejects.toThrow(
        /"advect scalar" reads the velocity, in which ".*forcing.*" has been working/,
      );
      volume.scene.dispose();
    },
    timeout,
  );
});

describe("a tick with no scene", () => {
  /** A decaying shear wave, u = sin(2πy), and a participant that logs what happens to it. */
  async function createWaveAsync() {
    const initialVelocity = ({ y }) => vec(Math.sin(2 * Math.PI * y), 0, 0);
    const settings = checkVolumeOptions("wave", { ...BOX, boundaries: "periodic", initialVelocity });
    const grid = await gridForAsync(settings, context.engine);
    const notices = new Notices();
    const simulation = new Simulation(
      createModel(context.engine, grid, settings),
      settings,
      new Box(grid, settings.center),
      notices,
      { gravity: vec(0, 0, 0) },
    );
    await simulation.model.gpu.compileAsync();
    await simulation.startAsync(0);
    const [log, speeds] = [[], []];
    let count = 0;
    simulation.participants.add({
      send: () => (log.push(`send ${++count}`), count),
      read: () => Promise.resolve(count),
      receive: (sent, { report }) => (
        log.push(`receive ${sent}`),
        speeds.push(report.read(peaksStruct).speed)
      ),
      record: (reading) => log.push(`record ${reading}`),
      endStep: (sent) => log.push(`end ${sent}`),
    });
    const ticker = new Ticker(new Set([simulation]), () => undefined, notices);
    /** Sends a whole step, and waits for none of it. */
    function send(duration) {
      const step = {
        duration,
        end: duration,
        gravity: vec(0, 0, 0),
        remaining: duration,
        fluidRemaining: duration,
      };
      while (step.remaining > 0) ticker.tick(step);
    }
    return { simulation, ticker, send, log, speeds };
  }

  test(
    "moves the fluid on, and hands a participant its own data in the order of the ticks",
    async () => {
      const { simulation, ticker, send, log, speeds } = await createWaveAsync();
      const firstSpeed = simulation.model.speed;
      send(0.4);
      await ticker.arrival;
      const ticks = range(speeds.length).map((index) => index + 1);
      expect(ticks.length).toBeGreaterThan(1);
      expect(log).toEqual([
        ...ticks.map((tick) => `send ${tick}`),
        ...ticks.flatMap((tick) => [`receive ${tick}`, `record ${tick}`]),
        `end ${ticks.length}`,
      ]);
      expect(speeds.at(-1) / firstSpeed).toBeCloseTo(Math.exp(-2e-3 * (2 * Math.PI) ** 2 * 0.4), 3);
      simulation.dispose();
    },
    timeout,
  );

  test(
    "is void if the flow restarts while it is in flight, and still ends its step",
    async () => {
      const { simulation, ticker, send, log } = await createWaveAsync();
      send(0.01);
      simulation.recover(0);
      await ticker.arrival;
      expect(log).toEqual(["send 1", "end 1"]);
      simulation.dispose();
    },
    timeout,
  );
});
