import { enterDriverEnvironment, findNodeDriver } from "./nodeDriver.js";

/** A test sees only a copy of `process.env`, so the native driver's settings are made here, outside it. */
export default function setUp() {
  const driver = findNodeDriver();
  if (driver) enterDriverEnvironment(driver);
}
