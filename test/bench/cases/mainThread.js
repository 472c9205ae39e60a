import { createTenBodiesAsync } from "../../support/scenes/frameCost.js";

/** Enough for the JavaScript engine to optimise what a frame runs. */
const WARM_UP_FRAMES = 600;
const FRAMES = 300;

/** The bytes on the JavaScript heap. Chromium tells them only coarsely, and Firefox not at all. */
const heapBytes = () => globalThis.process?.memoryUsage().heapUsed ?? NaN;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export default {
  title: "the main thread's time and garbage in a frame with ten free bodies",
  ownEngine: true,
  async run(context) {
    const { volume, ticker, renderAsync } = await createTenBodiesAsync(context);
    const totals = { plugin: 0, havok: 0, submit: 0, garbage: 0 };
    const timed = (kind, action) =>
      function (...parameters) {
        const bytes = kind === "plugin" ? heapBytes() : 0;
        const start = performance.now();
        const result = action.apply(this, parameters);
        totals[kind] += performance.now() - start;
        totals.garbage += kind === "plugin" ? heapBytes() - bytes : 0;
        return result;
      };
    const { frameLoop } = volume.system;
    const { queue } = context.engine._device;
    const stepWorld = context.havok.HP_World_Step;
    frameLoop.plan = timed("plugin", frameLoop.plan);
    frameLoop.run = timed("plugin", frameLoop.run);
    // The loads are taken in between frames.
    ticker.arrive = timed("plugin", ticker.arrive);
    context.havok.HP_World_Step = timed("havok", stepWorld);
    // A software driver in Node runs the kernels within this call.
    queue.submit = timed("submit", queue.submit);

    const frames = [];
    for (let frame = 0; frame < WARM_UP_FRAMES + FRAMES; frame++) {
      Object.assign(totals, { plugin: 0, havok: 0, submit: 0, garbage: 0 });
      await renderAsync();
      frames.push({ ...totals, own: totals.plugin - totals.havok - totals.submit });
    }
    context.havok.HP_World_Step = stepWorld;
    // A frame in which the collector ran has a negative count, which the median passes over.
    const usual = (kind) => median(frames.slice(-FRAMES).map((frame) => frame[kind]));
    const garbage = { label: "short-lived objects, kB", measured: usual("garbage") / 1000, atMost: 50 };
    return [
      { label: "Havok's own step, ms", measured: usual("havok") },
      {
        label: "the plugin, with its calls to Babylon, Havok and WebGPU, ms",
        measured: usual("own"),
        atMost: 1,
      },
      ...(Number.isNaN(garbage.measured) ? [] : [garbage]),
    ];
  },
};
