import { FluidError } from "../../src/fluidError.js";
import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { createAffine } from "./affine.js";
import { meshError } from "./meshSource.js";
import { readPieces } from "./soup.js";
import type { Surface } from "./surface.js";

/** A mesh's triangles in the pose of its bones and morph targets, by default in its own space. */
export function readPosed(surface: Surface, placement = createAffine()): TriangleSoup {
  const work = readPieces([{ surface, placement, extent: new Float64Array(3) }]);
  let step;
  try {
    do step = work.next();
    while (!step.done);
  } catch (error) {
    throw error instanceof FluidError ? meshError(error.code, surface.mesh, error.message) : error;
  }
  const bad = step.value.positions.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    const cure = "Check its positions, bones and morph targets.";
    throw meshError("INVALID_MESH", surface.mesh, `vertex ${Math.floor(bad / 3)} is not finite. ${cure}`);
  }
  return step.value;
}
