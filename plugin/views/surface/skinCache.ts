import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { BoundShape } from "../../bodies/meshShape.js";
import { createAffine } from "../../mesh/affine.js";
import { readPieces } from "../../mesh/soup.js";
import { withMidpoints, type Skin } from "./skin.js";

/** A frame spends at most about this long on new skins, in ms. */
const FRAME_SHARE = 12;

/** Builds the skins of shapes over a few frames. Copies of a mesh share one. */
export class SkinCache {
  private readonly entries = new WeakMap<BodyShape, { work: Sliced<Skin>; skin?: Skin }>();

  /** One frame's work. A shape whose skin is not yet done gets none. */
  public skinsOf(bodies: readonly { shape: BodyShape; build: () => Sliced<Skin> }[]): (Skin | undefined)[] {
    const deadline = performance.now() + FRAME_SHARE;
    return bodies.map(({ shape, build }) => {
      const entry = this.entries.get(shape) ?? { work: build() };
      this.entries.set(shape, entry);
      while (!entry.skin && performance.now() < deadline) {
        const step = entry.work.next();
        entry.skin = step.done ? step.value : undefined;
      }
      return entry.skin;
    });
  }
}

/** Where a deforming body's skin is now, in its pose's frame. Nothing if its meshes have been replaced. */
export function deformedPositions({ reading }: BoundShape, skin: Skin): Float64Array | undefined {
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
  return withMidpoints(step.value.positions, skin.parents);
}
