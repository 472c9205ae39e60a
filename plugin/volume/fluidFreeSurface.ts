import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IFluidJet, IFluidJetOptions } from "../drivers/driverOptions.js";

/** The surface of a volume that has the option `freeSurface`. In any other, each method is refused. */
export interface IFluidFreeSurface {
  /** The world height of the topmost surface at each point's x and z, in m. Where there is no `fluid`, it is that of the box's floor. */
  getHeightsAsync(points: readonly Vector3[]): Promise<number[]>;
  /** The volume of `fluid` outside the rigid bodies, in m³. */
  getVolumeAsync(): Promise<number>;
  /** A tap: a jet whose ball is kept full of `fluid`. */
  addSource(options: IFluidJetOptions): IFluidJet;
}
