import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import { join, scaled, type Vector6 } from "../math/spatial.js";

/**
 * What one of the solver's units is in SI. The solver measures lengths in cells and times in seconds, and its fluid
 * has a density of 1. In 2D a cell is as deep as the box.
 */
export class Units {
  /** In m, and so also a speed in m/s. */
  public readonly length: number;
  /** In m³, and so also a flow rate in m³/s. */
  public readonly volume: number;
  /** In kg. */
  public readonly mass: number;
  /** In N·s, and so also a force in N. */
  public readonly impulse: number;
  /** In Pa. */
  public readonly pressure: number;

  public constructor(
    { unit, unitVolume }: Grid,
    private readonly density: number,
  ) {
    this.length = unit;
    this.volume = unitVolume;
    this.mass = density * unitVolume;
    this.impulse = this.mass * unit;
    this.pressure = density * unit ** 2;
  }

  /** An impulse and its moment, in N·s and N·m·s. */
  public toWrench(impulse: Vector3, moment: Vector3): Vector6 {
    return scaled(join(impulse, moment.scale(this.length)), this.impulse);
  }

  /** In J. */
  public toEnergy(energy: number): number {
    return energy * this.density * this.volume * this.length ** 2;
  }
}
