// Loaded before a page's program. It cuts long steps short, takes one more at the end, and fails on a logged error.
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { FluidSystem } from "babylon-immersed-fluid";

/** In s. */
const LONGEST_STEP = 0.05;
const systems = new Set();
const { stepAsync, join } = FluidSystem.prototype;

Object.assign(FluidSystem.prototype, {
  stepAsync(dt) {
    return stepAsync.call(this, Math.min(dt, LONGEST_STEP));
  },
  join(simulation) {
    systems.add(this);
    join.call(this, simulation);
  },
});
Logger.LogLevels = Logger.NoneLogLevel;
Logger.Error = (message) => {
  console.error(message);
  process.exitCode = 1;
};
process.once("beforeExit", async () => {
  for (const system of systems) if (system.stepper.simulations.size > 0) await system.stepAsync(1e-3);
  console.log("finished");
});
