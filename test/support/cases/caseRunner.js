// A mesh with no material is drawn with this one. A case must not depend on an earlier one to have loaded it.
import "@babylonjs/core/Materials/standardMaterial.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { drainEngineAsync, watchEngine } from "./engineWatch.js";
import { judgeCase } from "./judge.js";
import { ProblemLog } from "./problemLog.js";

/** Runs and judges cases one at a time, in Node or in a page. */
export class CaseRunner {
  #platform;
  #sharedEngine;
  #havok;

  /**
   * @param platform `{ createEngineAsync(options), loadHavokAsync(), watchUnhandled(report) }`; the last reports
   * unhandled rejections and exceptions until its result is called.
   */
  constructor(platform) {
    this.#platform = platform;
    Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
  }

  /** @returns `{ passed, rows, problems, grids, plots }` */
  async runAsync(definition, { log, timeoutSeconds, allowInformation }) {
    this.#havok ??= await this.#platform.loadHavokAsync();
    const engine = await this.#engineForAsync(definition);
    const scenes = [];
    const grids = new Set();
    const plots = [];
    const noteVolume = ({ cells }) => grids.add([cells.x, cells.y, cells.z].filter((n) => n > 1).join("×"));
    const createScene = () => {
      scenes.push(Object.assign(new Scene(engine), { metadata: { noteVolume } }));
      return scenes.at(-1);
    };
    const plot = (figure) => void plots.push(figure);

    const problemLog = new ProblemLog(timeoutSeconds);
    const watches = [
      watchEngine(engine, problemLog.report),
      this.#platform.watchUnhandled(problemLog.report),
    ];
    const loss = engine.onContextLostObservable.add(() => {
      if (!definition.ownEngine) problemLog.report("The WebGPU device was lost.");
    });
    const rows = await problemLog.guardAsync(() =>
      definition.run({ engine, havok: this.#havok, log, plot, createScene }),
    );
    await problemLog.guardAsync(() => {
      engine.stopRenderLoop();
      for (const scene of scenes) if (!scene.isDisposed) scene.dispose();
      return drainEngineAsync(engine);
    });
    loss?.remove();
    for (const stopWatching of watches) stopWatching();
    const problems = problemLog.close();

    // After a problem the engine may hold broken state, which must not reach the next case.
    if (definition.ownEngine || problems.length > 0 || engine.isDisposed) this.#discard(engine);
    return { ...judgeCase({ rows, problems }, { allowInformation }), grids: [...grids], plots };
  }

  async #engineForAsync(definition) {
    if (!definition.ownEngine) return (this.#sharedEngine ??= await this.#platform.createEngineAsync());
    // Babylon caches pipelines in statics that every engine shares, so only one engine lives at a time.
    if (this.#sharedEngine) this.#discard(this.#sharedEngine);
    return this.#platform.createEngineAsync(definition.engineOptions);
  }

  #discard(engine) {
    this.#sharedEngine = undefined;
    if (!engine.isDisposed) engine.dispose();
  }
}
