import type { RigPiece } from "./rigPiece.js";

/** A body's constant records, packed as `records.ts` declares them. */
export interface RigTables {
  readonly vertices: DataView;
  readonly influences: DataView;
  readonly morphs: DataView;
  readonly attachments: DataView;
}

export interface RigLayout {
  readonly tables: RigTables;
  readonly pieces: readonly RigPiece[];
  readonly markerCount: number;
  /** Where the vertices' positions are in the state, after every matrix and weight. */
  readonly positionsAt: number;
  /** Whether those positions can change. */
  readonly followsEdits: boolean;
}

/** What deforms one body: constant tables, and a state of matrices, morph weights and vertex positions. */
export class Rig {
  /** The state that the points were last moved to. */
  public readonly applied: Float32Array;
  /** The start of `applied`, as far as it can change. */
  public readonly changing: Float32Array;
  private captured: Float32Array;
  private spare: Float32Array;
  /** The state before its first step, and the one that a reset found the mesh in. */
  private first?: Float32Array;
  private leftOver?: Float32Array;

  /** @param read - writes the changing part of the present state, and returns false if there is none */
  public constructor(
    public readonly layout: RigLayout,
    state: Float32Array,
    private readonly read: (state: Float32Array) => boolean,
  ) {
    this.applied = state;
    this.changing = state.subarray(0, layout.followsEdits ? state.length : layout.positionsAt);
    this.captured = this.changing.slice();
    this.spare = this.changing.slice();
  }

  /**
   * Reads the present state, unless it is not finite. Returns a bound on how far the surface has moved
   * since the applied state, in the body's frame, in grid units.
   */
  public capture(): number {
    const { spare, applied, layout } = this;
    if (this.read(spare) && spare.every(Number.isFinite)) {
      this.spare = this.captured;
      this.captured = spare;
    }
    let bound = 0;
    for (const piece of layout.pieces) {
      bound = Math.max(bound, piece.boundMotion(applied, this.captured, layout.followsEdits));
    }
    return bound;
  }

  /**
   * Takes the present state at once, before a first step. A mesh that has not been touched since a reset is about
   * to leave that state for good, so it starts from its first one. Returns whether anything moved.
   */
  public begin(): boolean {
    const { first, leftOver } = this;
    const hasMoved = this.capture() > 0;
    if (first && leftOver?.every((value, at) => value === this.captured[at])) {
      this.changing.set(first);
    } else if (hasMoved) {
      this.apply(1);
    }
    this.first ??= this.changing.slice();
    this.leftOver = undefined;
    return hasMoved || leftOver !== undefined;
  }

  public reset(): void {
    this.capture();
    this.leftOver = this.captured.slice();
  }

  /** The whole of the captured state. */
  public get goal(): Float32Array {
    if (this.captured.length === this.applied.length) {
      return this.captured;
    }
    const state = this.applied.slice();
    state.set(this.captured);
    return state;
  }

  /** Takes the applied state this share of the remaining way to the captured one. */
  public apply(share: number): void {
    const { changing, captured } = this;
    for (let at = 0; at < changing.length; at++) {
      changing[at] = (1 - share) * changing[at] + share * captured[at];
    }
  }
}
