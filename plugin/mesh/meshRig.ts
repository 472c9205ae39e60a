import { FluidError } from "../../src/fluidError.js";
import { Attacher } from "../../src/immersed/deform/attachments.js";
import { Rig } from "../../src/immersed/deform/rig.js";
import { RigBuilder, type MeshVertex } from "../../src/immersed/deform/rigBuilder.js";
import type { RigPiece } from "../../src/immersed/deform/rigPiece.js";
import type { BodyShape, TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../src/immersed/shape/slices.js";
import type { Vector } from "../../src/math/vectors.js";
import { createAffine, type Affine } from "./affine.js";
import type { MeshSource, MeshSourceOptions, Reading } from "./meshSource.js";
import type { Piece } from "./soup.js";
import type { Surface } from "./surface.js";

/** A piece that some point follows. */
interface Followed {
  readonly piece: Piece;
  readonly slot: RigPiece;
  /** The mesh's vertices that points follow. */
  readonly vertices: readonly number[];
}

const placement = createAffine();

/**
 * Binds a shape to the bones, morph targets, vertices and children of its source, whose last soup it was
 * built from. The rig starts in the mesh's state at the end of the work. Nothing if the shape is rigid or empty.
 */
export function createRig(source: MeshSource, soup: TriangleSoup, shape: BodyShape): Sliced<Rig> | undefined {
  const { reading, options } = source;
  return reading?.isRigged && shape.markers.length > 0 ? buildRig(reading, options, soup, shape) : undefined;
}

function* buildRig(
  { frame, pieces }: Reading,
  options: MeshSourceOptions,
  soup: TriangleSoup,
  shape: BodyShape,
): Sliced<Rig> {
  const followsEdits = options.deforming === true;
  const pieceOf = new Uint32Array(soup.positions.length / 3);
  const starts = [0];
  for (const [index, { surface }] of pieces.entries()) {
    starts.push(starts[index] + surface.vertexCount);
    pieceOf.fill(index, starts[index], starts[index + 1]);
  }
  const attachments = yield* new Attacher(soup, shape, options.dimensions, (at) => pieceOf[at]).attachAll();
  const isFollowed = new Uint8Array(pieceOf.length);
  yield* forEachSliced(attachments.length, LIGHT_ITEMS, (index) => {
    for (const vertex of attachments[index].corners) isFollowed[vertex] = 1;
  });

  const builder = new RigBuilder();
  const followed: Followed[] = [];
  for (const [index, piece] of pieces.entries()) {
    const { surface } = piece;
    const vertices: number[] = [];
    yield* forEachSliced(surface.vertexCount, LIGHT_ITEMS, (vertex) => {
      if (isFollowed[starts[index] + vertex]) vertices.push(vertex);
    });
    if (vertices.length === 0) continue;
    followed.push({
      piece,
      vertices,
      slot: builder.addPiece(surface.matrixCount, surface.morphTargets.length),
    });
    const positions = surface.readPositions();
    yield* forEachSliced(vertices.length, MEDIUM_ITEMS, (at) => {
      builder.addVertex(
        starts[index] + vertices[at],
        describeVertex(surface, positions, vertices[at], followsEdits),
      );
    });
  }

  const { layout, state } = yield* builder.finish(attachments, shape.markers.length, followsEdits);
  const read = (target: Float32Array): boolean => {
    if (!frame.update()) return false;
    for (const part of followed)
      readPiece(part, frame.placementToRef(part.piece, placement), followsEdits, target);
    return true;
  };
  if (!read(state)) for (const part of followed) readPiece(part, part.piece.placement, followsEdits, state);
  if (!state.every(Number.isFinite)) {
    throw new FluidError(
      "INVALID_MESH",
      "a bone, morph weight or vertex is not finite. Check its animations.",
    );
  }
  return new Rig(layout, state, read);
}

function describeVertex(
  surface: Surface,
  positions: ArrayLike<number>,
  vertex: number,
  followsEdits: boolean,
): MeshVertex {
  const pick = (values: ArrayLike<number>): Vector => [
    values[3 * vertex],
    values[3 * vertex + 1],
    values[3 * vertex + 2],
  ];
  const position = pick(positions);
  const influences: { matrix: number; weight: number }[] = [];
  surface.forEachInfluence(vertex, (matrix, weight) => influences.push({ matrix, weight }));
  const morphs = surface.morphTargets
    .flatMap((target, morph) => (target ? [{ morph, position: pick(target) }] : []))
    // A target that leaves a vertex where it is starts to pull once the vertex is edited.
    .filter((morph) => followsEdits || morph.position.some((value, axis) => value !== position[axis]));
  return { position, influences, morphs };
}

function readPiece(
  { piece, slot, vertices }: Followed,
  at: Affine,
  followsEdits: boolean,
  state: Float32Array,
): void {
  piece.surface.readMatrices(at, state, slot.matricesAt);
  piece.surface.readMorphWeights(state, slot.weightsAt);
  if (!followsEdits) return;
  const positions = piece.surface.readPositions();
  for (let index = 0; index < vertices.length; index++) {
    for (let axis = 0; axis < 3; axis++) {
      state[slot.positionsAt + 3 * index + axis] = positions[3 * vertices[index] + axis];
    }
  }
}
