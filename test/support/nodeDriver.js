import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import path from "node:path";
import { findDriver } from "../../dist/plugin/node/drivers.js";
import { findChrome } from "../../scripts/findChrome.js";
import { readDriverSetting } from "./adapterChoice.js";

/** On a machine with no Vulkan loader of its own, SwiftShader runs on the one that lies beside Chrome. */
function findChromesSwiftShader() {
  const chrome = findChrome();
  if (!chrome) return undefined;
  // Debian's chromium command is a script; the browser's files are in /usr/lib.
  const folders = [
    ...(process.env.LD_LIBRARY_PATH?.split(":") ?? []),
    path.dirname(realpathSync(chrome)),
    "/usr/lib/chromium",
  ];
  const env = { CHROME_PATH: chrome, LD_LIBRARY_PATH: [...new Set(folders)].filter(Boolean).join(":") };
  const driver = findDriver("swiftshader", { ...process.env, ...env });
  return driver && { ...driver, env: { ...driver.env, ...env } };
}

function chooseDriver() {
  const wanted = readDriverSetting();
  const mayFallBack = !wanted || wanted === "swiftshader";
  return findDriver(wanted, process.env) ?? (mayFallBack ? findChromesSwiftShader() : undefined) ?? null;
}

let chosen;

/** The best driver that works here, as `{ name, adapterName, env, dawnFlags, featureLevel }`, or null. */
export function findNodeDriver() {
  if (chosen === undefined) chosen = chooseDriver();
  return chosen;
}

/**
 * Puts this process in the driver's environment. The dynamic linker reads its search path at start-up alone,
 * so a driver that changes it runs the whole program again, and this call does not return.
 */
export function enterDriverEnvironment(driver) {
  const needsRestart =
    "LD_LIBRARY_PATH" in driver.env && driver.env.LD_LIBRARY_PATH !== process.env.LD_LIBRARY_PATH;
  Object.assign(process.env, driver.env);
  if (!needsRestart) return;
  const { status } = spawnSync(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    env: { ...process.env, WEBGPU_DRIVER: driver.name },
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}
