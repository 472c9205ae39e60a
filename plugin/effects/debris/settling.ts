// A sphere in a fluid, with m the displaced mass and w = v − u its slip:
//   (ρₚ/ρ + ½) m dw/dt = −3πμd f(Re) w + (ρₚ/ρ − 1) m (g − du/dt)
// f is Haider and Levenspiel's (1989) factor on Stokes' drag.
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { wgsl } from "../../../src/gpu/module.js";
import { sphereDragFactor } from "../../bodies/smallBody.js";
import type { ViewSource } from "../../views/viewSource.js";
import type { IFluidDebrisOptions } from "../effectOptions.js";

/** The equation as dw/dt = −stokesRate f(reynoldsRate |w|) w + excess (g − du/dt). SI units. */
export function slipLawOf(
  { density, kinematicViscosity }: ViewSource,
  grain: IFluidDebrisOptions,
): Record<"stokesRate" | "reynoldsRate" | "excess", number> {
  const inertia = grain.density / density + 0.5;
  return {
    stokesRate: (18 * kinematicViscosity) / (grain.size ** 2 * inertia),
    reynoldsRate: grain.size / kinematicViscosity,
    excess: (inertia - 1.5) / inertia,
  };
}

/** The slip at which drag balances weight and buoyancy, in m/s. */
export function terminalVelocity(source: ViewSource, grain: IFluidDebrisOptions, gravity: Vector3): Vector3 {
  const { stokesRate, reynoldsRate, excess } = slipLawOf(source, grain);
  const stokes = Vector3.FromArray(source.box.vectorToGrid(gravity)).scaleInPlace(
    (source.grid.unit * excess) / stokesRate,
  );
  let speed = stokes.length();
  // The plain iteration would swing about its limit where drag goes as the square. The geometric mean halves the error.
  for (let turn = 0; turn < 24; turn++) {
    speed = Math.sqrt((speed * stokes.length()) / sphereDragFactor(reynoldsRate * speed));
  }
  return stokes.scaleInPlace(1 / sphereDragFactor(reynoldsRate * speed));
}

/** `slipAfter(slip, push, dt)`: a backward Euler step, in which all but drag adds `push`. */
export const slipWgsl = wgsl({ needs: ["update"] })`
fn dragRate(speed: f32) -> f32 {
  let reynolds = max(update.reynoldsRate * speed, 1e-12);
  return update.stokesRate * (1.0 + 0.1806 * pow(reynolds, 0.6459) + 0.4251 / 24.0 * reynolds * reynolds / (reynolds + 6881.0));
}

fn slipAfter(slip: vec3f, push: vec3f, dt: f32) -> vec3f {
  let free = slip + push;
  var speed = length(free) / (1.0 + dt * dragRate(length(slip)));
  for (var turn = 0; turn < 4; turn++) {
    speed = sqrt(speed * length(free) / (1.0 + dt * dragRate(speed)));
  }
  return free / (1.0 + dt * dragRate(speed));
}
`;
