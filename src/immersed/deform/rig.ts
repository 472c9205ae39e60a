import type { Keeper } from "../../state/keeper.js";
import { areAsSaved } from "../../state/keptPoints.js";
import { floats, NUMBER, optional } from "../../state/kinds.js";
import { AccelerationEstimate } from "./accelerationEstimate.js";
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
  /** A view of the leading part of `applied`, which is all that can change. */
  public readonly changing: Float32Array;
  public readonly acceleration: AccelerationEstimate;
  /** How much of the step has passed. */
  private progress = 1;
  private captured: Float32Array;
  private spare: Float32Array;
  /** The state before its first step, and the one that a reset or a load found the mesh in. */
  private initialState?: Float32Array;
  private stateAtReset?: Float32Array;
  /** Set if a saved state could not give its shape. The next step then jumps to the mesh's. */
  private isUnposed = false;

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
    this.acceleration = new AccelerationEstimate(this.changing.length);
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
    let bound = this.isUnposed ? Infinity : 0;
    for (const piece of layout.pieces) {
      bound = Math.max(bound, piece.boundMotion(applied, this.captured, layout.followsEdits));
    }
    return bound;
  }

  /**
   * Jumps to the mesh's present state, before a first step. A mesh that has not been posed since a reset still shows the
   * end of the last run, so the rig takes its initial state instead. Returns whether anything moved.
   */
  public begin(): boolean {
    const { initialState, stateAtReset } = this;
    const hasMoved = this.capture() > 0;
    if (initialState && this.isLeftOver) {
      this.changing.set(initialState);
    } else if (hasMoved) {
      this.apply(1);
    }
    this.initialState ??= this.changing.slice();
    this.stateAtReset = undefined;
    return hasMoved || stateAtReset !== undefined;
  }

  public reset(): void {
    this.acceleration.reset();
    this.isUnposed = false;
    this.progress = 1;
    this.noteStateAtReset();
  }

  /** Whether the last capture found the mesh as a reset or a load did, and so not yet posed for the present time. */
  public get isLeftOver(): boolean {
    return this.stateAtReset?.every((value, at) => value === this.captured[at]) ?? false;
  }

  /** Starts a step that leads from the applied state to the captured one. */
  public beginStep(duration: number): void {
    this.acceleration.beginStep(this.changing, this.captured, duration);
    this.progress = 0;
    this.isUnposed = false;
    this.stateAtReset = undefined;
  }

  /** The whole state that this share of the rest of the step leads to. */
  public stateAfter(share: number): Float32Array {
    const state = this.applied.slice();
    this.interpolate(share, state);
    return state;
  }

  /** Takes the applied state through this share of the rest of the step, or of the way to a later capture. */
  public apply(share: number): void {
    this.interpolate(share, this.changing);
    this.progress += share * (1 - this.progress);
  }

  /** @param hasSameMarkers - if not, they may follow other vertices and meshes than the saved ones did */
  public keep(state: Keeper, hasSameMarkers: boolean): void {
    const { pieces, followsEdits } = this.layout;
    const vertices = Float32Array.from(followsEdits ? pieces.flatMap(({ positions }) => positions) : []);
    const isSame =
      areAsSaved(vertices, state.value("restVertices", optional(floats()), vertices)) &&
      state.value("applied", floats(), this.changing).length === this.changing.length;
    state.onLoad(() => {
      this.reset();
      this.isUnposed = !isSame && !hasSameMarkers;
    });
    if (!isSame && !hasSameMarkers) {
      return;
    }
    state.field("progress", NUMBER, this.progress, (saved) => (this.progress = saved));
    state.array("applied", this.changing);
    this.acceleration.keep(state.at("pace"));
  }

  private noteStateAtReset(): void {
    this.capture();
    this.stateAtReset = this.captured.slice();
  }

  private interpolate(share: number, state: Float32Array): void {
    const { changing, captured } = this;
    const { curve } = this.acceleration;
    const curveWeight = (share * (share - 1) * (1 - this.progress) ** 2) / 2;
    for (let at = 0; at < changing.length; at++) {
      state[at] = (1 - share) * changing[at] + share * captured[at] + curveWeight * curve[at];
    }
  }
}
