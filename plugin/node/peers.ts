import { FluidError } from "../../src/fluidError.js";

/** Turns the failure to import an optional package into advice. */
export async function importPeerAsync<Module>(name: string, importing: Promise<Module>): Promise<Module> {
  try {
    return await importing;
  } catch (error) {
    throw new FluidError(
      "PACKAGE_MISSING",
      `The package "${name}" could not be loaded. Run "npm install ${name}".\n${String(error)}`,
    );
  }
}
