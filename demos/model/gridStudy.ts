import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { StudyGridAsync, type FluidVolume, type IGridConvergence } from "babylon-immersed-fluid";
import { setCover } from "../shared/page.js";
import type { Similarity } from "./similarity.js";

/** Of the tunnel's own resolution, which comes last. */
const GRIDS = [0.5, 0.7, 1];
/** The wind travels this many of the model's lengths on each grid, in so many steps. The mean is over the second half. */
const [TRAVEL, STEPS] = [4, 40];

export const formatForce = (newtons: number): string => `${Number(newtons.toPrecision(3))} N`;

const verdictOf = ({ converges, values, error }: IGridConvergence): string =>
  converges ? `${formatForce(values[values.length - 1])} ± ${formatForce(error)}` : "does not converge";

/** Runs the tunnel on three grids, the last of them its own. Returns the rows of a table. */
export async function studyTunnelAsync(
  tunnel: FluidVolume,
  resolution: number,
  real: Similarity,
): Promise<string[][]> {
  const { system } = tunnel;
  const resolutions = GRIDS.map((share) => Math.round(share * resolution));
  async function run(cells: number): Promise<{ drag: number; lift: number }> {
    await tunnel.restartAsync({ resolution: cells });
    const mean = Vector3.Zero();
    for (let step = 0; step < STEPS; step++) {
      setCover(`Grid ${resolutions.indexOf(cells) + 1} of ${GRIDS.length}…`, step / STEPS);
      await system.stepAsync(TRAVEL / real.speed / STEPS);
      real.loadOf(tunnel.bodies[0]).scaleAndAddToRef(step < STEPS / 2 ? 0 : 2 / STEPS, mean);
    }
    return { drag: mean.x, lift: mean.y };
  }
  const { autoStep } = system;
  system.autoStep = false;
  try {
    const { drag, lift } = await StudyGridAsync({ resolutions, run });
    return [
      ["Cells a length", "Drag", "Lift"],
      ...resolutions.map((cells, grid) => [
        (cells / tunnel.size.x).toFixed(0),
        ...[drag, lift].map(({ values }) => formatForce(values[grid])),
      ]),
      ["Result", verdictOf(drag), verdictOf(lift)],
    ];
  } finally {
    system.autoStep = autoStep;
    setCover("");
  }
}
