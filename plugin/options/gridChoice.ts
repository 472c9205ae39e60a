import { FluidError } from "../../src/fluidError.js";
import { MOST_BANKS } from "../../src/gpu/field.js";
import { THREADS_TO_FILL_GPU } from "../../src/gpu/gpuContext.js";
import { chooseCellCounts } from "../../src/grid/cellCounts.js";
import { CELLS_PER_QUAD, Grid, triple, type Triple } from "../../src/grid/grid.js";
import { stretchAxis } from "../../src/grid/stretching.js";
import { resolveBoundaries } from "./boundaries.js";
import { cellBudget, listBudgets, twoFluidBudget, type DevicePower } from "./cellBudget.js";
import { invalidOption } from "./checks.js";
import type { VolumeSettings } from "./volumeSettings.js";

export interface GridDevice extends DevicePower {
  /** Bytes of the largest storage buffer that a kernel can bind. */
  readonly largestBuffer: number;
}

/** An automatic grid gives its thinnest side this many cells, if that costs under `BUDGET_SLACK` budgets. */
const PREFERRED_CELLS_A_SIDE = 8;
const BUDGET_SLACK = 2;

const MOST_CELLS_A_SIDE = 8192;
/** Along a stretched y or z axis. The time to find its modes grows with the square of the count, and is 2 s for this one. */
const MOST_STRETCHED_CELLS = 1024;
const FEWEST_CELLS = [CELLS_PER_QUAD, 2, 2];

/** How many times thinner than `cellSize` a cell may become to fit a thin side. */
const MOST_SQUEEZE = 2;

/** The step of the search for a cell size that fits. */
const COARSENING = 1.03;

/** The most by which six digits are off, over their value. */
const SAVED_ROUNDING = 5e-6;

/** A length of two digits, so that a message can name the very value that was tried. */
function roundLength(length: number, round: (value: number) => number): number {
  const lastDigit = 10 ** (Math.floor(Math.log10(length)) - 1);
  return Number((round(length / lastDigit) * lastDigit).toPrecision(2));
}

/** The grids that one box can have on one device. */
class GridCandidates {
  private readonly size: Triple;
  /** The sides that are cut into cells, in m. */
  private readonly sides: number[];
  /** On each of them that may be stretched, where the fine cells lie, in m from the low face. */
  private readonly fineSpans: ([number, number] | undefined)[];
  private readonly periodic: boolean[];
  private readonly open: boolean[];

  public constructor(
    private readonly settings: VolumeSettings,
    private readonly device: GridDevice,
  ) {
    this.size = settings.size.asArray();
    this.sides = this.size.slice(0, settings.dimensions);
    const faces = resolveBoundaries(settings, settings.flow);
    this.periodic = [0, 2, 4].map((face) => faces[face].kind === "periodic");
    this.open = faces.map(({ kind }) => kind === "pressure");
    const { refine, center } = settings;
    this.fineSpans = this.sides.map((side, axis) => {
      if (!refine || this.periodic[axis]) {
        return undefined;
      }
      const middle = refine.center.subtract(center).asArray()[axis] + side / 2;
      const half = refine.size.asArray()[axis] / 2;
      return [Math.max(0, middle - half), Math.min(side, middle + half)];
    });
  }

  /**
   * The grid of about this cell size, unless it is too large.
   * @param counts - to aim for along the axes that are not stretched
   */
  public gridOf(cellSize: number, counts = this.sides.map((side) => side / cellSize)): Grid | undefined {
    // Rounding searches count by count, so absurd counts must not reach it.
    if (Math.max(...counts, Math.max(...this.sides) / cellSize) > MOST_CELLS_A_SIDE) {
      return undefined;
    }
    const { dimensions, refine } = this.settings;
    const wanted = triple((axis) => counts.at(axis) ?? 1);
    const axes = chooseCellCounts(dimensions, wanted, 1).map((count, axis) => {
      const span = this.fineSpans.at(axis);
      if (!refine || !span) {
        return count;
      }
      const multiple = axis === 0 ? CELLS_PER_QUAD : 1;
      return (
        stretchAxis(
          this.size[axis] / cellSize,
          span[0] / cellSize,
          span[1] / cellSize,
          refine.growth,
          multiple,
        ) ?? count
      );
    });
    const fewestColumns = this.device.isSoftware ? 0 : THREADS_TO_FILL_GPU;
    const grid = new Grid(dimensions, axes, this.size, this.periodic, this.open, fewestColumns);
    const isSolvable = [1, 2].every(
      (axis) => !grid.axes[axis].isStretched || grid.cells[axis] <= MOST_STRETCHED_CELLS,
    );
    return isSolvable && grid.velocityBytes <= MOST_BANKS * this.device.largestBuffer ? grid : undefined;
  }

  /** The finest cell size, from `cellSize` up, whose grid fits. */
  public firstThatFits(cellSize: number): number {
    const longest = Math.max(...this.sides);
    let candidate = Math.max(cellSize, longest / MOST_CELLS_A_SIDE);
    while (candidate < longest && !this.gridOf(candidate)) {
      candidate = roundLength(candidate * COARSENING, Math.ceil);
    }
    return candidate;
  }

