import type { Grid } from "../../grid/grid.js";
import { shortest, type StepLimit } from "../../step/limit.js";
import type { Mixture } from "./mixture.js";

/** The sweeps keep the volume fraction within 0 and 1 while under half a cell is crossed. The rest is for speeding up. */
const CELLS_CROSSED = 0.45;
/** Of √(h/g): the shortest gravity wave's period is 2.5 times that, or more. */
const GRAVITY_SHARE = 0.5;
const FRACTIONS_TRIED = 64;

/**
 * The greatest μ/ρ that a node can meet. Its density comes from two cells, and the viscosity on an edge from those two and
 * two more, which may be full of the thicker fluid.
 */
function largestDiffusivity({ densities, viscosities }: Mixture): number {
  const harmonicMean = (share: number): number =>
    share === 0 || share === 1
      ? viscosities[1 - share]
      : 1 / (share / viscosities[0] + (1 - share) / viscosities[1]);
  let largest = 0;
  for (let step = 0; step <= FRACTIONS_TRIED; step++) {
    const share = step / FRACTIONS_TRIED;
    const viscosity = Math.max(harmonicMean(share / 2), harmonicMean((1 + share) / 2));
    largest = Math.max(largest, viscosity / (share * densities[0] + (1 - share) * densities[1]));
  }
  return largest;
}

const shortestSide = ({ spacing, dimensions }: Grid): number => Math.min(...spacing.slice(0, dimensions));

export function gravityLimitOf(grid: Grid, { gravity }: Mixture): StepLimit {
  const seconds = GRAVITY_SHARE * Math.sqrt(shortestSide(grid) / Math.hypot(...Array.from(gravity)));
  return { seconds, cause: "gravity waves" };
}

/** The longest stable substep, while so many cells are crossed in a second. */
export function substepLimitOf(grid: Grid, mixture: Mixture, crossingRate: number): StepLimit {
  const { densities, tension } = mixture;
  const sides = grid.spacing.slice(0, grid.dimensions);
  const viscousRate = 2 * largestDiffusivity(mixture) * sides.reduce((sum, each) => sum + each ** -2, 0);
  return shortest([
    gravityLimitOf(grid, mixture),
    {
      seconds: Math.sqrt(((densities[0] + densities[1]) * shortestSide(grid) ** 3) / (2 * Math.PI * tension)),
      cause: "capillary waves",
    },
    {
      seconds: 1 / (crossingRate / CELLS_CROSSED + viscousRate),
      cause: "the speed and the viscosity of the flow",
    },
  ]);
}
