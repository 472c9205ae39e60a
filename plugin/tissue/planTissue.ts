import { FluidError } from "../../src/fluidError.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { centreOf } from "../../src/structure/elements/cells.js";
import type { Model } from "../../src/structure/model.js";
import { nodesPerCellOf } from "../../src/structure/network/network.js";
import { assembleConduction, type Diffusivity } from "../../src/tissue/conduction.js";
import type { ExcitationOptions } from "../../src/tissue/excitation.js";
import { MOST_DIVISIONS, Subdivision } from "../../src/tissue/subdivision.js";
import { formatNumber } from "../formatNumber.js";
import type { Box } from "../medium/box.js";
import type { Units } from "../medium/units.js";
import { invalidOption } from "../options/checks.js";
import type { TissueSettings } from "./tissueSettings.js";

/** Of the membrane in a volume of tissue, in F/m³: 1,400 cm² in a cm³, at 1 µF/cm² (Niederer et al. 2011). */
export const CAPACITANCE = 1400;
/** Their links then fit the 128 MiB that every device can bind. */
const MOST_NODES = 500_000;
/** Conduction may shorten the cell model's step by this factor. */
const MOST_SHORTENING = 200;

/** All that a tissue keeps on the CPU for one grid. */
export interface TissuePlan extends ExcitationOptions {
  readonly fine: Subdivision;
}

/** The parts into which each edge is cut. */
function countDivisions({ network, mass, material }: Model, settings: TissueSettings, unit: number): number {
  const { cell, inner, outer } = settings;
  const span = nodesPerCellOf(network) - 1;
  const cubes = network.cells.length / (span + 1) / [1, 2, 6][span - 1];
  const side = unit * (mass / material.density / material.thickness / cubes) ** (1 / span);
  const inSeries = [0, 1].map((axis) => 1 / (1 / inner[axis] + 1 / (outer?.[axis] ?? Infinity)));
  const least = material.fiberAt ? Math.min(...inSeries) : inSeries[0];
  const wanted = settings.elementSize ?? Math.sqrt(((least / CAPACITANCE) * cell.frontTime) / 1000);
  const divisions = Math.ceil((0.999 * side) / wanted);
  if (cubes * divisions ** span > MOST_NODES || divisions > MOST_DIVISIONS) {
    throw new FluidError(
      "MESH_TOO_LARGE",
      `its tissue needs elements of ${formatNumber(wanted)} m, which makes over ${MOST_NODES} nodes, or over ` +
        `${MOST_DIVISIONS} on an edge. Give a higher conductivity, with a lower timeScale to keep the wave's speed, ` +
        "or a larger elementSize.",
    );
  }
  return divisions;
}

/** @param box - that in which the model is measured */
export function* planTissue(
  model: Model,
  box: Box,
  units: Units,
  settings: TissueSettings,
): Sliced<TissuePlan> {
  const { owner, cell, stimuli, peakAt, timeScale } = settings;
  const { unit } = box.grid;
  const toDiffusivity = ([along, across]: readonly number[]): Diffusivity => {
    const factor = 1e-3 / CAPACITANCE / unit ** 2;
    return [factor * along, factor * across];
  };
  const fine = yield* Subdivision.Create(model.network, countDivisions(model, settings, unit));
  const conduction = yield* assembleConduction(fine, {
    inner: toDiffusivity(settings.inner),
    outer: settings.outer && toDiffusivity(settings.outer),
    fiberAt: model.material.fiberAt,
    stimuliAt: (position) =>
      stimuli.reduce(
        (bits, { where }, bit) => bits | ((where(box.fromPlace(position)) ? 1 : 0) << bit),
        0,
      ) >>> 0,
  });
  const idle = stimuli.findIndex((_, bit) => ((conduction.reached >>> bit) & 1) === 0);
  if (idle >= 0) {
    const cure = "It is given world positions, as the body was when it was added: make it larger.";
    throw invalidOption(owner, `stimuli[${idle}].where takes in no point of the body. ${cure}`);
  }
  const shortening = Math.ceil(cell.longestStep / conduction.longestStep);
  if (shortening > MOST_SHORTENING) {
    const cure = "Give a lower conductivity or a larger elementSize, or mend the mesh's slivers.";
    throw invalidOption(
      owner,
      `its smallest elements would need steps ${shortening} times shorter than its cells do. ${cure}`,
    );
  }
  const peaks = Float32Array.from(
    model.elements.slice(0, model.strainCount),
    ({ corners, hasFibers = 0 }) => {
      const centre = centreOf(
        model.network,
        corners.map(({ node }) => node),
      );
      return (hasFibers * (peakAt?.(box.fromPlace(centre)) ?? 0)) / units.pressure;
    },
  );
  return {
    fine,
    cell,
    conduction,
    peaks,
    isBidomain: settings.outer !== undefined,
    step: cell.longestStep / shortening,
    riseTime: 1000 * timeScale * settings.riseTime,
    fallTime: 1000 * timeScale * settings.fallTime,
  };
}
