import type { GpuContext } from "../gpu/gpuContext.js";
import type { Grid } from "../grid/grid.js";
import type { Basis } from "./basis.js";
import { createTransform, type Transform } from "./transform.js";

/**
 * The modes of an axis of equal cells. An open high face shifts the cosines by a quarter of a wave. With an open low face
 * the modes are sines, which are the cosines in reverse order with the sign of every other cell changed.
 */
export function createEvenBasis(gpu: GpuContext, grid: Grid, axis: number): Basis {
  const length = grid.cells[axis];
  const [isLowOpen, isHighOpen] = [0, 1].map((side) => grid.open.at(2 * axis + side) === true);
  const transform: Transform = {
    length,
    kind: grid.periodic[axis] ? "hartley" : isLowOpen === isHighOpen ? "dct2" : "dct4",
    weight: isLowOpen ? (cell) => (-1) ** cell : undefined,
  };
  const eigenvalueOf = (mode: number): number => {
    const halfWaves = { hartley: 2 * mode, dct2: mode, dct4: mode + 0.5 }[transform.kind];
    const angle = (Math.PI * (isLowOpen ? length - halfWaves : halfWaves)) / (2 * length);
    return ((2 * Math.sin(angle)) / grid.spacing[axis]) ** 2;
  };
  return {
    eigenvalues: Array.from({ length }, (_, mode) => eigenvalueOf(mode)),
    gain: length,
    createPasses: (inverse, fields) =>
      length > 1 ? createTransform(gpu, grid, axis, transform, inverse, fields) : [],
  };
}
