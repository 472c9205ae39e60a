import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";

/** Where a jet, a fan or a stirrer acts. */
export interface IFluidDriverOptions {
  /** A world position, which is read at every step. Or a node, which it follows, and whose rotation turns its vectors. */
  position: Vector3 | TransformNode;
  /** In m. It counts as at least one cell. */
  radius: number;
}

/** A ball in which the fluid is held at a velocity. */
export interface IFluidJetOptions extends IFluidDriverOptions {
  /** In m/s, relative to the jet's own motion. */
  velocity: Vector3;
}

/** A disc that pushes the fluid with a given force. */
export interface IFluidFanOptions extends IFluidDriverOptions {
  /** The way that it blows, of any length. */
  direction: Vector3;
  /** The force on the fluid, in N. A negative one blows backwards. */
  thrust: number;
}

/** A ball that drags the fluid along as it moves or spins. At rest it does nothing. */
export interface IFluidStirrerOptions extends IFluidDriverOptions {
  /** Its angular velocity, in rad/s. */
  spin?: Vector3;
}

/** Something that pushes the fluid, and has no mesh. Its options stay on it, and may be changed at any time. */
export interface IFluidDriver {
  /** It is also off while its node is disabled. */
  isEnabled: boolean;
  /** Removes it. Disposing its node or its volume does so too. */
  dispose(): void;
}

export interface IFluidJet extends IFluidJetOptions, IFluidDriver {}

export interface IFluidFan extends IFluidFanOptions, IFluidDriver {}

export interface IFluidStirrer extends IFluidStirrerOptions, IFluidDriver {}
