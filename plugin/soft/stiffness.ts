import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional } from "../../src/state/kinds.js";
import type { Model } from "../../src/structure/model.js";
import { needPerStiffness, substepFor } from "../../src/structure/substepping.js";

/** A body that had to be softened gets its stiffness back by this factor a tick, so that it does not snap. */
const STIFFENING_RATE = 1.05;
/** An element's stiffness in bending is about this multiple of the bending modulus over its size squared. */
const BENDING_RATIO = 40;

/** Keeps a soft body's substep stable, from what the GPU reports of its stiffness. */
export class Stiffness {
  /** The share of its stiffness that the body is given. */
  public share = 1;
  /** The need for mass that is just bearable, per unit of the full stiffness. None until the first report. */
  private bearable?: number;

  public constructor(private readonly model: Model) {}

  public get isKnown(): boolean {
    return this.bearable !== undefined;
  }

  /** In s. */
  public get longestSubstep(): number {
    return this.bearable ? substepFor(this.bearable / this.share, this.model.material.damping) : Infinity;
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
    this.bearable = undefined;
  }

  /** Takes in the headroom of a tick that had this substep and this share. */
  public observe(headroom: number, substep: number, share: number): void {
    this.bearable = headroom * share * needPerStiffness(substep, this.model.material.damping);
  }

  /** Softens the body as far as it takes to be stable at this substep. */
  public allow(shortestSubstep: number): void {
    const wanted =
      (this.bearable ?? Infinity) / needPerStiffness(shortestSubstep, this.model.material.damping);
    this.share = Math.min(1, wanted, STIFFENING_RATE * this.share);
  }

  public keep(state: Keeper): void {
    state.field("share", NUMBER, this.share, (saved) => (this.share = saved));
    state.field("bearable", optional(NUMBER), this.bearable, (saved) => (this.bearable = saved));
  }
}
