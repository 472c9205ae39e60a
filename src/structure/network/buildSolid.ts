import type { Sliced } from "../../immersed/shape/slices.js";
import type { CellMesh } from "./cellMesh.js";
import { buildLattice } from "./lattice.js";
import { findOrientedBox } from "./orientedBox.js";

export function* buildSolid(surface: CellMesh, elementSize?: number): Sliced<CellMesh> {
  const box = yield* findOrientedBox(surface);
  const extents = box.extents.slice(0, surface.nodesPerCell);
  const size = elementSize ?? Math.min(2, Math.min(...extents) / (6 - extents.length));
  return yield* buildLattice(
    box,
    extents.map((extent) => Math.max(1, Math.round(extent / size))),
  );
}
