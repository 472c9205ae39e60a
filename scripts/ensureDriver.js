import { canInstallDebianPackages, installDebianPackagesAsync } from "./debianPackages.js";

const LLVMPIPE_PACKAGES = ["libegl1", "libgles2", "libegl-mesa0", "libgl1-mesa-dri"];

/**
 * Installs llvmpipe, where that is allowed, if Node would otherwise have SwiftShader or nothing. It is three times
 * faster. It needs dist/.
 * @returns a line that names Node's driver
 */
export async function ensureDriverAsync() {
  const { findDriver } = await import("../dist/plugin/node/drivers.js");
  const find = () => findDriver(process.env.WEBGPU_DRIVER || undefined, process.env)?.name;
  let name = find();
  if ((name ?? "swiftshader") === "swiftshader" && canInstallDebianPackages()) {
    // The tests still run without it.
    await installDebianPackagesAsync(...LLVMPIPE_PACKAGES).catch(({ message }) => console.error(message));
    name = find();
  }
  return name ?? "None was found, so the tests use Chrome's SwiftShader, which is slow.";
}
