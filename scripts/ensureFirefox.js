import { existsSync, mkdirSync, readdirSync, copyFileSync } from "node:fs";
import path from "node:path";
import { runAsync } from "./commands.js";
import { root } from "./project.js";

const prefix = path.join(root, ".cache", "firefox");

/**
 * A Firefox with WebGPU: the one in FIREFOX_PATH, on the machine's own GPU, or else conda-forge's on lavapipe, which
 * micromamba installs once into .cache/.
 * @returns the environment that it needs, with FIREFOX_PATH
 */
export async function ensureFirefoxAsync() {
  if (process.env.FIREFOX_PATH) return {};
  const program = path.join(prefix, "bin", "FirefoxApp", "firefox");
  if (!existsSync(program)) {
    const packages = ["firefox", "mesa-lavapipe", "libvulkan-loader"];
    await runAsync("micromamba", [
      "create",
      "-y",
      "-q",
      "-p",
      prefix,
      "-c",
      "conda-forge",
      ...packages,
    ]).catch((cause) => {
      throw new Error("Firefox could not be installed. Set FIREFOX_PATH to one, or install micromamba.", {
        cause,
      });
    });
  }
  // The loader is alone in its folder, since conda-forge's other libraries would hide the system's.
  const libraries = path.join(prefix, "loader");
  mkdirSync(libraries, { recursive: true });
  copyFileSync(path.join(prefix, "lib", "libvulkan.so.1"), path.join(libraries, "libvulkan.so.1"));
  const manifests = path.join(prefix, "share", "vulkan", "icd.d");
  const manifest = readdirSync(manifests).find((name) => name.startsWith("lvp_icd"));
  return {
    FIREFOX_PATH: program,
    FIREFOX_LIBRARIES: libraries,
    FIREFOX_DRIVER: path.join(manifests, manifest),
  };
}
