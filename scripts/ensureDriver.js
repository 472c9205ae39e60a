import { canInstallDebianPackages, installDebianPackagesAsync } from "./debianPackages.js";

const LLVMPIPE_PACKAGES = ["libegl1", "libgles2", "libegl-mesa0", "libgl1-mesa-dri"];

/**
 * Installs llvmpipe, where that is allowed, if Node would otherwise have SwiftShader or nothing. It is three times
 * faster. It needs dist/.
 * @returns a line that names Node's driver
 */
export async function ensureDriverAsync() {
  const { findDriver } = await import("../dist/plugin/node/drivers.js");
  const wanted = process.env.WEBGPU_DRIVER || undefined;
  const find = () => findDriver(wanted, process.env)?.name;
  let name = find();
  const wouldHelp = wanted ? wanted === "llvmpipe" && !name : !name || name === "swiftshader";
  if (wouldHelp && canInstallDebianPackages()) {
    // The tests still run without it.
    await installDebianPackagesAsync(...LLVMPIPE_PACKAGES).catch(({ message }) => console.error(message));
    name = find();
  }
  return name ?? "None was found, so the tests use Chrome's SwiftShader, which is slow.";
}
