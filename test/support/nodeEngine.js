import { CreateHeadlessEngineAsync } from "babylon-immersed-fluid/node";
import { enterDriverEnvironment, findNodeDriver } from "./nodeDriver.js";
import { logShaders } from "./shaderLog.js";

/** A headless engine with WebGPU's default limits, on the driver that the tests have found. */
export async function createNodeEngineAsync(engineOptions) {
  const driver = findNodeDriver();
  if (driver) enterDriverEnvironment(driver);
  const engine = await CreateHeadlessEngineAsync({ driver: driver?.name, engineOptions });
  logShaders();
  return engine;
}
