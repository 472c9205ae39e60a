import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { dot } from "../../src/math/vectors.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";
import type { Medium } from "../medium/medium.js";
import type { Units } from "../medium/units.js";
import { VECTOR } from "../state/kinds.js";
import type { BoundShape } from "./meshShape.js";
import type { BodyResult } from "./sentBody.js";

/** A cap counts as facing the direction by at least this cosine, so that one seen edge on makes no jet. */
const LEAST_FACING = 0.2;
/**
 * The impedance counts as at least this share of ρ·(jet speed)/area, which at that speed takes this share of the pressure.
 * The flow is a small difference from pressure/impedance, which single precision would lose with less.
 */
const LEAST_IMPEDANCE = 1e-3;

/** What lies beyond a port. It holds the fluid at the cap at pressure + impedance · flow. SI units. */
export interface PortLoad {
  readonly pressure: number;
  readonly impedance: number;
  /** Takes in the mean flow of a tick. */
  fill(flowRate: number, duration: number): void;
  reset(): void;
  keep(state: Keeper): void;
}

/** Drives a set flow through a body's sheets, or lets a load decide it. World space, SI units. */
export class PortFlow {
  public load?: PortLoad;
  /** Under a load, the flow at the end of the last tick to come back. */
  public measured = 0;
  /** Under a load, in grid units: see `BodyMotion`. */
  public permeability = 0;
  /** The velocity at the profile's peak: when the step began, when the last tick ended, and when the step ends. */
  private from?: Vector3;
  private reached?: Vector3;
  private to = Vector3.Zero();
  /** Under a load: the cap's area across the direction, and the speed at which the load's pressure makes a free jet. */
  private area = 0;
  private jetSpeed = Infinity;
  private impedance = 0;

  /**
   * @param direction - a unit vector
   * @param features - those of its volume that rule a load out
   */
  public constructor(
    public flowRate: number,
    public readonly direction: Vector3,
    public readonly features: Record<"repeatedForcing" | "freeSurface", boolean>,
  ) {}

  /** The highest speed of this step. */
  public get speed(): number {
    return Math.min(this.jetSpeed, Math.max(this.to.length(), this.from?.length() ?? 0));
  }

  public reset(): void {
    this.from = this.reached = undefined;
    this.to = Vector3.Zero();
    this.measured = 0;
    this.load?.reset();
  }

  /** Moves on to a share of the step, and returns the peak velocity before and after. */
  public advance(progress: number): [Vector3, Vector3] {
    if (this.load && this.permeability > 0) {
      this.from = this.reached = undefined;
      const velocity = this.drivenBy(this.load);
      return [velocity, velocity];
    }
    const end = Vector3.Lerp(this.from ?? this.to, this.to, progress);
    const start = this.reached ?? end;
    this.reached = end;
    return [start, end];
  }

  public beginStep({ shape }: BoundShape, pose: Pose, { box: { grid }, density }: Medium): void {
    const { load } = this;
    const along = this.direction.applyRotationQuaternion(pose.rotation.conjugate()).asArray();
    const area = shape.markers.reduce(
      (sum, { area: own, profile = 1, normal }) =>
        sum + own * (load ? 1 : profile) * Math.max(LEAST_FACING, Math.abs(dot(normal, along))),
      0,
    );
    this.area = (area * grid.unitVolume) / grid.unit;
    this.jetSpeed = load ? Math.sqrt(Math.abs(load.pressure) / density) : Infinity;
    this.impedance = Math.max(load?.impedance ?? 0, (LEAST_IMPEDANCE * density * this.jetSpeed) / this.area);
    this.permeability = load ? (density * grid.unit) / (this.impedance * this.area) : 0;
    this.from = this.reached;
    this.to = load ? this.drivenBy(load) : this.direction.scale(this.flowRate / this.area);
  }

  /** Takes in the loads of a tick. */
  public receive(
    { load: { normalSlip }, sent: { motion } }: BodyResult,
    duration: number,
    units: Units,
  ): void {
    if (this.load && motion.permeability > 0) {
      const along = (vector: ArrayLike<number>): number => this.direction.dot(Vector3.FromArray(vector));
      // The slip counts both sides of a sheet.
      const flowRate =
        along(motion.endThrough) * units.length * this.area - (along(normalSlip) * units.volume) / 2;
      this.load.fill((this.measured + flowRate) / 2, duration);
      this.measured = flowRate;
    }
  }

  public keep(state: Keeper): void {
    state.field("from", optional(VECTOR), this.from, (saved) => (this.from = saved));
    state.field("reached", optional(VECTOR), this.reached, (saved) => (this.reached = saved));
    state.field("to", VECTOR, this.to, (saved) => (this.to = saved));
    if (this.load) {
      state.field("measured", NUMBER, this.measured, (saved) => (this.measured = saved));
      this.load.keep(state.at("load"));
    }
  }

  /** The velocity at which a load would drive the fluid, if nothing else held it. */
  private drivenBy({ pressure }: PortLoad): Vector3 {
    return this.direction.scale(-pressure / (this.impedance * this.area));
  }
}
