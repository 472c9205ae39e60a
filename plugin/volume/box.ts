import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { triple, type Grid, type Triple } from "../../src/grid/grid.js";

/** Where a grid lies in the world. */
export class Box {
  /** The low corner, in m. In 2D its z is that of the plane, less half a grid unit. */
  public readonly origin: Vector3;
  public readonly low: Triple;
  public readonly high: Triple;
  /** The axes along which the box ends: those that are solved and not periodic. */
  public readonly boundedAxes: readonly number[];

  public constructor(
    public readonly grid: Grid,
    public readonly center: Vector3,
  ) {
    const middle = center.asArray();
    this.low = triple((axis) => middle[axis] - (axis < grid.dimensions ? grid.size[axis] : grid.unit) / 2);
    this.high = triple((axis) => 2 * middle[axis] - this.low[axis]);
    this.origin = Vector3.FromArray(this.low);
    this.boundedAxes = [0, 1, 2].filter((axis) => axis < grid.dimensions && !grid.periodic[axis]);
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
    return this.boundedAxes.reduce(
      (gap, axis) => Math.max(gap, this.low[axis] - world[axis], world[axis] - this.high[axis]),
      -Infinity,
    );
  }
}
