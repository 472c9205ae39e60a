import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional } from "../../src/state/kinds.js";
import type { Model } from "../../src/structure/model.js";
import { stableMassPerStiffness, substepFor } from "../../src/structure/stability.js";

/** A body that had to be softened gets its stiffness back by this factor a tick, so that it does not snap. */
const STIFFENING_RATE = 1.05;
/**
 * An element's stiffness in bending is about this multiple of the bending modulus over its size squared. It is an
 * estimate, which `softSteel` guards.
 */
const BENDING_RATIO = 40;

/** Keeps a soft body's substep stable, from what the GPU reports of its stiffness. */
export class Stiffness {
  /** The share of its stiffness that the body is given. */
  public share = 1;
  /**
   * The largest `stableMassPerStiffness` at which mass scaling stays within its allowance, at full stiffness, in s².
   * None until the first report.
   */
  private limit?: number;

  public constructor(private readonly model: Model) {}

  public get isKnown(): boolean {
    return this.limit !== undefined;
  }

  /** In s. */
  public get longestSubstep(): number {
    return this.limit ? substepFor(this.limit / this.share, this.model.material.damping) : Infinity;
  }

  /** A shell is softened in its plane first, where that changes little, and in bending only once that is the stiffer. */
  public get shares(): { stretchShare: number; bendShare: number } {
    const { material, elementSize } = this.model;
    const stretching = (2 * material.shear + material.lame) * material.thickness;
    const ratio = stretching / ((BENDING_RATIO * material.bendingModulus) / elementSize ** 2);
    return { stretchShare: this.share, bendShare: Math.min(1, this.share * Math.max(1, ratio)) };
  }

  /** Forgets every report. */
  public reset(): void {
    this.share = 1;
    this.limit = undefined;
  }

  /** Takes in the `stabilityMargin` of a tick that had this substep and this share. */
  public observe(stabilityMargin: number, substep: number, share: number): void {
    this.limit = stabilityMargin * share * stableMassPerStiffness(substep, this.model.material.damping);
  }

  /** Softens the body as far as it takes to be stable at this substep. */
  public allow(shortestSubstep: number): void {
    const wanted =
      (this.limit ?? Infinity) / stableMassPerStiffness(shortestSubstep, this.model.material.damping);
    this.share = Math.min(1, wanted, STIFFENING_RATE * this.share);
  }

  public keep(state: Keeper): void {
    state.field("share", NUMBER, this.share, (saved) => (this.share = saved));
    state.field("bearable", optional(NUMBER), this.limit, (saved) => (this.limit = saved));
  }
}
