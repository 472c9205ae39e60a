/// <reference types="node" />
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { SOFTWARE_ADAPTER } from "../../src/gpu/adapter.js";
import path from "node:path";

type Environment = Record<string, string | undefined>;

/** A way for Dawn to reach an adapter. */
export interface Driver {
  readonly env: Environment;
  readonly dawnFlags: string[];
  readonly featureLevel: "core" | "compatibility";
}

export interface FoundDriver extends Driver {
  readonly name: DriverName;
  readonly adapterName: string;
}

/** Fastest first. */
export const DRIVER_NAMES = ["hardware", "lavapipe", "llvmpipe", "swiftshader"] as const;
export type DriverName = (typeof DRIVER_NAMES)[number];

/** In ms. */
const LONGEST_PROBE = 60_000;
const CHROME_FOLDERS = ["/usr/lib/chromium", "/opt/google/chrome"];

/** The Vulkan driver that a manifest describes. */
function onVulkan(manifest: string | undefined): Driver | undefined {
  return manifest
    ? { env: { VK_ICD_FILENAMES: manifest }, dawnFlags: ["backend=vulkan"], featureLevel: "core" }
    : undefined;
}

/** Mesa's lavapipe: the one that `VK_ICD_FILENAMES` names, else that of the conda environment, else the system's. */
function findLavapipe({
  VK_ICD_FILENAMES: named = "",
  CONDA_PREFIX: conda,
}: Environment): Driver | undefined {
  const installed = [...(conda ? [conda] : []), "/usr"]
    .map((prefix) => path.join(prefix, "share/vulkan/icd.d"))
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder).map((name) => path.join(folder, name)));
  const isLavapipe = (file: string): boolean => /^lvp_icd(?!\.i686)/.test(path.basename(file));
  return onVulkan([...named.split(path.delimiter), ...installed].find(isLavapipe));
}

/** SwiftShader as Chrome ships it. */
function findSwiftShader({ CHROME_PATH: chrome }: Environment): Driver | undefined {
  const manifest = [
    ...(chrome && existsSync(chrome) ? [path.dirname(realpathSync(chrome))] : []),
    ...CHROME_FOLDERS,
  ]
    .map((folder) => path.join(folder, "vk_swiftshader_icd.json"))
    .find(existsSync);
  return onVulkan(manifest);
}

const DRIVERS: Record<DriverName, (env: Environment) => Driver | undefined> = {
  hardware: () => ({ env: {}, dawnFlags: [], featureLevel: "core" }),
  lavapipe: findLavapipe,
  llvmpipe: () => ({
    env: { EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" },
    dawnFlags: ["backend=opengles"],
    featureLevel: "compatibility",
  }),
  swiftshader: findSwiftShader,
};

/** Native drivers read their environment once, and a bad one may crash, so each is tried in a process of its own. */
function probe(driver: Driver, env: Environment): { name: string; isFallback: boolean } | null {
  const program = fileURLToPath(new URL("probe.js", import.meta.url));
  const options = { env: { ...env, ...driver.env }, encoding: "utf8", timeout: LONGEST_PROBE } as const;
  const { status, stdout } = spawnSync(process.execPath, [program, JSON.stringify(driver)], options);
  return status === 0
    ? (JSON.parse(stdout.trim().split("\n").at(-1) ?? "") as ReturnType<typeof probe>)
    : null;
}

/** The driver of that name, or else the best one, if it works in that environment. */
export function findDriver(wanted: DriverName | undefined, env: Environment): FoundDriver | undefined {
  // The system's own software adapter, such as WARP on Windows, is the last resort.
  let systemSoftware: FoundDriver | undefined;
  for (const name of wanted ? [wanted] : DRIVER_NAMES) {
    const driver = DRIVERS[name](env);
    const adapter = driver && probe(driver, env);
    if (adapter) {
      const found = { ...driver, name, adapterName: adapter.name };
      if (name !== "hardware" || !(adapter.isFallback || SOFTWARE_ADAPTER.test(adapter.name))) return found;
      systemSoftware = wanted ? undefined : found;
    }
  }
  return systemSoftware;
}
