import { pathToFileURL } from "node:url";
import { LoadHavokAsync as loadHavokAsync } from "babylon-immersed-fluid/node";
import { createNodeEngineAsync } from "../nodeEngine.js";
import { CaseRunner } from "./caseRunner.js";
import { casesOfModule } from "./casesOfModule.js";
import { judgeCase } from "./judge.js";

const unhandledEvents = ["unhandledRejection", "uncaughtException"];

function watchUnhandled(report) {
  for (const event of unhandledEvents) process.on(event, report);
  return () => unhandledEvents.forEach((event) => process.off(event, report));
}

/** A place to run catalog entries: this process, on the given driver. */
export function openNodeHost(driver) {
  const runner = new CaseRunner({ createEngineAsync: createNodeEngineAsync, loadHavokAsync, watchUnhandled });
  return {
    description: `Node, ${driver.adapterName}`,
    async runAsync({ file, index, loadError }, options) {
      if (loadError) return judgeCase({ problems: [loadError] });
      return runner.runAsync(casesOfModule(await import(pathToFileURL(file)))[index], options);
    },
    async closeAsync() {},
  };
}
