// The script of the page that runs cases in a browser.
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import HavokPhysics from "@babylonjs/havok";
import { CaseRunner } from "./caseRunner.js";
import { casesOfModule } from "./casesOfModule.js";
import { drainEngineAsync } from "./engineWatch.js";

async function createEngineAsync(options) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 256, height: 256 });
  document.body.replaceChildren(canvas);
  const engine = new WebGPUEngine(canvas, {
    antialias: false,
    powerPreference: "high-performance",
    ...options,
  });
  await engine.initAsync();
  // Firefox has no external textures, so the video pipeline that Babylon makes at the start raises three errors there.
  await drainEngineAsync(engine);
  return engine;
}

function watchUnhandled(report) {
  const listening = new AbortController();
  const options = { signal: listening.signal };
  addEventListener("unhandledrejection", (event) => report(event.reason), options);
  addEventListener("error", (event) => report(event.error ?? event.message), options);
  return () => listening.abort();
}

/** Gives the page `runCaseAsync(entry, options)`. `importers` holds a function that imports each case file. */
export function exposeCases(importers) {
  const runner = new CaseRunner({ createEngineAsync, loadHavokAsync: HavokPhysics, watchUnhandled });
  const log = (text) => console.info(text);
  globalThis.runCaseAsync = async ({ file, index }, options) =>
    runner.runAsync(casesOfModule(await importers[file]())[index], { ...options, log });
}
