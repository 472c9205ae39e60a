import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { triple, type Grid, type Triple } from "../../src/grid/grid.js";

/** A box may move this many cells from where it began, and still tell its cells apart. */
export const FARTHEST_CELLS = 1e9;

/** Where a grid lies in the world. When it moves, its vectors and corners change in place. */
export class Box {
  public readonly center = Vector3.Zero();
  /** The low corner, in m. In 2D its z is that of the plane, less half a grid unit. */
  public readonly origin = Vector3.Zero();
  public readonly low = triple(() => 0);
  public readonly high = triple(() => 0);
  /** The axes along which the box ends: those that are solved and not periodic. */
  public readonly boundedAxes: readonly number[];
  /** How far it is from where it began, in those cells. */
  public offset: Triple = [0, 0, 0];
  /** Changes whenever it is placed. */
  public version = 0;
  private home: Triple;

  public constructor(
    public grid: Grid,
    center: Vector3,
  ) {
    this.home = center.asArray();
    this.boundedAxes = [0, 1, 2].filter((axis) => axis < grid.dimensions && !grid.periodic[axis]);
    this.place(this.offset);
  }

  /** The sides of the finest cell, in m. In 2D, z is the depth. */
  public get cellSides(): Triple {
    const { size, axes } = this.grid;
    return triple((axis) => size[axis] / axes[axis].length);
  }

  /**
   * Takes other cells, and begins again where it is.
   * @param keepsHome - to go on counting from where it began, as a saved `offset` does. It then snaps to the new cells.
   */
  public setGrid(grid: Grid, keepsHome: boolean): void {
    this.grid = grid;
    this.home = keepsHome ? this.home : this.center.asArray();
    this.place(this.offsetNear(this.center));
  }

  /** Puts the box at an `offset`. It is `Simulation.moveBox` that keeps the fluid where it is. */
  public place(offset: Triple): void {
    const { dimensions, size, unit } = this.grid;
    const middle = triple((axis) => this.home[axis] + offset[axis] * this.cellSides[axis]);
    for (let axis = 0; axis < 3; axis++) {
      this.low[axis] = middle[axis] - (axis < dimensions ? size[axis] : unit) / 2;
      this.high[axis] = 2 * middle[axis] - this.low[axis];
    }
    this.center.fromArray(middle);
    this.origin.fromArray(this.low);
    this.offset = offset;
    this.version++;
  }

  /** The `offset` that brings the centre nearest to a world position. */
  public offsetNear(position: Vector3): Triple {
    const world = position.asArray();
    return triple((axis) =>
      axis < this.grid.dimensions ? Math.round((world[axis] - this.home[axis]) / this.cellSides[axis]) : 0,
    );
  }

  /** Whether a world position is finite, and near enough for the box to go there. */
  public canReach(position: Vector3): boolean {
    return (
      Number.isFinite(position.z) &&
      this.offsetNear(position).every((cells) => Math.abs(cells) <= FARTHEST_CELLS)
    );
  }

  /** A world position in grid units. Along a periodic axis it is that of its image in the box. */
  public toGrid(position: Vector3): Triple {
    const { periodic, size, unit } = this.grid;
    const world = position.asArray();
    return triple((axis) => {
      const offset = world[axis] - this.low[axis];
      return (periodic[axis] ? offset - size[axis] * Math.floor(offset / size[axis]) : offset) / unit;
    });
  }

  public toWorld(position: Triple): Vector3 {
    return Vector3.FromArray(position).scaleInPlace(this.grid.unit).addInPlace(this.origin);
  }

  /** A world position as a soft body has it: in grid units, not wrapped, and in 2D with z = 0 in the plane. */
  public toPlace(position: Vector3): Triple {
    const place = position.subtract(this.origin).scaleInPlace(1 / this.grid.unit);
    return [
      place.x,
      place.y,
      this.grid.dimensions === 2 ? (position.z - this.center.z) / this.grid.unit : place.z,
    ];
  }

  public fromPlace(place: Triple): Vector3 {
    return this.toWorld(this.grid.dimensions === 2 ? [place[0], place[1], place[2] + 0.5] : place);
  }

  /** A displacement or a velocity in grid units. In 2D it loses its z. */
  public vectorToGrid({ x, y, z }: Vector3): Triple {
    const { unit, dimensions } = this.grid;
    return [x / unit, y / unit, dimensions === 3 ? z / unit : 0];
  }

  /** A rotation vector or an angular velocity. In 2D it keeps only its z. */
  public spinToGrid({ x, y, z }: Vector3): Triple {
    return this.grid.dimensions === 3 ? [x, y, z] : [0, 0, z];
  }

  /** How far a point lies beyond the face that it is farthest beyond, in m. Negative inside. */
  public gapTo(position: Vector3): number {
    const world = position.asArray();
    let gap = -Infinity;
    for (const axis of this.boundedAxes) {
      gap = Math.max(gap, this.low[axis] - world[axis], world[axis] - this.high[axis]);
    }
    return gap;
  }
}
