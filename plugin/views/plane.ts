import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { checkBoolean, checkChoice, checkNumber, invalidValue } from "../options/checks.js";
import { View, viewOwner, type ViewPass } from "./view.js";
import type { IFluidPlaneView } from "./viewOptions.js";
import { axesByFlowSpeed, type ViewSource } from "./viewSource.js";

const AXES = ["x", "y", "z"] as const;
/** A position this far outside the box, as a part of its size, is rounding error. */
const FACE_TOLERANCE = 1e-6;

export const PLANE_KEYS = ["axis", "position", "gizmo"] as const;

/** A plane across a volume, on whichever grid that has. */
export class Plane {
  /** The axes within the plane. They follow the normal in cyclic order. */
  public readonly axes: readonly [number, number];
  /** How far across the box it lies, from 0 to 1. */
  public fraction = 0.5;

  public constructor(
    private readonly source: ViewSource,
    public readonly normal: number,
  ) {
    this.axes = [(normal + 1) % 3, (normal + 2) % 3];
  }

  /** Its coordinate along the normal, in grid units. */
  public get offset(): number {
    return this.fraction * this.source.grid.extent[this.normal];
  }

  /** The corners of the cells that it cuts, along each of `axes`. */
  public get corners(): [number, number] {
    const { cells } = this.source.grid;
    return [cells[this.axes[0]] + 1, cells[this.axes[1]] + 1];
  }

  /** The world coordinate of a `fraction`. */
  public positionAt(fraction: number): number {
    const { center, grid } = this.source.box;
    return center.asArray()[this.normal] + (fraction - 0.5) * grid.size[this.normal];
  }

  public fractionAt(position: number): number {
    return (position - this.positionAt(0)) / this.source.grid.size[this.normal];
  }

  /** Goes as near as it can. In 2D it stays in the fluid's plane. */
  public moveTo(position: number): void {
    if (this.source.grid.dimensions === 3) {
      this.fraction = Math.min(Math.max(this.fractionAt(position), 0), 1);
    }
  }
}

function checkPlane(source: ViewSource, axis: unknown, position: unknown): Plane {
  const owner = viewOwner(source);
  const choices =
    source.grid.dimensions === 2 ? (["z"] as const) : axesByFlowSpeed(source).map((one) => AXES[one]);
  const name = checkChoice(owner, "axis", axis ?? choices[0], choices);
  const plane = new Plane(source, AXES.indexOf(name));
  if (position !== undefined) {
    const given = checkNumber(owner, "position", position);
    if (Math.abs(plane.fractionAt(given) - 0.5) > 0.5 + FACE_TOLERANCE) {
      const wanted = `a ${name} within the volume, from ${plane.positionAt(0)} to ${plane.positionAt(1)}`;
      throw invalidValue(owner, "position", position, wanted);
    }
    plane.moveTo(given);
  }
  return plane;
}

/** A view on a plane that can be moved. */
export class PlaneView extends View implements IFluidPlaneView {
  private readonly plane: Plane;

  public constructor(
    source: ViewSource,
    type: "slice" | "grid",
    { axis, position, gizmo = false }: Partial<Record<(typeof PLANE_KEYS)[number], unknown>>,
    draw: (gpu: GpuContext, plane: Plane) => ViewPass,
  ) {
    const plane = checkPlane(source, axis, position);
    const hasGizmo = checkBoolean(viewOwner(source), "gizmo", gizmo) && source.grid.dimensions === 3;
    let drawnFraction = plane.fraction;
    const hasMoved = (): boolean => drawnFraction !== (drawnFraction = plane.fraction);
    super(source, type, (gpu) => ({ ...draw(gpu, plane), isStale: hasMoved }));
    this.plane = plane;
    if (hasGizmo) {
      import("./handles.js")
        .then(({ addPlaneGizmo }) => addPlaneGizmo(source, this, plane.normal))
        .catch((error: unknown) => source.report(error));
    }
  }

  public get position(): number {
    return this.plane.positionAt(this.plane.fraction);
  }

  public set position(position: number) {
    this.plane.moveTo(checkNumber(viewOwner(this.source), "position", position));
  }
}
