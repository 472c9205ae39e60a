import { FluidError } from "../../src/fluidError.js";
import { MOST_BANKS } from "../../src/gpu/field.js";
import { chooseCellCounts } from "../../src/grid/cellCounts.js";
import { CELLS_PER_QUAD, Grid, type Triple } from "../../src/grid/grid.js";
import { stretchAxis } from "../../src/grid/stretching.js";
import { resolveBoundaries } from "./boundaries.js";
import { invalidOption } from "./checks.js";
import type { VolumeSettings } from "./volumeSettings.js";

export interface GridDevice {
  /** Bytes of the largest storage buffer that a kernel can bind. */
  readonly largestBuffer: number;
  readonly isSoftware: boolean;
}

/** Cells that run interactively, by the number of dimensions. */
const SOFTWARE_CELL_BUDGET = { 2: 12_000, 3: 14_000 };
const HARDWARE_CELL_BUDGET = { 2: 250_000, 3: 600_000 };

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
  private readonly open: boolean[];

  public constructor(
    private readonly settings: VolumeSettings,
    private readonly periodic: readonly boolean[],
    private readonly device: GridDevice,
  ) {
    this.size = settings.size.asArray();
    this.sides = this.size.slice(0, settings.dimensions);
    this.open = resolveBoundaries(settings, settings.flow).map(({ kind }) => kind === "pressure");
    const { refine, center } = settings;
    this.fineSpans = this.sides.map((side, axis) => {
      if (!refine || periodic[axis]) {
        return undefined;
      }
      const middle = refine.center.subtract(center).asArray()[axis] + side / 2;
      const half = refine.size.asArray()[axis] / 2;
      return [Math.max(0, middle - half), Math.min(side, middle + half)];
    });
  }

  /** The grid of about this cell size, unless it is too large. */
  public gridOf(cellSize: number): Grid | undefined {
    // Rounding searches count by count, so absurd counts must not reach it.
    if (Math.max(...this.sides) / cellSize > MOST_CELLS_A_SIDE) {
      return undefined;
    }
    const { dimensions, refine } = this.settings;
    const axes = chooseCellCounts(dimensions, this.size, cellSize).map((count, axis) => {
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
    const grid = new Grid(dimensions, axes, this.size, this.periodic, this.open);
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

  /** The cell size that spends the device's budget, made finer where a thin side needs it. */
  public automaticCellSize(): number {
    const { dimensions } = this.settings;
    const budget = (this.device.isSoftware ? SOFTWARE_CELL_BUDGET : HARDWARE_CELL_BUDGET)[dimensions];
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
    const limits = this.sides.map((side, axis) => (MOST_SQUEEZE * side) / FEWEST_CELLS[axis]);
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
}

/** The grid that the settings ask for, or one that the device runs interactively. Allocates nothing. */
export function chooseGrid(settings: VolumeSettings, periodic: readonly boolean[], device: GridDevice): Grid {
  const candidates = new GridCandidates(settings, periodic, device);
  const cellSize = settings.cellSize ?? candidates.automaticCellSize();
  const grid = candidates.gridOf(cellSize);
  if (!grid) {
    const fitting = candidates.firstThatFits(roundLength(candidates.firstThatFits(cellSize), Math.ceil));
    const mebibytes = Number((device.largestBuffer / 2 ** 20).toPrecision(4));
    throw new FluidError(
      "GRID_TOO_LARGE",
      `${settings.owner}: cells of ${Number(cellSize.toPrecision(3))} m make a grid too large for this device, ` +
        `which takes ${mebibytes} MiB a buffer and ${MOST_CELLS_A_SIDE} cells a side ` +
        `(${MOST_STRETCHED_CELLS} along y or z, if stretched). ` +
        `Set cellSize to ${fitting} or more, or make size smaller.`,
    );
  }
  candidates.checkThinSides(cellSize);
  return grid;
}
