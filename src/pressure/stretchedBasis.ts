import { largestBuffer } from "../gpu/memory.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Bindable } from "../gpu/kernel.js";
import type { Grid } from "../grid/grid.js";
import type { Basis, BufferPair } from "./basis.js";
import type { Lines } from "./lines.js";
import { createMatrixPass, type Product } from "./matrixPass.js";
import { PaddedCosines } from "./paddedCosines.js";
import { findModes, secondDifference, type Mode } from "./secondDifference.js";
import { createTransform, type Transform } from "./transform.js";

/**
 * The count of fine cells from which the padded transform beats their part of the matrix. The narrow one is measured.
 * The wide one is an estimate, which takes a pass through a GPU's memory to cost as much as 50 products a cell.
 */
const FEWEST_PADDED_CELLS = { narrow: 48, wide: 256 };

/** A short wave dies out in cells too wide to carry it. It is cut off at this share of its peak, far under single precision. */
const NEGLIGIBLE = 1e-9;

function withoutTails({ eigenvalue, vector }: Mode): Mode {
  const peak = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return { eigenvalue, vector: vector.map((value) => (Math.abs(value) < NEGLIGIBLE * peak ? 0 : value)) };
}

/** One axis of one grid, with its cells' widths and its modes. */
interface StretchedAxis {
  readonly gpu: GpuContext;
  readonly grid: Grid;
  readonly axis: number;
  readonly widths: Float64Array;
  readonly modes: readonly Mode[];
}

/** Multiplies by the matrix of the modes, at a cost a cell that grows with the count of cells. */
function matrixPasses({ gpu, grid, axis, widths, modes }: StretchedAxis): Basis["createPasses"] {
  const forward = (mode: number, cell: number): number => widths[cell] * modes[mode].vector[cell];
  const back = (cell: number, mode: number): number => modes[mode].vector[cell];
  return (inverse, fields) => {
    const [source, destination] = fields.map((buffer) => ({ buffer, length: modes.length }));
    fields.reverse();
    return [createMatrixPass(gpu, grid, axis, [{ source, entry: inverse ? back : forward }], destination)];
  };
}

/**
 * In the fine cells every mode is a sinusoid, and so a sum of about 20 of the padded transform's cosines.
 * Only those sums and the margins are left to matrices.
 */
function paddedPasses(
  { gpu, grid, axis, widths, modes }: StretchedAxis,
  cosines: PaddedCosines,
): Basis["createPasses"] {
  const { low, fineCells } = grid.axes[axis];
  const [firstFine, endFine, fineWidth] = [low.cells, low.cells + fineCells, grid.spacing[axis]];
  const amplitudes = modes.map(({ eigenvalue, vector }) => {
    const frequency = 2 * Math.asin(Math.min(1, (fineWidth * Math.sqrt(eigenvalue)) / 2));
    return cosines.expand(vector.subarray(firstFine, endFine), frequency);
  });
  const inMargins = (cell: number, mode: number): number =>
    cell < firstFine || cell >= endFine ? modes[mode].vector[cell] : 0;
  const asField = (buffer: Bindable): Lines => ({ buffer, length: modes.length });
  const asPadded = (buffer: Bindable): Lines => ({ buffer, length: cosines.length });
  const multiply = (products: Product[], destination: Lines): (() => void) =>
    createMatrixPass(gpu, grid, axis, products, destination);
  const transformOf = (field: Lines): Transform => ({
    kind: "dct2",
    length: cosines.length,
    weight: (cell) => 1 / cosines.window(cell),
    excerpt: { field, firstCell: firstFine, cells: fineCells, padding: cosines.padding },
  });

  function forward(source: Lines, destination: Lines, padded: BufferPair): (() => void)[] {
    const passes = createTransform(gpu, grid, axis, transformOf(source), false, padded);
    const products: Product[] = [
      { source: asPadded(padded[0]), entry: (mode, cosine) => fineWidth * amplitudes[mode][cosine] },
      { source, entry: (mode, cell) => widths[cell] * inMargins(cell, mode) },
    ];
    return [...passes, multiply(products, destination)];
  }

  function back(source: Lines, destination: Lines, padded: BufferPair): (() => void)[] {
    // The inverse transform counts every cosine twice, but the constant once.
    const entry = (cosine: number, mode: number): number => amplitudes[mode][cosine] / (cosine > 0 ? 2 : 1);
    return [
      multiply([{ source, entry }], asPadded(padded[0])),
      // This leaves the fine cells undefined, so it comes before the transform.
      multiply([{ source, entry: inMargins }], destination),
      ...createTransform(gpu, grid, axis, transformOf(destination), true, padded),
    ];
  }

  return (inverse, fields, padded) => {
    const [source, destination] = fields.map(asField);
    fields.reverse();
    return (inverse ? back : forward)(source, destination, padded);
  };
}

/** The modes of a stretched axis: its own eigenvectors, found in double precision. */
export function createStretchedBasis(gpu: GpuContext, grid: Grid, axis: number): Basis {
  const operator = secondDifference(grid, axis);
  const modes = findModes(operator).map(withoutTails);
  const stretched = { gpu, grid, axis, widths: operator.widths, modes };
  const spectrum = { eigenvalues: modes.map(({ eigenvalue }) => eigenvalue), gain: 1 };
  const { fineCells, cells } = grid.axes[axis];
  const cosines = new PaddedCosines(fineCells);
  const paddedBytes = (grid.scalarBytes / cells) * cosines.length;
  const isFaster = fineCells >= FEWEST_PADDED_CELLS[gpu.isWide ? "wide" : "narrow"];
  return isFaster && paddedBytes <= largestBuffer(gpu.engine)
    ? { ...spectrum, paddedBytes, createPasses: paddedPasses(stretched, cosines) }
    : { ...spectrum, createPasses: matrixPasses(stretched) };
}
