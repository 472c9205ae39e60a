import { Axis } from "./axis.js";

export type Triple = readonly [number, number, number];

/** Builds a triple axis by axis. */
export function triple(component: (axis: number) => number): [number, number, number] {
  return [component(0), component(1), component(2)];
}

/** Cells that one invocation handles: a `vec4f` along x. */
export const CELLS_PER_QUAD = 4;

const TALLEST_COLUMN = 8;

/**
 * A staggered grid. Velocity component `a` of a cell lives on the cell's low face along axis `a`, and
 * scalars at its centre.
 *
 * The numerics measure length in `unit`s, about one cell, from the box's low corner, and time in
 * seconds. Their numbers are then alike for a microchannel and a harbour.
 */
export class Grid {
  /** The length of one grid unit, in m: the mean side of the finest cell. */
  public readonly unit: number;
  /** The finest cell's sides, in grid units. In 2D the depth counts as 1. */
  public readonly spacing: Triple;
  /** The volume of one cubic grid unit, in m³. In 2D it spans the whole depth. */
  public readonly unitVolume: number;
  public readonly cellCount: number;
  public readonly quadCount: number;
  /** Quads in a column along y. An invocation that climbs a column keeps the rows below in its registers. */
  public readonly columnHeight: number;
  public readonly columnCount: number;
  /**
   * Floats between neighbours in a velocity component. Each row follows one quad of padding, which holds
   * its low ghost and the previous row's high ghost. Along y and z there is a ghost layer on each side.
   */
  public readonly strides: Triple;
  /** Floats in one velocity component, ghosts included. */
  public readonly componentLength: number;
  /** Index of cell (0, 0, 0) in a velocity component. */
  public readonly firstCell: number;

  public readonly cells: Triple;
  public readonly axes: readonly Axis[];
  /** The box's sides, in grid units. */
  public readonly extent: Triple;

  /**
   * @param axes - a number stands for that many equal cells
   * @param size - the box's sides, in m
   * @param open - for each face, whether its pressure is given
   * @param fewestColumns - the invocations that the device needs to be busy
   */
  public constructor(
    public readonly dimensions: 2 | 3,
    axes: readonly (Axis | number)[],
    public readonly size: Triple,
    public readonly periodic: readonly boolean[],
    public readonly open: readonly boolean[] = [],
    fewestColumns = 0,
  ) {
    this.axes = axes.map((axis) => (typeof axis === "number" ? new Axis(axis) : axis));
    this.cells = triple((axis) => this.axes[axis].cells);
    const [nx, ny, nz] = this.cells;
    this.cellCount = nx * ny * nz;
    this.quadCount = this.cellCount / CELLS_PER_QUAD;
    this.columnHeight = Math.max(1, Math.min(TALLEST_COLUMN, Math.floor(this.quadCount / fewestColumns)));
    this.columnCount = (this.quadCount / ny) * Math.ceil(ny / this.columnHeight);
    const finest = triple((axis) => size[axis] / this.axes[axis].length);
    this.unitVolume = finest[0] * finest[1] * finest[2];
    this.unit = dimensions === 3 ? Math.cbrt(this.unitVolume) : Math.sqrt(this.unitVolume / size[2]);
    this.spacing = triple((axis) => (axis < dimensions ? finest[axis] / this.unit : 1));
    this.extent = triple((axis) => this.axes[axis].length * this.spacing[axis]);

    const row = nx + CELLS_PER_QUAD;
    const plane = row * (ny + 2);
    this.strides = [1, row, dimensions === 3 ? plane : 0];
    this.componentLength = plane * (dimensions === 3 ? nz + 2 : 1) + 2 * CELLS_PER_QUAD;
    this.firstCell = CELLS_PER_QUAD + this.strides[1] + this.strides[2];
  }

  public get isStretched(): boolean {
    return this.axes.some(({ isStretched }) => isStretched);
  }

  /** Bytes of a velocity field. */
  public get velocityBytes(): number {
    return 4 * this.dimensions * this.componentLength;
  }

  /** Bytes of a scalar field, which has no ghosts. */
  public get scalarBytes(): number {
    return 4 * this.cellCount;
  }

  /** The cell at an index of a scalar field. */
  public cellOf(index: number): Triple {
    const [nx, ny] = this.cells;
    return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
  }

  /** Index of a cell's component in a velocity field. */
  public nodeIndex(component: number, cell: Triple): number {
    const offset = cell[0] + cell[1] * this.strides[1] + cell[2] * this.strides[2];
    return component * this.componentLength + this.firstCell + offset;
  }

  /** Where a cell's component lives, in grid units. */
  public nodePosition(component: number, cell: Triple): [number, number, number] {
    return triple(
      (axis) => this.axes[axis].position(cell[axis] + (axis === component ? 0 : 0.5)) * this.spacing[axis],
    );
  }
}
