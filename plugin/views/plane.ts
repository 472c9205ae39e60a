import { checkNumber, invalidValue } from "../options/checks.js";
import type { OptionChecks, SettingsOf } from "./optionChecks.js";
import { View, viewOwner, type ViewContext, type ViewKind, type ViewPass } from "./view.js";
import type { IFluidPlaneView } from "./viewOptions.js";
import { AXES, type PLANE } from "./viewSettings.js";
import { axesByFlowSpeed, type ViewSource } from "./viewSource.js";

/** A position this far outside the box, as a part of its size, is rounding error. */
const FACE_TOLERANCE = 1e-6;

/** A plane across a volume, on whichever grid that has. */
export class Plane {
  public normal: number;
  /** How far across the box it lies, from 0 to 1. */
  public fraction = 0.5;

  /** By default it contains the stream. */
  public constructor(
    private readonly source: ViewSource,
    axis?: (typeof AXES)[number],
  ) {
    const usual = source.grid.dimensions === 2 ? 2 : axesByFlowSpeed(source)[0];
    this.normal = axis ? AXES.indexOf(axis) : usual;
  }

  /** The axes within the plane. They follow the normal in cyclic order. */
  public get axes(): [number, number] {
    return [(this.normal + 1) % 3, (this.normal + 2) % 3];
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

  /** Goes as near as it can, and returns whether that is within the box. In 2D it stays in the fluid's plane. */
  public moveTo(position: number): boolean {
    const { size, dimensions } = this.source.grid;
    const fraction = (position - this.positionAt(0)) / size[this.normal];
    this.fraction = dimensions === 3 ? Math.min(Math.max(fraction, 0), 1) : 0.5;
    return Math.abs(fraction - 0.5) <= 0.5 + FACE_TOLERANCE;
  }
}

interface PlaneKind<Checks extends OptionChecks> extends Omit<ViewKind<Checks>, "loadAsync"> {
  loadAsync(): Promise<(context: ViewContext<SettingsOf<Checks>>, plane: Plane) => ViewPass>;
}

/** A view on a plane that can be moved. */
export class PlaneView<Checks extends typeof PLANE> extends View<Checks> implements IFluidPlaneView {
  private readonly plane: Plane;
  private removeGizmo?: Promise<(() => void) | undefined>;

  public constructor(source: ViewSource, kind: PlaneKind<Checks>) {
    const plane = new Plane(source);
    super(source, {
      ...kind,
      loadAsync: () => kind.loadAsync().then((draw) => (context) => draw(context, plane)),
    });
    this.plane = plane;
    this.onDisposeObservable.add(() => this.setGizmo(false));
  }

  public get position(): number {
    return this.plane.positionAt(this.plane.fraction);
  }

  public set position(position: number) {
    this.plane.moveTo(checkNumber(viewOwner(this.source), "position", position));
    this.invalidate();
  }

  public override get options(): Record<string, unknown> {
    return { ...super.options, axis: AXES[this.plane.normal], position: this.position };
  }

  protected override apply(changes: SettingsOf<typeof PLANE>): void {
    const { source, plane } = this;
    const old: SettingsOf<typeof PLANE> = this.settings;
    const { axis, position, gizmo } = { ...old, position: undefined, ...changes };
    const next = new Plane(source, axis === old.axis ? AXES[plane.normal] : axis);
    if (position !== undefined && !next.moveTo(position)) {
      const wanted = `a ${AXES[next.normal]} within the volume, from ${next.positionAt(0)} to ${next.positionAt(1)}`;
      throw invalidValue(viewOwner(source), "position", position, wanted);
    }
    const hasTurned = next.normal !== plane.normal;
    if (hasTurned || "position" in changes) {
      [plane.normal, plane.fraction] = [next.normal, next.fraction];
    }
    if (hasTurned || gizmo !== old.gizmo) {
      this.setGizmo(gizmo === true && source.grid.dimensions === 3);
    }
  }

  private setGizmo(isWanted: boolean): void {
    const { source } = this;
    void this.removeGizmo?.then((remove) => remove?.());
    this.removeGizmo = isWanted
      ? import("./handles.js").then(
          ({ addPlaneGizmo }) =>
            this.isDisposed ? undefined : addPlaneGizmo(source, this, this.plane.normal),
          (error: unknown) => {
            source.report(error);
            return undefined;
          },
        )
      : undefined;
  }
}
