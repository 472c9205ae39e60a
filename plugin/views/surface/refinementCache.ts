import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { BoundShape } from "../../bodies/meshShape.js";
import { createAffine } from "../../mesh/affine.js";
import { readPieces } from "../../mesh/soup.js";
import { withMidpoints, type RefinedSurface } from "./refinedSurface.js";

/** A frame spends at most about this long on new refined surfaces, in ms. */
const FRAME_SHARE = 12;

/** Builds the refined surfaces of shapes over a few frames. Copies of a mesh share one. */
export class RefinementCache {
  private readonly entries = new WeakMap<
    BodyShape,
    { work: Sliced<RefinedSurface>; refined?: RefinedSurface }
  >();

  /** One frame's work. A shape whose refined surface is not yet done gets none. */
  public surfacesOf(
    bodies: readonly { shape: BodyShape; build: () => Sliced<RefinedSurface> }[],
  ): (RefinedSurface | undefined)[] {
    const deadline = performance.now() + FRAME_SHARE;
    return bodies.map(({ shape, build }) => {
      const entry = this.entries.get(shape) ?? { work: build() };
      this.entries.set(shape, entry);
      while (!entry.refined && performance.now() < deadline) {
        const step = entry.work.next();
        entry.refined = step.done ? step.value : undefined;
      }
      return entry.refined;
    });
  }
}

/** Where a deforming body's refined surface is now, in its pose's frame. Nothing if its meshes have been replaced. */
export function deformedPositions(
  { reading }: BoundShape,
  refined: RefinedSurface,
): Float64Array | undefined {
  const { frame, pieces, surfaces } = reading;
  if (!frame.update() || surfaces.some((surface) => surface.isRestructured())) {
    return undefined;
  }
  const work = readPieces(
    pieces.map((piece) => ({
      ...piece,
      placement: frame.placementToRef(piece, createAffine()),
      extent: new Float64Array(3),
    })),
  );
  let step = work.next();
  while (!step.done) step = work.next();
  return withMidpoints(step.value.positions, refined.parents);
}
