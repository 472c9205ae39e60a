import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import type { SoftPart } from "../soft/softPart.js";
import { FluidBody, type SurfaceReader } from "../measure/fluidBody.js";

/**
 * A mesh that the fluid deforms, from `FluidVolume.addSoftBody` or `addSoftSolid`. It lives on the GPU, and is
 * drawn from there. Disposing it gives the mesh its own shape back.
 */
export class SoftBody extends FluidBody {
  /** @internal */
  public readonly part: SoftPart;

  /** @internal */
  public constructor(part: SoftPart, readSurface: SurfaceReader, onDispose: () => void) {
    super(part.rest.mesh, [part], readSurface, onDispose);
    this.part = part;
  }

  /** Its centre of mass in world space, as of the last step whose loads have come back. */
  public get centerOfMass(): Vector3 {
    return this.part.torqueCentre;
  }

  /** The world positions of the mesh's vertices, as x, y, z, in their own order. */
  public async getPositionsAsync(): Promise<Float32Array> {
    const { part } = this;
    if (part.work) {
      await part.whenBoundAsync();
    }
    if (this.isDisposed || !part.bound) {
      throw new FluidError(
        "DISPOSED",
        `${part.settings.owner} has been disposed, or was refused. Add its mesh to a volume again.`,
      );
    }
    return part.bound.drawing.getPositionsAsync();
  }
}
