import { FluidError } from "../../src/fluidError.js";

/** Turns the failure to import an optional package into advice. */
export async function importPeerAsync<Module>(name: string, importing: Promise<Module>): Promise<Module> {
  try {
    return await importing;
  } catch (error) {
    const isAbsent = (error as { code?: string }).code === "ERR_MODULE_NOT_FOUND";
    const cure = isAbsent
      ? `Run "npm install ${name}".`
      : "It is installed, so look at the cause below. A native binary needs a recent macOS, " +
        "or on Windows Microsoft's Visual C++ runtime.";
    const message = `The package "${name}" could not be loaded. ${cure}\n${String(error)}`;
    throw Object.assign(new FluidError("PACKAGE_MISSING", message), { cause: error });
  }
}
