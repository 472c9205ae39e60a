import { createTenBodiesAsync } from "../../support/scenes/frameCost.js";

/** Enough for the JavaScript engine to optimise what a frame runs. */
const WARM_UP_FRAMES = 600;
const FRAMES = 300;

/** The bytes on the JavaScript heap. Chromium tells them only coarsely, and Firefox not at all. */
const heapBytes = () => globalThis.process?.memoryUsage().heapUsed ?? NaN;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Charges time and garbage to the innermost of the calls that it watches. The time is the wall clock's: a process's own
 * counts the driver's threads too, and the median passes over the frames that lose their core.
 */
function createMeter() {
  let [current, bytes, time, totals] = ["other", 0, 0, {}];
  const switchTo = (kind) => {
    const [end, heap] = [performance.now(), heapBytes()];
    const total = (totals[current] ??= { ms: 0, kB: 0 });
    total.ms += end - time;
    total.kB += (heap - bytes) / 1000;
    const last = current;
    [current, bytes, time] = [kind, heap, performance.now()];
    return last;
  };
  return {
    watch(kind, owner, method) {
      const action = owner[method];
      owner[method] = function (...parameters) {
        const outer = switchTo(kind);
        const result = action.apply(this, parameters);
        switchTo(outer);
        return result;
      };
    },
    takeTotals() {
      const taken = totals;
      totals = {};
      return taken;
    },
  };
}

export default {
  title: "the main thread's time and garbage in a frame with ten free bodies",
  ownEngine: true,
  async run(context) {
    const { scene, volume, ticker, renderAsync } = await createTenBodiesAsync(context);
    const { frameLoop, stepper } = volume.system;
    const [{ model }] = stepper.simulations;
    const havok = scene.getPhysicsEngine().getPhysicsPlugin();
    const { watch, takeTotals } = createMeter();
    watch("bodies", frameLoop, "plan");
    watch("bodies", frameLoop, "run");
    // The loads are taken in between frames.
    watch("bodies", ticker, "arrive");
    watch("commands", model, "tick");
    // A software driver in Node runs the kernels within this call.
    watch("driver", context.engine._device.queue, "submit");
    // Babylon would make this call with no fluid too. The plugin reads Havok's results from within it.
    watch("havok", havok, "executeStep");
    const { executeStep } = havok;
    havok.executeStep = (...parameters) => {
      watch("bodies", havok, "_notifyCollisions");
      executeStep.apply(havok, parameters);
    };

    const frames = [];
    for (let frame = 0; frame < WARM_UP_FRAMES + FRAMES; frame++) {
      await renderAsync();
      frames.push(takeTotals());
    }
    // A frame in which the collector ran has a negative count, which the median passes over.
    const usual = (unit, ...kinds) =>
      median(
        frames
          .slice(-FRAMES)
          .map((frame) => kinds.reduce((sum, kind) => sum + (frame[kind]?.[unit] ?? 0), 0)),
      );
    const rowsOf = (unit, atMost) => [
      { label: `Babylon's step of Havok, ${unit}`, measured: usual(unit, "havok") },
      { label: `the plugin, ${unit}`, measured: usual(unit, "bodies", "commands"), atMost },
      { label: `– bodies, coupling and clock, ${unit}`, measured: usual(unit, "bodies") },
      { label: `– the GPU's commands, ${unit}`, measured: usual(unit, "commands") },
    ];
    return [...rowsOf("ms", 1), ...(Number.isNaN(heapBytes()) ? [] : rowsOf("kB", 50))];
  },
};
