import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Move } from "./freeBody.js";
import {
  dot,
  inertiaToWorld,
  linearPart,
  plus,
  plusMatrix,
  solve,
  times,
  twistAt,
  wrenchAbout,
  ZERO_MATRIX,
  ZERO_SIX,
  type Six,
  type SixBySix,
} from "./spatial.js";

/** Havok rounds masses, so its joints' impulses do not quite cancel. A sum under this share of them is no contact. */
const LEAST_CONTACT = 0.02;

/** The sum of wrenches about points that lie at `offsets` from a centre, about that centre. */
export function sumAbout(offsets: readonly Vector3[], wrenches: readonly Six[]): Six {
  return offsets.reduce(
    (sum, offset, index) => plus(sum, wrenchAbout(wrenches[index], offset.negate())),
    ZERO_SIX,
  );
}

/** The links of a linkage as one rigid body, about their centre of mass. */
export class Whole {
  public readonly centre = Vector3.Zero();
  public readonly offsets: readonly Vector3[];
  private readonly shifts: readonly ((matrix: SixBySix) => SixBySix)[];
  private readonly total: SixBySix;

  public constructor(private readonly moves: readonly Move[]) {
    const mass = moves.reduce((sum, { own }) => sum + own[0][0], 0);
    moves.forEach(({ centre, own }) => centre.scaleAndAddToRef(own[0][0] / mass, this.centre));
    this.offsets = moves.map(({ centre }) => centre.subtract(this.centre));
    this.shifts = this.offsets.map((offset) => inertiaToWorld(Quaternion.Identity(), offset));
    this.total = this.inertia(({ total }) => total);
  }

  public inertia(inertiaOf: (move: Move) => SixBySix): SixBySix {
    return this.moves.reduce(
      (sum, move, index) => plusMatrix(sum, this.shifts[index](inertiaOf(move))),
      ZERO_MATRIX,
    );
  }

  public sum(wrenchOf: (move: Move) => Six): Six {
    return sumAbout(this.offsets, this.moves.map(wrenchOf));
  }

  /** The rigid twist nearest the links' twists, each weighted by its inertia with the fluid's. */
  public meanTwist(twistOf: (move: Move) => Six): Six {
    return solve(
      this.total,
      this.sum((move) => times(move.total, twistOf(move))),
      this.moves[0].free,
    );
  }

  /** The greatest speed of a link's centre against a twist of the whole, before Havok's step. */
  public gaitSpeed(twist: Six): number {
    return Math.max(
      ...this.moves.map(({ start }, index) =>
        linearPart(plus(start, twistAt(twist, this.offsets[index]), -1)).length(),
      ),
    );
  }

  /** Adds a twist of the whole to each link's. */
  public add(field: "target" | "twist", twist: Six): void {
    this.moves.forEach(
      (move, index) => (move[field] = plus(move[field], twistAt(twist, this.offsets[index]))),
    );
  }

  /** What other bodies did in Havok's step: the joints' impulses cancel in the sum, and leave theirs. */
  public contact(): { impulse: Six; twist: Six } {
    const impulse = this.sum(({ lent, pushed }) => times(lent.matrix, pushed));
    const twist = solve(
      this.inertia(({ lent }) => lent.matrix),
      impulse,
      this.moves[0].free,
    );
    const all = this.moves.reduce(
      (sum, { lent, pushed }) => sum + dot(pushed, times(lent.matrix, pushed)),
      0,
    );
    return dot(impulse, twist) > LEAST_CONTACT ** 2 * all
      ? { impulse, twist }
      : { impulse: ZERO_SIX, twist: ZERO_SIX };
  }
}
