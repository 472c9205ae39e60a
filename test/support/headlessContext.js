import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { LoadHavokAsync } from "babylon-immersed-fluid/node";
import { createNodeEngineAsync } from "./nodeEngine.js";

/** What a case gets, for a test or a program that runs in Node by itself. */
export async function createHeadlessContextAsync() {
  Logger.LogLevels = Logger.ErrorLogLevel;
  const engine = await createNodeEngineAsync();
  return { engine, havok: await LoadHavokAsync(), createScene: () => new Scene(engine) };
}
