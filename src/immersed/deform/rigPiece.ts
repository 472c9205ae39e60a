import { length, subtract, type ReadonlyVector } from "../../math/vectors.js";
import { MATRIX_LENGTH } from "./records.js";

const change = new Float64Array(MATRIX_LENGTH);

/**
 * The part of a rig's state that belongs to one mesh: matrices, then morph weights, and elsewhere the
 * positions of its vertices. It bounds how far a change of that state moves them.
 */
export class RigPiece {
  public readonly weightsAt: number;
  /** Where its vertices' positions are in the state. */
  public positionsAt = 0;
  /** Its vertices' positions when they were added, before morphing, in the mesh's space. */
  public readonly positions: number[] = [];
  /** The lowest and the highest corner of the box round the vertices that each matrix moves. */
  private readonly boxes = new Map<number, number[]>();
  /** The furthest that each morph target moves a vertex, in the mesh's space. */
  private readonly reaches: Float64Array;

  public constructor(
    public readonly matricesAt: number,
    matrixCount: number,
    weightCount: number,
  ) {
    this.weightsAt = matricesAt + MATRIX_LENGTH * matrixCount;
    this.reaches = new Float64Array(weightCount);
  }

  /** Where its matrices and weights end in the state. */
  public get end(): number {
    return this.weightsAt + this.reaches.length;
  }

  /** Notes that a matrix moves a vertex. Returns where the matrix is in the state. */
  public addInfluence(matrix: number, position: ReadonlyVector): number {
    const matrixAt = this.matricesAt + MATRIX_LENGTH * matrix;
    const box = this.boxes.get(matrixAt) ?? [...position, ...position];
    this.boxes.set(matrixAt, box);
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = Math.min(box[axis], position[axis]);
      box[3 + axis] = Math.max(box[3 + axis], position[axis]);
    }
    return matrixAt;
  }

  /** Notes that a morph target pulls a vertex to `target`. Returns where its weight is in the state. */
  public addMorph(morph: number, position: ReadonlyVector, target: ReadonlyVector): number {
    this.reaches[morph] = Math.max(this.reaches[morph], length(subtract(target, position)));
    return this.weightsAt + morph;
  }

  /**
   * The furthest that a vertex can move from one state to another, in grid units. A vertex is a convex sum
   * of terms M·x, each of which changes by M·Δx + ΔM·(x + Δx).
   */
  public boundMotion(from: Float32Array, to: Float32Array, followsEdits: boolean): number {
    const edit = followsEdits ? this.largestGap(to, from, this.positionsAt) : 0;
    const drift = followsEdits ? this.largestGap(to, this.positions, 0) : 0;
    let localMotion = edit;
    let boxMargin = drift;
    for (let morph = 0; morph < this.reaches.length; morph++) {
      const before = from[this.weightsAt + morph];
      const after = to[this.weightsAt + morph];
      const reach = this.reaches[morph] + drift;
      localMotion += Math.abs(after - before) * reach + Math.abs(before) * edit;
      boxMargin += Math.abs(after) * reach;
    }
    let bound = 0;
    for (const [at, box] of this.boxes) {
      for (let word = 0; word < MATRIX_LENGTH; word++) change[word] = to[at + word] - from[at + word];
      const ofMatrix = largestAtCorners(change, box) + boxMargin * boundStretch(change, 0);
      bound = Math.max(bound, ofMatrix + localMotion * boundStretch(from, at));
    }
    return bound;
  }

  /** The largest distance between a vertex in a state and in another list of positions. */
  private largestGap(state: Float32Array, others: ArrayLike<number>, othersAt: number): number {
    let largest = 0;
    for (let start = 0; start < this.positions.length; start += 3) {
      let squared = 0;
      for (let at = start; at < start + 3; at++)
        squared += (state[this.positionsAt + at] - others[othersAt + at]) ** 2;
      largest = Math.max(largest, squared);
    }
    return Math.sqrt(largest);
  }
}

/** The length of the longest image of a point in a box, which is that of a corner. */
function largestAtCorners(matrix: Float64Array, box: readonly number[]): number {
  let largest = 0;
  for (let corner = 0; corner < 8; corner++) {
    const x = box[corner & 1 ? 3 : 0];
    const y = box[corner & 2 ? 4 : 1];
    const z = box[corner & 4 ? 5 : 2];
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      squared += (x * matrix[axis] + y * matrix[3 + axis] + z * matrix[6 + axis] + matrix[9 + axis]) ** 2;
    }
    largest = Math.max(largest, squared);
  }
  return Math.sqrt(largest);
}

/** The most that a matrix lengthens a vector, by Gershgorin's theorem: exact if it only scales and turns. */
function boundStretch(values: ArrayLike<number>, at: number): number {
  let largest = 0;
  for (let row = at; row < at + 9; row += 3) {
    let sum = 0;
    for (let other = at; other < at + 9; other += 3) {
      let product = 0;
      for (let axis = 0; axis < 3; axis++) product += values[row + axis] * values[other + axis];
      sum += Math.abs(product);
    }
    largest = Math.max(largest, sum);
  }
  return Math.sqrt(largest);
}
