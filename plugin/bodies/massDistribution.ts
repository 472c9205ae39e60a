import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import { CpuDeformer } from "../../src/immersed/deform/cpuDeformer.js";
import { LumpedMasses } from "../../src/immersed/deform/lumpedMasses.js";
import type { ReadonlyVector } from "../../src/math/vectors.js";
import type { BoundShape } from "./meshShape.js";

/** A share of a body's mass. At a progress p through the step it is at start + p·velocity + p²·acceleration/2, in m, in the body's frame. */
export interface PointMass {
  readonly share: number;
  readonly start: Vector3;
  readonly velocity: Vector3;
  readonly acceleration: Vector3;
}

export function placeMassToRef(
  { start, velocity, acceleration }: PointMass,
  progress: number,
  result: Vector3,
): Vector3 {
  velocity.scaleAndAddToRef(progress, result.copyFrom(start));
  return acceleration.scaleAndAddToRef(progress ** 2 / 2, result);
}

function createPointMass(share: number): PointMass {
  return { share, start: Vector3.Zero(), velocity: Vector3.Zero(), acceleration: Vector3.Zero() };
}

/** How a body's mass moves within its frame, as its mesh deforms through one step. */
export class MassDistribution {
  public readonly masses: readonly PointMass[];
  private readonly deformer?: CpuDeformer;
  private readonly restCentre: Vector3;
  private centre = createPointMass(1);

  public constructor(
    public readonly bound: BoundShape,
    private readonly grid: Grid,
  ) {
    const { shares, rest, attachments } = new LumpedMasses(bound.shape, grid.dimensions);
    this.deformer = bound.rig && new CpuDeformer(bound.rig.layout, attachments, grid.dimensions);
    this.masses = shares.map(createPointMass);
    this.take([rest, rest, rest]);
    this.restCentre = this.centre.start;
  }

  /** Runs once the rig has begun the step. */
  public beginStep(): void {
    const { rig } = this.bound;
    const { deformer } = this;
    if (rig && deformer) {
      this.take([0, 0.5, 1].map((share) => deformer.place(rig.stateAfter(share))));
    }
  }

  /** How far its centre lies from that of the shape that was read, part way through the step. */
  public centreShiftAt(progress: number): Vector3 {
    return placeMassToRef(this.centre, progress, Vector3.Zero()).subtractInPlace(this.restCentre);
  }

  /** Takes the lumps' places at the start, the middle and the end of the step. */
  private take(places: readonly (readonly ReadonlyVector[])[]): void {
    const centre = (this.centre = createPointMass(1));
    const { unit } = this.grid;
    this.masses.forEach((mass, index) => {
      const [a, b, c] = places.map((all) => all[index]);
      const mix = (field: "start" | "velocity" | "acceleration", p: number, q: number, r: number): void => {
        mass[field]
          .set(p * a[0] + q * b[0] + r * c[0], p * a[1] + q * b[1] + r * c[1], p * a[2] + q * b[2] + r * c[2])
          .scaleInPlace(unit)
          .scaleAndAddToRef(mass.share, centre[field]);
      };
      mix("start", 1, 0, 0);
      mix("velocity", -3, 4, -1);
      mix("acceleration", 4, -8, 4);
    });
  }
}
