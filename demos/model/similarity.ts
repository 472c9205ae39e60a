import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Fluids, type FluidVolume } from "babylon-immersed-fluid";

/** On the screen the wind crosses the model this many times a second, whatever its speed. */
const SHOWN_RATE = 2;

/**
 * The tunnel's model is always 1 m long. It stands for one of length L in real air by dynamic similarity: with the viscosity ν/L it
 * has the same Reynolds number, velocities and pressures. Forces are then L² times the tunnel's, and times L times.
 */
export class Similarity {
  /** In m and m/s. */
  public length = 1;
  public speed = 15;

  public get fluid(): { density: number; kinematicViscosity: number } {
    return {
      density: Fluids.Air.density,
      kinematicViscosity: Fluids.Air.dynamicViscosity / Fluids.Air.density / this.length,
    };
  }

  public get flow(): Vector3 {
    return new Vector3(this.speed, 0, 0);
  }

  public get timeScale(): number {
    return SHOWN_RATE / this.speed;
  }

  /** The real load, without buoyancy, in N. */
  public loadOf({ force, buoyancy }: { force: Vector3; buoyancy: Vector3 }): Vector3 {
    return force.subtract(buoyancy).scale(this.length ** 2);
  }

  /** Starts a tunnel again, for the present length and speed. */
  public async restartAsync(tunnel: FluidVolume): Promise<void> {
    tunnel.flow = this.flow;
    tunnel.system.timeScale = this.timeScale;
    await tunnel.restartAsync({ fluid: this.fluid });
  }
}
