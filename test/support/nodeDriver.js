import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { findChrome } from "../../scripts/findChrome.js";

const probeProgram = fileURLToPath(new URL("probeAdapter.js", import.meta.url));
const softwareAdapterName = /llvmpipe|lavapipe|swiftshader|basic.render/i;

export const noDriverAdvice =
  "Node found no WebGPU adapter. Install your GPU's driver, or a software one " +
  "(on Debian: apt-get install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri), " +
  "or set CHROME_PATH to a Chrome, whose SwiftShader serves too.";

function findSwiftShaderManifest() {
  const chrome = findChrome();
  // Debian's chromium command is a script; the browser's files are in /usr/lib.
  const folders = [...(chrome ? [path.dirname(realpathSync(chrome))] : []), "/usr/lib/chromium"];
  return folders.map((folder) => path.join(folder, "vk_swiftshader_icd.json")).find(existsSync);
}

/** Ways to reach an adapter, fastest first. */
const drivers = {
  hardware: () => ({ env: {}, dawnFlags: [], featureLevel: "core" }),
  llvmpipe: () => ({
    env: { EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" },
    dawnFlags: ["backend=opengles"],
    featureLevel: "compatibility",
  }),
  swiftshader: () => {
    const manifest = findSwiftShaderManifest();
    return (
      manifest && { env: { VK_ICD_FILENAMES: manifest }, dawnFlags: ["backend=vulkan"], featureLevel: "core" }
    );
  },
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
  const wanted = process.env.WEBGPU_DRIVER;
  if (wanted && !Object.hasOwn(drivers, wanted)) {
    throw new Error(
      `WEBGPU_DRIVER is "${wanted}". Use one of ${Object.keys(drivers).join(", ")}, or unset it.`,
    );
  }
  for (const name of wanted ? [wanted] : Object.keys(drivers)) {
    const driver = drivers[name]();
    const adapter = driver && probe(driver);
    if (!adapter) continue;
    if (name === "hardware" && (adapter.isFallback || softwareAdapterName.test(adapter.name))) continue;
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
