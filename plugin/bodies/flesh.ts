import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import { Lumps } from "../../src/immersed/deform/lumps.js";
import { Riders } from "../../src/immersed/deform/riders.js";
import type { ReadonlyVector } from "../../src/immersed/shape/vectors.js";
import type { BoundShape } from "./form.js";

/** A share of a body's mass. At a progress p through the step it is at start + p·rate + p²·curve/2, in m, in the body's frame. */
export interface Morsel {
  readonly share: number;
  readonly start: Vector3;
  readonly rate: Vector3;
  readonly curve: Vector3;
}

export function placeMorselToRef({ start, rate, curve }: Morsel, progress: number, result: Vector3): Vector3 {
  rate.scaleAndAddToRef(progress, result.copyFrom(start));
  return curve.scaleAndAddToRef(progress ** 2 / 2, result);
}

function createMorsel(share: number): Morsel {
  return { share, start: Vector3.Zero(), rate: Vector3.Zero(), curve: Vector3.Zero() };
}

/** How a body's mass moves within its frame, as its mesh deforms through one step. */
export class Flesh {
  public readonly morsels: readonly Morsel[];
  private readonly riders?: Riders;
  private readonly restCentre: Vector3;
  private centre = createMorsel(1);

  public constructor(
    public readonly bound: BoundShape,
    private readonly grid: Grid,
  ) {
    const { shares, rest, attachments } = new Lumps(bound.shape, grid.dimensions);
    this.riders = bound.rig && new Riders(bound.rig.layout, attachments, grid.dimensions);
    this.morsels = shares.map(createMorsel);
    this.take([rest, rest, rest]);
    this.restCentre = this.centre.start;
  }

  /** Runs once the rig has begun the step. */
  public beginStep(): void {
    const { rig } = this.bound;
    const { riders } = this;
    if (rig && riders) {
      this.take([0, 0.5, 1].map((share) => riders.place(rig.stateAfter(share))));
    }
  }

  /** How far its centre lies from that of the shape that was read, part way through the step. */
  public swayAt(progress: number): Vector3 {
    return placeMorselToRef(this.centre, progress, Vector3.Zero()).subtractInPlace(this.restCentre);
  }

  /** Takes the lumps' places at the start, the middle and the end of the step. */
  private take(places: readonly (readonly ReadonlyVector[])[]): void {
    const centre = (this.centre = createMorsel(1));
    const { unit } = this.grid;
    this.morsels.forEach((morsel, index) => {
      const [a, b, c] = places.map((all) => all[index]);
      const mix = (field: "start" | "rate" | "curve", p: number, q: number, r: number): void => {
        morsel[field]
          .set(p * a[0] + q * b[0] + r * c[0], p * a[1] + q * b[1] + r * c[1], p * a[2] + q * b[2] + r * c[2])
          .scaleInPlace(unit)
          .scaleAndAddToRef(morsel.share, centre[field]);
      };
      mix("start", 1, 0, 0);
      mix("rate", -3, 4, -1);
      mix("curve", 4, -8, 4);
    });
  }
}
