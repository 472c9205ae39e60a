import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import {
  addScaled,
  cross,
  dot,
  length,
  scale,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import { countCells, faceNormal, meanOf, pointsOf, type CellMesh } from "./cellMesh.js";

/** Three unit axes, right-handed. In 2D the last is z. */
type Frame = readonly ReadonlyVector[];

export interface OrientedBox {
  readonly axes: Frame;
  /** The corner from which the axes run. */
  readonly origin: ReadonlyVector;
  readonly extents: ReadonlyVector;
}

/** Frames are compared on about this many faces, of which the largest few propose frames of their own. */
const SAMPLED_FACES = 600;
const PROPOSING_FACES = 6;
/** A box counts as this much smaller if all faces lie along it, or if it lies along the grid. */
const FLUSH_BONUS = 0.1;
const GRID_BONUS = 0.04;
/** A face lies along a frame if its normal is within 10⁻⁶ rad of an axis. */
const FLUSH_COSINE = 1 - 5e-13;
/** Power iterations that settle an axis of a shape a tenth longer than wide to a few degrees. */
const POWER_ITERATIONS = 24;
/** Added to extents before they are multiplied, as a share of the longest, so that flat shapes compare too. */
const PADDING = 0.01;

const GRID_FRAME: Frame = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A tight box round a surface: the best along the grid, the principal axes and the largest faces. */
export function* findOrientedBox(surface: CellMesh): Sliced<OrientedBox> {
  const dimensions = surface.nodesPerCell;
  const count = Math.min(SAMPLED_FACES, countCells(surface));
  const faces = Array.from({ length: count }, (_, index) => {
    const points = pointsOf(surface, Math.floor((index * countCells(surface)) / count));
    const normal = faceNormal(points);
    return { points, normal: unit(normal), area: length(normal) };
  }).sort((a, b) => b.area - a.area);
  const points = faces.flatMap((face) => face.points);
  const sample = new Float64Array(points.flat());
  const totalArea = faces.reduce((sum, { area }) => sum + area, 0);

  const frames = [GRID_FRAME, principalFrame(points, dimensions)];
  for (const { points, normal } of faces.slice(0, PROPOSING_FACES)) {
    const edges = points.map((point, corner) => subtract(points[(corner + 1) % dimensions], point));
    frames.push(...edges.map((edge) => frameAlong(edge, dimensions === 2 ? GRID_FRAME[2] : normal)));
  }

  let best = GRID_FRAME;
  let least = Infinity;
  for (const axes of frames) {
    if (!(dot(cross(axes[0], axes[1]), axes[2]) > FLUSH_COSINE)) continue;
    const extents = (yield* fitBox(sample, axes)).extents.slice(0, dimensions);
    const flushArea = faces
      .filter(({ normal }) => axes.some((axis) => Math.abs(dot(axis, normal)) > FLUSH_COSINE))
      .reduce((sum, { area }) => sum + area, 0);
    const bonus = (FLUSH_BONUS * flushArea) / totalArea + (axes === GRID_FRAME ? GRID_BONUS : 0);
    const score = extents.reduce(
      (product, side) => product * (side + PADDING * Math.max(...extents)),
      1 - bonus,
    );
    if (score < least) [best, least] = [axes, score];
  }
  return yield* fitBox(surface.positions, best);
}

function* fitBox(positions: Float64Array, axes: Frame): Sliced<OrientedBox> {
  const low: Vector = [Infinity, Infinity, Infinity];
  const high: Vector = [-Infinity, -Infinity, -Infinity];
  yield* forEachSliced(positions.length / 3, LIGHT_ITEMS, (node) => {
    for (let axis = 0; axis < 3; axis++) {
      const along = dot(vectorAt(positions, node), axes[axis]);
      low[axis] = Math.min(low[axis], along);
      high[axis] = Math.max(high[axis], along);
    }
  });
  const origin = axes.reduce((sum, axis, index) => addScaled(sum, axis, low[index]), [0, 0, 0]);
  return { axes, origin, extents: subtract(high, low) };
}

/** The frame whose first axis is `direction`, and whose last is as near to `up` as it can be. */
function frameAlong(direction: ReadonlyVector, up: ReadonlyVector): Frame {
  const first = unit(direction);
  const second = unit(cross(up, first));
  return [first, second, cross(first, second)];
}

function principalFrame(points: readonly ReadonlyVector[], dimensions: number): Frame {
  const centre = meanOf(points);
  const offsets = points.map((point) => subtract(point, centre));
  const first = widestDirection(offsets);
  if (dimensions === 2) return frameAlong(first, GRID_FRAME[2]);
  const second = widestDirection(offsets.map((offset) => addScaled(offset, first, -dot(offset, first))));
  return frameAlong(first, cross(first, second));
}

/** The leading eigenvector of the offsets' covariance. */
function widestDirection(offsets: readonly ReadonlyVector[]): ReadonlyVector {
  const rows = [0, 1, 2].map((axis) => meanOf(offsets.map((offset) => scale(offset, offset[axis]))));
  let direction = offsets.reduce((far, offset) => (length(offset) > length(far) ? offset : far));
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    direction = unit([dot(rows[0], direction), dot(rows[1], direction), dot(rows[2], direction)]);
  }
  return direction;
}
