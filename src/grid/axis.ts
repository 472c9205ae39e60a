/** A run of cells that grow by one factor, from the fine cells out to a face. */
export interface Margin {
  readonly cells: number;
  readonly growth: number;
}

export const NO_MARGIN: Margin = { cells: 0, growth: 2 };

/** The length of a margin, in fine cells. */
export function marginLength({ cells, growth }: Margin): number {
  return (growth * (growth ** cells - 1)) / (growth - 1);
}

/** The cells along one axis: equal fine ones, between two margins that may be empty. Lengths are in fine cells. */
export class Axis {
  public readonly cells: number;

  public constructor(
    public readonly fineCells: number,
    public readonly low = NO_MARGIN,
    public readonly high = NO_MARGIN,
  ) {
    this.cells = low.cells + fineCells + high.cells;
  }

  public get isStretched(): boolean {
    return this.cells > this.fineCells;
  }

  public get length(): number {
    return marginLength(this.low) + this.fineCells + marginLength(this.high);
  }

  /** Whether a position lies in neither margin. */
  public isFineAt(position: number): boolean {
    const fine = position - marginLength(this.low);
    return (fine >= 0 || this.low.cells === 0) && (fine <= this.fineCells || this.high.cells === 0);
  }

  /** A ghost is as wide as the cell that it mirrors. */
  public width(cell: number): number {
    const { low, high, fineCells } = this;
    const fine = Math.min(Math.max(cell, 0), this.cells - 1) - low.cells;
    return fine < 0 ? low.growth ** -fine : high.growth ** Math.max(0, fine + 1 - fineCells);
  }

  /** The position of continuous cell coordinates, in which cell i spans i to i + 1. */
  public position(coordinate: number): number {
    const { low, high, fineCells } = this;
    const cell = Math.min(Math.max(Math.floor(coordinate), 0), this.cells - 1);
    const fine = cell - low.cells;
    const face =
      marginLength(low) -
      marginLength({ cells: Math.max(0, -fine), growth: low.growth }) +
      Math.min(Math.max(fine, 0), fineCells) +
      marginLength({ cells: Math.max(0, fine - fineCells), growth: high.growth });
    return face + (coordinate - cell) * this.width(cell);
  }
}
