import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Lumps } from "../../src/immersed/deform/lumps.js";
import type { ReadonlyVector } from "../../src/immersed/shape/vectors.js";
import type { Grid } from "../../src/grid/grid.js";
import type { BoundShape } from "./form.js";

/** A share of a body's mass, with where it is when the step begins and how far it goes. In m, in the body's frame. */
export interface Morsel {
  readonly share: number;
  readonly start: Vector3;
  readonly shift: Vector3;
}

/** How a body's mass moves within its frame, as its mesh deforms through one step. */
export class Flesh {
  public morsels: readonly Morsel[] = [];
  private readonly lumps: Lumps;
  private readonly restCentre: Vector3;
  private readonly centre = { start: Vector3.Zero(), shift: Vector3.Zero() };

  public constructor(
    public readonly bound: BoundShape,
    private readonly grid: Grid,
  ) {
    this.lumps = new Lumps(bound.shape, grid.dimensions);
    this.take(this.lumps.rest, this.lumps.rest);
    this.restCentre = this.centre.start.clone();
  }

  /** Runs once the rig has captured the end of the step. */
  public beginStep(): void {
    const { rig } = this.bound;
    if (rig) {
      this.take(this.lumps.place(rig.layout, rig.applied), this.lumps.place(rig.layout, rig.goal));
    }
  }

  /** How far its centre lies from that of the shape that was read, part way through the step. */
  public swayAt(progress: number): Vector3 {
    return this.centre.shift.scale(progress).addInPlace(this.centre.start).subtractInPlace(this.restCentre);
  }

  private take(from: readonly ReadonlyVector[], to: readonly ReadonlyVector[]): void {
    const { centre, grid } = this;
    centre.start.setAll(0);
    centre.shift.setAll(0);
    this.morsels = this.lumps.shares.map((share, index) => {
      const start = Vector3.FromArray(from[index]).scaleInPlace(grid.unit);
      const shift = Vector3.FromArray(to[index]).scaleInPlace(grid.unit).subtractInPlace(start);
      start.scaleAndAddToRef(share, centre.start);
      shift.scaleAndAddToRef(share, centre.shift);
      return { share, start, shift };
    });
  }
}
