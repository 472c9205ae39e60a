import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { dot, subtract, type ReadonlyVector } from "../../src/immersed/shape/vectors.js";
import type { Keeper } from "../../src/state/keeper.js";
import { optional } from "../../src/state/kinds.js";
import { eigenpairs } from "../coupling/eigen.js";
import { VECTOR } from "../files/stateKinds.js";
import type { Pose } from "../mesh/meshSource.js";
import type { BoundShape } from "./form.js";

/** The least share of the peak speed, for corners that lie outside the fitted ellipse. */
const LEAST_PROFILE = 0.02;
/** A cap counts as facing the direction by at least this cosine, so that one seen edge on makes no jet. */
const LEAST_FACING = 0.2;

/** A cap with the parabolic profile of laminar flow, over the ellipse or segment that has its second moments. */
export function withParabolicProfile(shape: BodyShape, dimensions: number): BodyShape {
  const { markers, centroid } = shape;
  const offsets = markers.map(({ surfacePoint }) => subtract(surfacePoint, centroid));
  const total = markers.reduce((sum, { area }) => sum + area, 0);
  const moment = (row: number, column: number): number =>
    markers.reduce(
      (sum, { area }, index) => sum + (area / total) * offsets[index][row] * offsets[index][column],
      0,
    );
  const axes = eigenpairs([0, 1, 2].map((row) => [0, 1, 2].map((column) => moment(row, column)))).slice(
    0,
    dimensions - 1,
  );
  // The square of a semi-axis is 4 variances in an ellipse, and 3 in a segment.
  const radiusSquared = (offset: ReadonlyVector): number =>
    axes.reduce(
      (sum, { value, vector: [x, y, z] }) =>
        sum + dot(offset, [x, y, z]) ** 2 / ((dimensions + 1) * value || 1),
      0,
    );
  const profile = (index: number): number => Math.max(LEAST_PROFILE, 1 - radiusSquared(offsets[index]));
  return { ...shape, markers: markers.map((marker, index) => ({ ...marker, profile: profile(index) })) };
}

/** Drives a set flow through a body's sheets. World space, SI units. */
export class Pump {
  /** The velocity at the profile's peak: when the step began, when the last tick ended, and when the step ends. */
  private from?: Vector3;
  private reached?: Vector3;
  private to = Vector3.Zero();

  /** @param direction - a unit vector */
  public constructor(
    public flowRate: number,
    private readonly direction: Vector3,
  ) {}

  /** The highest speed of this step. */
  public get speed(): number {
    return Math.max(this.to.length(), this.from?.length() ?? 0);
  }

  public reset(): void {
    this.from = this.reached = undefined;
    this.to = Vector3.Zero();
  }

  /** Moves on to a share of the step, and returns the peak velocity before and after. */
  public pass(progress: number): [Vector3, Vector3] {
    const end = Vector3.Lerp(this.from ?? this.to, this.to, progress);
    const start = this.reached ?? end;
    this.reached = end;
    return [start, end];
  }

  public beginStep({ shape }: BoundShape, pose: Pose, grid: Grid): void {
    const along = this.direction.applyRotationQuaternion(pose.rotation.conjugate()).asArray();
    const area = shape.markers.reduce(
      (sum, { area: own, profile = 1, normal }) =>
        sum + own * profile * Math.max(LEAST_FACING, Math.abs(dot(normal, along))),
      0,
    );
    this.from = this.reached;
    this.to = this.direction.scale((this.flowRate * grid.unit) / (area * grid.unitVolume));
  }

  public keep(state: Keeper): void {
    state.fields(this, { from: optional(VECTOR), reached: optional(VECTOR), to: VECTOR });
  }
}
