import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { dotAt } from "../../src/immersed/shape/vectors.js";
import { findStencils, type VertexStencils } from "../../src/loads/surface/vertexStencils.js";
import { findWindings } from "../../src/loads/surface/windings.js";
import type { BoundShape } from "../bodies/form.js";
import { determinant } from "../mesh/affine.js";
import type { Surface } from "../mesh/surface.js";
import { cornerReader } from "../mesh/triangles.js";

/** The work gives way to the page after this long, in ms. */
const SLICE = 12;

const known = new WeakMap<BoundShape, Promise<VertexStencils>>();

/** The stencils of a body's own vertices. They are found once for each shape. */
export function meshStencilsAsync(bound: BoundShape, dimensions: 2 | 3): Promise<VertexStencils> {
  const stencils = known.get(bound) ?? finishAsync(findMeshStencils(bound, dimensions));
  known.set(bound, stencils);
  return stencils;
}

function* findMeshStencils({ shape, soup, reading }: BoundShape, dimensions: 2 | 3): Sliced<VertexStencils> {
  const fronts = new Int8Array(soup.positions.length / 3);
  const ownFronts = new Map<Surface, Int8Array>();
  let firstVertex = 0;
  for (const { surface, placement } of reading.pieces) {
    const own = ownFronts.get(surface) ?? (yield* findFronts(surface));
    ownFronts.set(surface, own);
    // A mirror turns the winding over, and leaves the normals on their side.
    fronts.set(determinant(placement) < 0 ? own.map((front) => -front) : own, firstVertex);
    firstVertex += surface.vertexCount;
  }
  const vertices = { positions: soup.positions, windings: yield* findWindings(soup), fronts };
  return yield* findStencils(vertices, shape, soup, dimensions);
}

/** 1 where a vertex's normal goes with its winding, else −1, as for the normals that Babylon computes. */
function* findFronts(surface: Surface): Sliced<Int8Array> {
  const fronts = new Int8Array(surface.vertexCount).fill(-1);
  const given = surface.owner.getVerticesData(VertexBuffer.NormalKind);
  if (!given) return fronts;
  const normals = Float64Array.from(given);
  const vertexAt = cornerReader(surface.owner);
  const indices = new Uint32Array(3 * surface.triangleCount).map((_, at) =>
    vertexAt(Math.floor(at / 3), at % 3),
  );
  const windings = yield* findWindings({ positions: Float64Array.from(surface.readPositions()), indices });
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
