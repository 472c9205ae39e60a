import { addScaled, scale, subtract, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import type { InnerPoint, Marker } from "./bodyShape.js";
import { buildBoxTree, nearestVertex } from "./boxTree.js";
import { forEachSliced, HEAVY_ITEMS, LIGHT_ITEMS, type Sliced } from "./slices.js";
import type { Solid } from "./solid.js";
import type { VolumeProperties } from "./volume.js";

/** Blocks grow beyond one cell to keep the points near this count, which the GPU sums at every tick. */
const MAX_INNER_POINTS = 30_000;
/** A small body still has this many blocks along its longest side, so that its spin is measured. */
const MIN_BLOCKS = 4;
/** Limits the rows of blocks searched in a large and nearly empty bounding box. */
const MAX_ROWS = 100_000;
/** The factor by which blocks grow until they meet those limits. */
const BLOCK_GROWTH = 1.05;
/** Columns across each side of a block, which measure how much of the block is inside. */
const COLUMNS_PER_SIDE = 3;
/** Moves columns off the edges and vertices of symmetric meshes, in blocks, differently on each axis. */
const COLUMN_SHIFTS: ReadonlyVector = [1.1e-9, 1.7e-9, 2.9e-9];
/** Columns that find less than this share of the volume, or more than its inverse, have misjudged a thin solid. */
const MIN_FOUND_SHARE = 0.5;

interface PointVolume {
  readonly position: ReadonlyVector;
  readonly volume: number;
}

/** One point for the inside of each block of a lattice that fits the solid's bounding box. */
export function* placeInnerPoints(
  solid: Solid,
  bulk: VolumeProperties,
  markers: readonly Marker[],
): Sliced<InnerPoint[]> {
  let pointVolumes = yield* fillBlocks(solid, bulk);
  const foundShare = sumVolumes(pointVolumes) / bulk.volume;
  if (foundShare < MIN_FOUND_SHARE || foundShare > 1 / MIN_FOUND_SHARE)
    pointVolumes = volumesAtMarkers(markers);

  const total = sumVolumes(pointVolumes);
  let shift = bulk.centroid;
  for (const { position, volume } of pointVolumes) shift = addScaled(shift, position, -volume / total);

  const positions = new Float64Array(3 * markers.length);
  const items = new Uint32Array(markers.length);
  yield* forEachSliced(markers.length, LIGHT_ITEMS, (marker) => {
    positions.set(markers[marker].position, 3 * marker);
    items[marker] = marker;
  });
  const tree = yield* buildBoxTree(items, positions);
  const points: InnerPoint[] = [];
  yield* forEachSliced(pointVolumes.length, HEAVY_ITEMS, (index) => {
    const position = addScaled(pointVolumes[index].position, shift, 1);
    const volume = (pointVolumes[index].volume * bulk.volume) / total;
    points.push({ position, volume, marker: nearestVertex(tree, positions, position) });
  });
  return points;
}

function sumVolumes(pointVolumes: readonly PointVolume[]): number {
  return pointVolumes.reduce((sum, { volume }) => sum + volume, 0);
}

/** The markers of a thin solid lie on its mid-surface, and can stand for its inside. */
function volumesAtMarkers(markers: readonly Marker[]): PointVolume[] {
  const solidMarkers = markers.filter(({ sheet }) => !sheet);
  const stride = Math.ceil(solidMarkers.length / MAX_INNER_POINTS);
  return solidMarkers
    .filter((_, index) => index % stride === 0)
    .map(({ position, area }) => ({ position, volume: area }));
}

/** The number of blocks along each axis. */
function countBlocks(
  extents: ReadonlyVector,
  dimensions: number,
  { volume, area, axis }: VolumeProperties,
): number[] {
  for (let size = Math.min(1, Math.max(...extents) / MIN_BLOCKS); ; size *= BLOCK_GROWTH) {
    const counts = extents.map((extent) => Math.max(1, Math.round(extent / size)));
    const blocks = counts[0] * counts[1] * counts[2];
    // The surface adds partly filled blocks, at most about 0.75 for each block face of area.
    const filled = volume / size ** dimensions + (0.75 * area) / size ** (dimensions - 1);
    if (Math.min(blocks, filled) <= MAX_INNER_POINTS && blocks / counts[axis] <= MAX_ROWS) return counts;
  }
}

function* fillBlocks(solid: Solid, bulk: VolumeProperties): Sliced<PointVolume[]> {
  const { dimensions } = solid.facets;
  const { axis } = bulk;
  const extents = subtract(solid.high, solid.low);
  const counts = countBlocks(extents, dimensions, bulk);
  const sizes = extents.map((extent, other) => extent / counts[other]);
  const across = [0, 1, 2].filter((other) => other !== axis && other < dimensions);
  const columnsPerRow = COLUMNS_PER_SIDE ** across.length;
  const columnArea = across.reduce((product, other) => product * sizes[other], 1 / columnsPerRow);
  const rowCount = across.reduce((product, other) => product * counts[other], 1);

  const pointVolumes: PointVolume[] = [];
  /** The volume and first moment of each block of the current row. */
  const row = new Map<number, { volume: number; moment: Vector }>();
  const addSpan = (origin: Vector, start: number, end: number): void => {
    const last = Math.min(counts[axis] - 1, Math.floor(end / sizes[axis]));
    for (let block = Math.max(0, Math.floor(start / sizes[axis])); block <= last; block++) {
      const from = Math.max(start, block * sizes[axis]);
      const to = Math.min(end, (block + 1) * sizes[axis]);
      if (to <= from) continue;
      let sums = row.get(block);
      if (!sums) row.set(block, (sums = { volume: 0, moment: [0, 0, 0] }));
      const volume = (to - from) * columnArea;
      sums.volume += volume;
      for (let other = 0; other < 3; other++) sums.moment[other] += volume * origin[other];
      sums.moment[axis] += (volume * (from + to)) / 2;
    }
  };
  yield* forEachSliced(rowCount * columnsPerRow, HEAVY_ITEMS, (index) => {
    const rowIndex = Math.floor(index / columnsPerRow);
    const column = index % columnsPerRow;
    const origin: Vector = [...solid.low];
    across.forEach((other, order) => {
      const block = order === 0 ? rowIndex % counts[other] : Math.floor(rowIndex / counts[across[0]]);
      const step = order === 0 ? column % COLUMNS_PER_SIDE : Math.floor(column / COLUMNS_PER_SIDE);
      origin[other] += (block + (step + 0.5) / COLUMNS_PER_SIDE + COLUMN_SHIFTS[other]) * sizes[other];
    });
    const { spans } = solid.column(origin, axis);
    for (let span = 0; span < spans.length; span += 2) addSpan(origin, spans[span], spans[span + 1]);
    if (column < columnsPerRow - 1) return;
    for (const { volume, moment } of row.values())
      pointVolumes.push({ position: scale(moment, 1 / volume), volume });
    row.clear();
  });
  return pointVolumes;
}
