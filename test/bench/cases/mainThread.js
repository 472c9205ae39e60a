import { createTenBodiesAsync } from "../../support/scenes/frameCost.js";

/** Enough for the JavaScript engine to optimise what a frame runs. */
const WARM_UP_FRAMES = 600;
const FRAMES = 300;

export default {
  title: "the main thread's time in a frame with ten free bodies",
  ownEngine: true,
  async run(context) {
    const { volume, ticker, renderAsync } = await createTenBodiesAsync(context);
    const times = { plugin: 0, havok: 0, submit: 0 };
    const timed = (kind, action) =>
      function (...parameters) {
        const start = performance.now();
        const result = action.apply(this, parameters);
        times[kind] += performance.now() - start;
        return result;
      };
    const { frameLoop } = volume.system;
    const { simulation } = volume;
    const { freeBodies } = ticker;
    const [tick, close] = [simulation.tick.bind(simulation), freeBodies.close.bind(freeBodies)];
    const { queue } = context.engine._device;
    const stepWorld = context.havok.HP_World_Step;
    frameLoop.plan = timed("plugin", frameLoop.plan);
    frameLoop.run = timed("plugin", frameLoop.run);
    // The loads are taken in between frames.
    freeBodies.close = (delay) => timed("plugin", close(delay));
    simulation.tick = (input) => {
      const { substeps, arrival } = tick(input);
      return { substeps, arrival: arrival.then((takeIn) => timed("plugin", takeIn)) };
    };
    context.havok.HP_World_Step = timed("havok", stepWorld);
    // A software driver in Node runs the kernels within this call.
    queue.submit = timed("submit", queue.submit);

    const frames = [];
    for (let frame = 0; frame < WARM_UP_FRAMES + FRAMES; frame++) {
      Object.assign(times, { plugin: 0, havok: 0, submit: 0 });
      await renderAsync();
      frames.push({ own: times.plugin - times.havok - times.submit, havok: times.havok });
    }
    context.havok.HP_World_Step = stepWorld;
    const median = (kind) =>
      frames
        .slice(-FRAMES)
        .map((frame) => frame[kind])
        .sort((a, b) => a - b)[FRAMES / 2];
    return [
      { label: "Havok's own step, ms", measured: median("havok") },
      {
        label: "the plugin, with its calls to Babylon, Havok and WebGPU, ms",
        measured: median("own"),
        atMost: 1,
      },
    ];
  },
};
