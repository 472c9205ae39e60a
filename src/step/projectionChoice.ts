import type { Keeper } from "../state/keeper.js";
import { FLAG, NUMBER } from "../state/kinds.js";

/**
 * One projection serves a substep while it changes no velocity by more than this share of the peak speed. The
 * stages before it then carry at most that error, and the error that they leave is smaller by the share of a
 * flow feature that a substep crosses.
 */
const LARGEST_CORRECTION = 0.01;
/** It begins at this share of that limit, so that the choice does not flicker. */
const ENTRY_SHARE = 0.5;

/** Decides whether the pressure changes slowly enough for a substep to project once, and not in each stage. */
export class ProjectionChoice {
  /** A projection's correction, as a share of the peak speed, over the square of the time that it covers. */
  private growth = Infinity;
  private wasEnough = false;

  /** Expects the pressure to jump. */
  public forget(): void {
    this.growth = Infinity;
  }

  /** Takes in a projection that covered `span` seconds, and changed the velocity by this share of its peak. */
  public observe(correction: number, span: number): void {
    this.growth = correction / span ** 2;
  }

  public isOneEnough(dt: number): boolean {
    this.wasEnough = this.growth * dt ** 2 <= LARGEST_CORRECTION * (this.wasEnough ? 1 : ENTRY_SHARE);
    return this.wasEnough;
  }

  public keep(state: Keeper): void {
    state.field("pace", NUMBER, this.growth, (saved) => (this.growth = saved));
    state.field("wasEnough", FLAG, this.wasEnough, (saved) => (this.wasEnough = saved));
  }
}
