import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { enterDriverEnvironment, findNodeDriver } from "./nodeDriver.js";

/** A test sees only a copy of `process.env`, so the native driver's settings and the run's folder are set here, outside it. */
export default function setUp() {
  // Jest's workers already fill the cores, and Dawn would keep one more busy while it waits for Mesa's threads.
  process.env.LP_NUM_THREADS ??= "0";
  const driver = findNodeDriver();
  if (driver) enterDriverEnvironment(driver);
  const folder = (process.env.TEST_RUN_FOLDER = mkdtempSync(path.join(tmpdir(), "fluid-tests-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
}