  /** The cell size for the device. A box that is not too thin for a mid-range card's cells is refused on no hardware. */
  public automaticCellSize(): number {
    const { settings, device } = this;
    const [own, usual] = [device, { isSoftware: device.isSoftware }].map((power) =>
      this.cellSizeFor(cellBudget(settings.dimensions, power)),
    );
    return Math.min(own, Math.max(usual, Math.min(...this.coarsestCells)));
  }

  /** The cell size that spends a budget of cells, made finer where a thin side needs it. */
  public cellSizeFor(ofOneFluid: number): number {
    const { dimensions, freeSurface } = this.settings;
    const budget = freeSurface === undefined ? ofOneFluid : twoFluidBudget(dimensions, ofOneFluid);
    const extent = this.sides.reduce((product, side) => product * side);
    const sizeFor = (cells: number): number => (extent / cells) ** (1 / dimensions);
    const preferred = Math.max(
      Math.min(...this.sides) / PREFERRED_CELLS_A_SIDE,
      sizeFor(BUDGET_SLACK * budget),
    );
    let cellSize = this.firstThatFits(Math.min(sizeFor(budget), preferred));
    while (this.settings.refine && (this.gridOf(cellSize / COARSENING)?.cellCount ?? Infinity) <= budget) {
      cellSize /= COARSENING;
    }
    return cellSize;
  }

  public checkThinSides(cellSize: number): void {
    const limits = this.coarsestCells;
    const coarsest = Math.min(...limits);
    if (cellSize <= coarsest) {
      return;
    }
    const axis = limits.indexOf(coarsest);
    const name = `size.${"xyz"[axis]}`;
    const thickness = roundLength((cellSize * FEWEST_CELLS[axis]) / MOST_SQUEEZE, Math.ceil);
    const finer = roundLength(coarsest, Math.floor);
    const cures = [
      `Make ${name} at least ${thickness} m`,
      this.gridOf(finer) ? `set cellSize to ${finer} or less` : "",
      axis === 2 ? "use dimensions: 2" : "",
    ];
    throw invalidOption(
      this.settings.owner,
      `${name}, ${this.sides[axis]} m, is too thin for cells of ${Number(cellSize.toPrecision(3))} m. ` +
        `${cures.filter(Boolean).join(", or ")}.`,
    );
  }

  /** For each side, the largest cell size that it is not too thin for. */
  private get coarsestCells(): number[] {
    return this.sides.map((side, axis) => (MOST_SQUEEZE * side) / FEWEST_CELLS[axis]);
  }
}

/** The end of a message that says "too large for". */
export function describeLimits({ largestBuffer }: GridDevice): string {
  const mebibytes = Number((largestBuffer / 2 ** 20).toPrecision(4));
  return (
    `this device, which takes ${mebibytes} MiB a buffer and ${MOST_CELLS_A_SIDE} cells a side ` +
    `(${MOST_STRETCHED_CELLS} along y or z, if stretched)`
  );
}

/**
 * The grids that the settings might have given with these counts and finest cells, the likeliest first. One that is too
 * large is `undefined`. The sides have been rounded, so the exact cell sizes that an automatic grid or a `resolution`
 * gives come before them.
 */
export function gridsNear(
  settings: VolumeSettings,
  device: GridDevice,
  cells: number[],
  cellSides: readonly number[],
): (Grid | undefined)[] {
  const candidates = new GridCandidates(settings, device);
  const automatic = listBudgets(settings.dimensions).map((budget) => candidates.cellSizeFor(budget));
  const rounded = cellSides.slice(0, settings.dimensions);
  // Where the fine span is a whole number of cells, a size that was rounded down gives it one more.
  const raised = rounded.map((side) => side * (1 + SAVED_ROUNDING));
  const longest = Math.max(...settings.size.asArray().slice(0, settings.dimensions));
  const whole = rounded.map((side) => longest / Math.round(longest / side));
  return [...automatic, ...whole, ...rounded, ...raised].map((cellSize) =>
    candidates.gridOf(cellSize, cells),
  );
}

/** The grid that the settings ask for, or one that the device runs interactively. Allocates nothing. */
export function chooseGrid(settings: VolumeSettings, device: GridDevice): Grid {
  const candidates = new GridCandidates(settings, device);
  const cellSize = settings.cellSize ?? candidates.automaticCellSize();
  const grid = candidates.gridOf(cellSize);
  if (!grid) {
    const fitting = candidates.firstThatFits(roundLength(candidates.firstThatFits(cellSize), Math.ceil));
    throw new FluidError(
      "GRID_TOO_LARGE",
      `${settings.owner}: cells of ${Number(cellSize.toPrecision(3))} m make a grid too large for ${describeLimits(device)}. ` +
        `Set cellSize to ${fitting} or more, or make size smaller.`,
    );
  }
  candidates.checkThinSides(cellSize);
  return grid;
}
