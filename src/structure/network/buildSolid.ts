import { FluidError } from "../../fluidError.js";
import { measureFacets } from "../../immersed/shape/facets.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { findBoundary } from "./boundary.js";
import { carve } from "./carve.js";
import { CellFinder } from "./cellFinder.js";
import { asFacetMesh, checkCellCount, countCells, MAX_CELLS, type CellMesh } from "./cellMesh.js";
import { fitToShape } from "./fitToShape.js";
import { BLOCK_CELLS, buildLattice, product } from "./lattice.js";
import { findOrientedBox, type OrientedBox } from "./orientedBox.js";
import { enclosedVolume } from "./restoreVolume.js";
import type { SolidShape } from "./solidShape.js";

/** The default edge, in cells, and the least blocks through the shape's least extent, by dimensions. */
const DEFAULT_SIZE = 2;
const MIN_LAYERS = { 2: 4, 3: 3 };
/** A block is at most this many times longer than it is thick. */
const MAX_ASPECT = 3;
/** The default size grows to stay within the first count. Thin parts may call for up to the second. */
const USUAL_CELLS = 4000;
const MOST_CELLS_UNASKED = 20_000;
/** The most cells of a lattice before it is carved. */
const MAX_LATTICE_CELLS = 10 * MAX_CELLS;
/** Each try at a shape that did not fit has edges this share of the last. */
const REFINEMENT = 0.75;
/** A shape that fills all but this share of its bounding box is that box. */
const BOX_TOLERANCE = 1e-5;
/** How far the surface may stand out of the cells: the larger of so many edges and a share of the longest extent. */
const GOOD_GAP = { edges: 0.6, extent: 0.02 };
const FAIR_GAP = { edges: 1, extent: 0.05 };
/** Cells with more area than this, over the shape's, have a rough surface. */
const GOOD_AREA = 1.04;
/** The share of the volume that may be missing before it is made up, and after. */
const RAW_VOLUME_ERROR = 0.12;
const VOLUME_ERROR = 0.03;

/** Fills a shape with a lattice along its own bounding box, refined until no part of the shape is left out. */
export function* buildSolid(shape: SolidShape, elementSize?: number): Sliced<CellMesh> {
  const dimensions = shape.surface.nodesPerCell === 2 ? 2 : 3;
  const box = yield* findOrientedBox(shape.surface);
  const extents = box.extents.slice(0, dimensions);
  const fullness = shape.volume / product(extents);
  const layers = elementSize === undefined ? MIN_LAYERS[dimensions] : 1;
  const blocksAt = (size: number): number[] =>
    extents.map((extent) => Math.max(layers, Math.round(extent / size)));
  const cellsAt = (size: number): number =>
    fullness * BLOCK_CELLS[dimensions].length * product(blocksAt(size));

  const layerSize = Math.min(...extents) / layers;
  // The width of a cube or a ball with this volume for its area, which is small for a shape with limbs.
  const girth = (2 * dimensions * shape.volume) / shape.area;
  let size = Math.min(
    elementSize ?? Math.min(DEFAULT_SIZE, layerSize, girth / layers),
    MAX_ASPECT * layerSize,
  );
  while (elementSize === undefined && cellsAt(size) > USUAL_CELLS && size < MAX_ASPECT * layerSize)
    size *= 1.02;
  if (elementSize !== undefined)
    checkCellCount(cellsAt(size), "Give a larger elementSize, use addSoftBody if it is thin");
  const mostCells = Math.max(MOST_CELLS_UNASKED, elementSize === undefined ? 0 : cellsAt(size));

  let fair: CellMesh | undefined;
  for (
    ;
    cellsAt(size) <= Math.min(fair ? USUAL_CELLS : mostCells, fullness * MAX_LATTICE_CELLS);
    size *= REFINEMENT
  ) {
    if (Math.abs(fullness - 1) <= BOX_TOLERANCE) return yield* buildLattice(box, blocksAt(size));
    const { solid, gap, area } = yield* fill(shape, box, blocksAt(size), size);
    const isWithin = ({ edges, extent }: typeof GOOD_GAP): boolean =>
      gap <= Math.max(edges * size, extent * Math.max(...extents));
    checkCellCount(countCells(solid));
    if (isWithin(GOOD_GAP) && area <= GOOD_AREA * shape.area) return solid;
    if (isWithin(FAIR_GAP)) fair = solid;
  }
  if (fair) return fair;
  throw new FluidError(
    "INVALID_MESH",
    `it is too thin, in whole or in part, to fill with ${mostCells.toFixed()} elements. Give an elementSize no ` +
      "larger than its thinnest part, thicken that part, or add the mesh with addSoftBody.",
  );
}

/** One try. `gap` is how far the surface stands out of the cells, and is infinite if their volume is wrong. */
function* fill(
  shape: SolidShape,
  box: OrientedBox,
  blocks: readonly number[],
  size: number,
): Sliced<{ solid: CellMesh; gap: number; area: number }> {
  // That of a block's corner cell, whose edges along the axes are those of the block.
  const altitude = 1 / Math.hypot(...blocks.map((count, axis) => count / box.extents[axis]));
  const solid = yield* carve(yield* buildLattice(box, blocks), altitude, shape);
  const miss = { solid, gap: Infinity, area: Infinity };
  if (countCells(solid) === 0) return miss;
  const rawShare = yield* fitToShape(solid, altitude, shape);
  const boundary = yield* findBoundary(solid);
  const faces = Array.from({ length: countCells(boundary) }, (_, face) => face);
  const share = enclosedVolume(boundary, faces) / shape.volume;
  if (Math.abs(rawShare - 1) > RAW_VOLUME_ERROR || Math.abs(share - 1) > VOLUME_ERROR) return miss;

  const finder = yield* CellFinder.build(solid);
  const samples = yield* shape.sample(size / 2);
  let gap = 0;
  yield* forEachSliced(samples.length, HEAVY_ITEMS, (sample) => {
    gap = Math.max(gap, finder.nearest(samples[sample], true).distance);
  });
  return { solid, gap, area: (yield* measureFacets(asFacetMesh(boundary), 0)).totalArea };
}
