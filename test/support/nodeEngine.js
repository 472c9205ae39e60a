import { CreateHeadlessEngineAsync } from "babylon-immersed-fluid/node";
import { enterDriverEnvironment, findNodeDriver } from "./nodeDriver.js";

/** A headless engine with WebGPU's default limits, on the driver that the tests have found. */
export function createNodeEngineAsync(engineOptions) {
  const driver = findNodeDriver();
  if (driver) enterDriverEnvironment(driver);
  return CreateHeadlessEngineAsync({ driver: driver?.name, engineOptions });
}
