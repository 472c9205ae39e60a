import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { judgeCase } from "./judge.js";

/** The child keeps its own time limit; this much later it is taken to be frozen. */
const secondsUntilFrozen = 15;

/** A place to run catalog entries: another Node process, in which code runs far faster than in jest's sandbox. */
export function openChildHost(driver) {
  let child;
  const close = () => {
    child?.kill("SIGKILL");
    child = undefined;
  };
  return {
    description: `Node, ${driver.adapterName}`,
    async runAsync(entry, { log, ...options }) {
      const env = { ...process.env, WEBGPU_DRIVER: driver.name };
      const running = (child ??= fork(fileURLToPath(new URL("childProgram.js", import.meta.url)), {
        env,
        execArgv: [],
        silent: true,
      }));
      const outputs = [running.stdout, running.stderr];
      const timer = setTimeout(close, 1000 * (options.timeoutSeconds + secondsUntilFrozen));
      const result = await new Promise((resolve) => {
        const fail = (cause) => resolve(judgeCase({ problems: [`The case's process ended (${cause}).`] }));
        for (const output of outputs) output.on("data", (text) => log(String(text).trimEnd()));
        running.once("message", resolve).once("exit", (status, signal) => fail(signal ?? status));
        running.send({ entry, options }, (error) => error && fail(error.message));
      });
      clearTimeout(timer);
      running.removeAllListeners("message").removeAllListeners("exit");
      for (const output of outputs) output.removeAllListeners("data");
      // A case that met a problem may still be running, so the next one gets a new process.
      if (result.problems.length > 0) close();
      return result;
    },
    closeAsync: async () => close(),
  };
}
