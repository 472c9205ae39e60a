import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { findStencils, type VertexStencils } from "../../src/loads/surface/vertexStencils.js";
import { findWindings } from "../../src/loads/surface/windings.js";
import { dotAt } from "../../src/math/vectors.js";
import type { MarkerLayout } from "../../src/structure/markerLayout.js";
import { shapeOnSoup } from "../../src/structure/shapeOnSoup.js";
import type { BoundShape } from "../bodies/meshShape.js";
import { determinant, type Affine } from "../mesh/affine.js";
import type { Surface } from "../mesh/surface.js";
import { cornerReader } from "../mesh/triangles.js";
import type { RestMesh } from "../soft/drawing/restMesh.js";

/** The work gives way to the page after this long, in ms. */
const SLICE = 12;

const known = new WeakMap<BoundShape | MarkerLayout, Promise<VertexStencils>>();

/** The stencils of a body's own vertices. They are found once for each shape. */
export function meshStencilsAsync(bound: BoundShape, dimensions: 2 | 3): Promise<VertexStencils> {
  return findOnceAsync(bound, findMeshStencils(bound, dimensions));
}

/** The same for a soft body. They are found at rest, and hold however it deforms. */
export function softStencilsAsync(
  rest: RestMesh,
  layout: MarkerLayout,
  dimensions: 2 | 3,
): Promise<VertexStencils> {
  return findOnceAsync(layout, findSoftStencils(rest, layout, dimensions));
}

function findOnceAsync(
  key: BoundShape | MarkerLayout,
  work: Sliced<VertexStencils>,
): Promise<VertexStencils> {
  const stencils = known.get(key) ?? finishAsync(work);
  known.set(key, stencils);
  return stencils;
}

function* findMeshStencils({ shape, soup, reading }: BoundShape, dimensions: 2 | 3): Sliced<VertexStencils> {
  const fronts = new Int8Array(soup.positions.length / 3);
  const ownFronts = new Map<Surface, Int8Array>();
  let firstVertex = 0;
  for (const { surface, placement } of reading.pieces) {
    const own = ownFronts.get(surface) ?? (yield* findSurfaceFronts(surface));
    ownFronts.set(surface, own);
    fronts.set(placeFronts(own, placement), firstVertex);
    firstVertex += surface.vertexCount;
  }
  const vertices = { positions: soup.positions, windings: yield* findWindings(soup), fronts };
  return yield* findStencils(vertices, shape, soup, dimensions);
}

function* findSoftStencils(
  { soup, toGrid, data: { attributes } }: RestMesh,
  layout: MarkerLayout,
  dimensions: 2 | 3,
): Sliced<VertexStencils> {
  const own = { positions: Float64Array.from(attributes.position.values), indices: soup.indices };
  const normals = VertexBuffer.NormalKind in attributes ? attributes[VertexBuffer.NormalKind].values : null;
  const fronts = placeFronts(yield* findFronts(own, normals), toGrid);
  const vertices = { positions: soup.positions, windings: yield* findWindings(soup), fronts };
  return yield* findStencils(vertices, yield* shapeOnSoup(layout, soup), soup, dimensions);
}

/** A mirror turns the winding over, and leaves the normals on their side. */
function placeFronts(fronts: Int8Array, placement: Affine): Int8Array {
  return determinant(placement) < 0 ? fronts.map((front) => -front) : fronts;
}

function findSurfaceFronts(surface: Surface): Sliced<Int8Array> {
  const vertexAt = cornerReader(surface.owner);
  const indices = new Uint32Array(3 * surface.triangleCount).map((_, at) =>
    vertexAt(Math.floor(at / 3), at % 3),
  );
  const positions = Float64Array.from(surface.readPositions());
  return findFronts({ positions, indices }, surface.owner.getVerticesData(VertexBuffer.NormalKind));
}

/** 1 where a vertex's normal goes with its winding, else −1, as for the normals that Babylon computes. */
function* findFronts(soup: TriangleSoup, given: ArrayLike<number> | null): Sliced<Int8Array> {
  const fronts = new Int8Array(soup.positions.length / 3).fill(-1);
  if (!given) return fronts;
  const normals = Float64Array.from(given);
  const windings = yield* findWindings(soup);
  return fronts.map((_, vertex) => (dotAt(normals, vertex, windings, vertex) > 0 ? 1 : -1));
}

async function finishAsync<Result>(work: Sliced<Result>): Promise<Result> {
  for (let deadline = performance.now() + SLICE; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      deadline = performance.now() + SLICE;
    }
  }
}
