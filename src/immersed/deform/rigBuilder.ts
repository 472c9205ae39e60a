import type { Fields, Struct, Values } from "../../gpu/struct.js";
import type { ReadonlyVector } from "../../math/vectors.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../shape/slices.js";
import type { Attachment } from "./attachments.js";
import { attachmentStruct, influenceStruct, morphStruct, vertexStruct } from "./records.js";
import type { RigLayout } from "./rig.js";
import { RigPiece } from "./rigPiece.js";

/** A vertex as its mesh describes it, in the mesh's space. Matrices and morphs count within its piece. */
export interface MeshVertex {
  readonly position: ReadonlyVector;
  readonly influences: readonly { readonly matrix: number; readonly weight: number }[];
  readonly morphs: readonly { readonly morph: number; readonly position: ReadonlyVector }[];
}

/** Packed records, whose number is not known ahead. */
class RecordList<F extends Fields> {
  public count = 0;
  private records: DataView;

  public constructor(private readonly struct: Struct<F>) {
    this.records = struct.allocate(1);
  }

  public get packed(): DataView {
    return new DataView(this.records.buffer, 0, this.count * this.struct.bytes);
  }

  public push(values: Values<F>): void {
    if (this.count * this.struct.bytes === this.records.byteLength) {
      const old = new Uint8Array(this.records.buffer);
      this.records = this.struct.allocate(2 * this.count);
      new Uint8Array(this.records.buffer).set(old);
    }
    this.struct.write(this.records, this.count++, values);
  }
}

/** Packs the vertices that points follow, piece by piece, and then the points' attachments. */
export class RigBuilder {
  private readonly vertices = new RecordList(vertexStruct);
  private readonly influences = new RecordList(influenceStruct);
  private readonly morphs = new RecordList(morphStruct);
  private readonly pieces: RigPiece[] = [];
  private readonly indexOfVertex = new Map<number, number>();

  public addPiece(matrixCount: number, weightCount: number): RigPiece {
    const piece = new RigPiece(this.pieces.at(-1)?.end ?? 0, matrixCount, weightCount);
    this.pieces.push(piece);
    return piece;
  }

  /** Adds a vertex of the soup to the latest piece. */
  public addVertex(soupVertex: number, { position, influences, morphs }: MeshVertex): void {
    const piece = this.pieces[this.pieces.length - 1];
    piece.positions.push(...position);
    this.indexOfVertex.set(soupVertex, this.vertices.count);
    this.vertices.push({
      firstInfluence: this.influences.count,
      influenceCount: influences.length,
      firstMorph: this.morphs.count,
      morphCount: morphs.length,
    });
    for (const { matrix, weight } of influences) {
      this.influences.push({ matrixAt: piece.addInfluence(matrix, position), weight });
    }
    for (const { morph, position: target } of morphs) {
      this.morphs.push({ position: target, weightAt: piece.addMorph(morph, position, target) });
    }
  }

  /** The layout, and a state that holds the vertices' positions but no matrices or weights yet. */
  public *finish(
    attachments: readonly Attachment[],
    markerCount: number,
    followsEdits: boolean,
  ): Sliced<{ layout: RigLayout; state: Float32Array }> {
    const { pieces, indexOfVertex } = this;
    const packed = attachmentStruct.allocate(attachments.length);
    yield* forEachSliced(attachments.length, MEDIUM_ITEMS, (index) => {
      const corners = attachments[index].corners.map((vertex) => indexOfVertex.get(vertex) ?? 0);
      attachmentStruct.write(packed, index, { ...attachments[index], corners });
    });
    const positionsAt = pieces.at(-1)?.end ?? 0;
    const state = new Float32Array(positionsAt + 3 * this.vertices.count);
    let next = positionsAt;
    for (const piece of pieces) {
      piece.positionsAt = next;
      state.set(piece.positions, next);
      next += piece.positions.length;
    }
    const tables = {
      vertices: this.vertices.packed,
      influences: this.influences.packed,
      morphs: this.morphs.packed,
      attachments: packed,
    };
    return { layout: { tables, pieces, markerCount, positionsAt, followsEdits }, state };
  }
}
