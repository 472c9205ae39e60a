import type { Sliced } from "../../immersed/shape/slices.js";
import { countCells, type CellMesh } from "./cellMesh.js";
import { findOrientedBox } from "./orientedBox.js";
import { resamplePolylines } from "./polylines.js";
import { gridQuads } from "./quadGrid.js";

export function* buildShell(surface: CellMesh, elementSize?: number): Sliced<CellMesh> {
  const size = Math.max(...(yield* findOrientedBox(surface)).extents);
  if (surface.nodesPerCell === 2)
    return yield* resamplePolylines(surface, elementSize ?? Math.min(2, size / 24));
  const target = elementSize ?? Math.min(size / 12, Math.max(1.5, size / 48));
  return (countCells(surface) < 50 ? gridQuads(surface, target) : undefined) ?? surface;
}
