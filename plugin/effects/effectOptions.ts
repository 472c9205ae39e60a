import type { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { IFluidEffect } from "../views/viewOptions.js";

export interface IFluidVelocityTextureOptions {
  /** Texels along the box's longest side. By default there is one for each cell. */
  resolution?: number;
}

/** A volume's velocity, for a shader or a node material. */
export interface IFluidVelocityTexture extends IFluidEffect {
  /** Half floats, evenly spaced: in r, g and b the world's velocity in m/s, and in a 1 for fluid and 0 for solid. */
  readonly texture: RawTexture3D;
  /** Takes a world position to the texture's coordinates. It changes in place when the volume moves. */
  readonly worldToTexture: Matrix;
}

/** Each piece of debris moves as a sphere does. */
export interface IFluidDebrisOptions {
  /** Its diameter, in m. */
  size: number;
  /** In kg/m³. */
  density: number;
}

/** Pieces that the fluid moves, and that do not move the fluid. */
export interface IFluidDebris extends IFluidEffect {
  /** Where they are, as x, y, z in m, world space, in their source's order. A `GPUParticleSystem` cannot be read. */
  getPositionsAsync(): Promise<Float32Array>;
}
