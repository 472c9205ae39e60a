import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, subtract, unit, vectorAt, type ReadonlyVector } from "../../math/vectors.js";
import { findBoundary } from "./boundary.js";
import {
  CELL_FACES,
  countCells,
  distance,
  faceNormal,
  findStars,
  leastAltitude,
  meanOf,
  nodesOf,
  pointsOf,
  type CellMesh,
} from "./cellMesh.js";
import { enclosedVolume, restoreVolume } from "./restoreVolume.js";
import { findSharpPoint } from "./sharpPoint.js";
import type { SolidShape } from "./solidShape.js";

/** Shares of the lattice's least altitude: snapping leaves every cell the first, and the final inflation the second. */
const SNAP_FLOOR = 0.5;
const FINAL_FLOOR = 0.4;
/** The nodes of a cell that is lower than this share are moved to raise it. */
const CRAMPED = 0.75;
const ROUNDS = 8;
/** From this round on, when the boundary is near the surface, nodes also seek its creases and corners. */
const FIRST_SHARP_ROUND = 3;
/** The shares of a move that are tried in turn. */
const STEP_SHARES = [1, 0.5, 0.25];
/** A node goes to a crease from no further than this many altitudes. */
const SHARP_REACH = 1.3;
/** A node this near to its goal is there, in cells. */
const ARRIVED = 1e-9;

/**
 * Moves the outer nodes of a carved lattice onto a shape, in place, as far as the cells stay well shaped.
 * Returns the share of the shape's volume that the cells then had, before it was made up.
 */
export function* fitToShape(solid: CellMesh, altitude: number, shape: SolidShape): Sliced<number> {
  const boundary = yield* findBoundary(solid);
  const fit = new Fit(solid, boundary, shape, altitude);
  const nodeCount = solid.positions.length / 3;
  for (let round = 0; round < ROUNDS; round++) {
    yield* forEachSliced(nodeCount, HEAVY_ITEMS, (node) => fit.makeRoom(node));
    yield* forEachSliced(nodeCount, HEAVY_ITEMS, (node) => fit.snap(node, round >= FIRST_SHARP_ROUND));
  }
  const faces = Array.from({ length: countCells(boundary) }, (_, face) => face);
  const share = enclosedVolume(boundary, faces) / shape.volume;
  yield* restoreVolume(
    boundary,
    faces,
    shape.volume,
    (node, point) => fit.lowestCell(node, point).height >= FINAL_FLOOR,
  );
  return share;
}

class Fit {
  private readonly stars: number[][];
  private readonly outerStars: number[][];
  /** Where the nodes were in the lattice. */
  private readonly origins: Float64Array;
  /** Whether a node is on a crease or corner, from which it does not slide. */
  private readonly isSharp: Uint8Array;

  public constructor(
    private readonly solid: CellMesh,
    private readonly boundary: CellMesh,
    private readonly shape: SolidShape,
    /** The least altitude of the lattice at rest. */
    private readonly altitude: number,
  ) {
    this.origins = solid.positions.slice();
    this.stars = findStars(solid);
    this.outerStars = findStars(boundary);
    this.isSharp = new Uint8Array(this.stars.length);
  }

  /** The lowest cell round a node if that were at `point`, and its height as a share of the lattice's. */
  public lowestCell(node: number, point: ReadonlyVector): { cell: number; height: number } {
    const { positions, cells, nodesPerCell } = this.solid;
    const lowest = { cell: 0, height: Infinity };
    const points: ReadonlyVector[] = [];
    for (const cell of this.stars[node]) {
      for (let corner = 0; corner < nodesPerCell; corner++) {
        const other = cells[nodesPerCell * cell + corner];
        points[corner] = other === node ? point : vectorAt(positions, other);
      }
      const height = leastAltitude(points) / this.altitude;
      if (height >= lowest.height) continue;
      lowest.cell = cell;
      lowest.height = height;
    }
    return lowest;
  }

  /** Moves an outer node towards the surface. */
  public snap(node: number, seeksSharp: boolean): void {
    if (this.outerStars[node].length === 0) return;
    const start = vectorAt(this.solid.positions, node);
    const sharp = seeksSharp ? this.sharpPointFor(node, start) : undefined;
    this.isSharp[node] = Number(sharp !== undefined);
    const goal = sharp ?? this.shape.finder.nearest(start).point;
    if (distance(goal, start) < ARRIVED) return;
    this.moveFirst(node, SNAP_FLOOR, (share) => addScaled(start, subtract(goal, start), share));
  }

  /** Moves a node away from the far face of its lowest cell. An outer node moves along the surface. */
  public makeRoom(node: number): void {
    if (this.isSharp[node]) return;
    const { solid, shape } = this;
    const start = vectorAt(solid.positions, node);
    const { cell, height } = this.lowestCell(node, start);
    if (height >= CRAMPED) return;
    const points = pointsOf(solid, cell);
    const face = CELL_FACES[points.length][nodesOf(solid, cell).indexOf(node)].map(
      (corner) => points[corner],
    );
    const away = unit(faceNormal(face));
    const offset = this.outerStars[node].length > 0 && subtract(start, shape.finder.nearest(start).point);
    this.moveFirst(node, height + ARRIVED, (share) => {
      const point = addScaled(start, away, share * (height - 1) * this.altitude);
      return offset ? addScaled(shape.finder.nearest(point).point, offset, 1) : point;
    });
  }

  private sharpPointFor(node: number, start: ReadonlyVector): ReadonlyVector | undefined {
    const centres = this.outerStars[node].map((face) => meanOf(pointsOf(this.boundary, face)));
    const point = findSharpPoint(this.shape, start, centres);
    return point && distance(point, vectorAt(this.origins, node)) < SHARP_REACH * this.altitude
      ? point
      : undefined;
  }

  /** Takes the longest of the steps that leaves no cell under `floor`. */
  private moveFirst(node: number, floor: number, pointAt: (share: number) => ReadonlyVector): void {
    for (const share of STEP_SHARES) {
      const point = pointAt(share);
      if (this.lowestCell(node, point).height < floor) continue;
      this.solid.positions.set(point, 3 * node);
      return;
    }
  }
}
