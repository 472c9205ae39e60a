import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { findChrome } from "../../scripts/findChrome.js";
import { isHardwareAdapter, readDriverSetting } from "./adapterChoice.js";

const probeProgram = fileURLToPath(new URL("probeAdapter.js", import.meta.url));

export const noDriverAdvice =
  "Node found no WebGPU adapter. Install your GPU's driver, or a software one " +
  "(on Debian: apt-get install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri), " +
  "or set CHROME_PATH to a Chrome, whose SwiftShader serves too.";

const swiftShaderManifest = "vk_swiftshader_icd.json";

/** SwiftShader as Chrome ships it, with the Vulkan loader that lies beside it. */
function findSwiftShader() {
  const chrome = findChrome();
  // Debian's chromium command is a script; the browser's files are in /usr/lib.
  const folders = [...(chrome ? [path.dirname(realpathSync(chrome))] : []), "/usr/lib/chromium"];
  const folder = folders.find((candidate) => existsSync(path.join(candidate, swiftShaderManifest)));
  if (!folder) return undefined;
  const libraryPath = new Set([...(process.env.LD_LIBRARY_PATH?.split(":") ?? []), folder]);
  return {
    env: {
      VK_ICD_FILENAMES: path.join(folder, swiftShaderManifest),
      LD_LIBRARY_PATH: [...libraryPath].filter(Boolean).join(":"),
    },
    dawnFlags: ["backend=vulkan"],
    featureLevel: "core",
  };
}

/** Ways to reach an adapter, fastest first. */
const drivers = {
  hardware: () => ({ env: {}, dawnFlags: [], featureLevel: "core" }),
  llvmpipe: () => ({
    env: { EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" },
    dawnFlags: ["backend=opengles"],
    featureLevel: "compatibility",
  }),
  swiftshader: findSwiftShader,
};

/** Native drivers read their environment once, and a bad one may crash, so each is tried in its own process. */
function probe(driver) {
  const { status, stdout } = spawnSync(process.execPath, [probeProgram, JSON.stringify(driver)], {
    env: { ...process.env, ...driver.env },
    encoding: "utf8",
    timeout: 60_000,
  });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : null;
}

function chooseDriver() {
  const wanted = readDriverSetting();
  for (const name of wanted ? [wanted] : Object.keys(drivers)) {
    const driver = drivers[name]();
    const adapter = driver && probe(driver);
    if (!adapter) continue;
    if (name === "hardware" && !isHardwareAdapter(adapter)) continue;
    return { ...driver, name, adapterName: adapter.name };
  }
  return null;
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
