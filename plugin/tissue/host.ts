import { invalidValue } from "../options/checks.js";
import { checkVolume, type FluidVolume } from "../volume/fluidVolume.js";
import { SoftBody } from "../volume/softBody.js";

/** Checks that a soft body is in a volume, and returns the owner of what is to be made of it. */
export function checkHost(kind: string, volume: FluidVolume, body: SoftBody): string {
  if (!checkVolume(kind, volume).bodies.includes(body) || !(body instanceof SoftBody)) {
    throw invalidValue(kind, "body", body, "a soft body of this volume, from addSoftBody or addSoftSolid");
  }
  return `${kind} of "${body.mesh.name}"`;
}
