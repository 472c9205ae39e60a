import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, subtract, unit, vectorAt, type ReadonlyVector } from "../../math/vectors.js";
import { countCells, distance, dropUnusedNodes, faceNormal, nodesOf, type CellMesh } from "./cellMesh.js";
import { readRegions, type RegionsAt } from "./regions.js";

export interface Vertex {
  readonly index: number;
  point: ReadonlyVector;
  regions: number;
  /** Empty once the vertex is gone. */
  readonly star: Triangle[];
  /** The far ends of the edges that must stay: borders, junctions of sheets, creases, pinned lines. */
  lines: readonly Vertex[];
  /** Whether lines end, meet or turn here, or the surface comes to a tip. */
  isCorner: boolean;
}

export interface Triangle {
  readonly corners: Vertex[];
  /** The unit normal of the user's surface here, from which edits may not stray far. */
  normal: ReadonlyVector;
  isGone: boolean;
}

const NO_LINES: readonly Vertex[] = [];

/** Triangles whose edges can be split, collapsed and flipped. Whether an edit is wise is for the caller. */
export class EditableSurface {
  public readonly vertices: Vertex[] = [];
  private triangles: Triangle[] = [];

  private constructor(public readonly regionsAt: RegionsAt) {}

  public static *build(mesh: CellMesh, regionsAt: RegionsAt): Sliced<EditableSurface> {
    const surface = new EditableSurface(regionsAt);
    const regions = yield* readRegions(mesh.positions, regionsAt);
    yield* forEachSliced(regions.length, MEDIUM_ITEMS, (node) => {
      surface.addVertex(vectorAt(mesh.positions, node), regions[node]);
    });
    yield* forEachSliced(countCells(mesh), MEDIUM_ITEMS, (cell) => {
      const corners = nodesOf(mesh, cell).map((node) => surface.vertices[node]);
      surface.addTriangle(corners, unit(faceNormal(corners.map(({ point }) => point))));
    });
    return surface;
  }

  /** Visits the triangles that exist now and still do when their turn comes. Returns how many visits said true. */
  public *sweep(visit: (triangle: Triangle) => boolean): Sliced<number> {
    const triangles = (this.triangles = this.triangles.filter(({ isGone }) => !isGone));
    let count = 0;
    yield* forEachSliced(triangles.length, MEDIUM_ITEMS, (index) => {
      if (!triangles[index].isGone && visit(triangles[index])) count++;
    });
    return count;
  }

  /** Adds a vertex at a share of the way from `a` to `b`. */
  public split(a: Vertex, b: Vertex, share: number): Vertex {
    const point = addScaled(a.point, subtract(b.point, a.point), share);
    const middle = this.addVertex(point, this.regionsAt(point) >>> 0);
    for (const triangle of trianglesOn(a, b)) {
      const { corners, normal } = triangle;
      this.addTriangle(corners.with(corners.indexOf(a), middle), normal);
      replaceCorner(triangle, b, middle);
    }
    if (a.lines.includes(b)) {
      a.lines = a.lines.with(a.lines.indexOf(b), middle);
      b.lines = b.lines.with(b.lines.indexOf(a), middle);
      middle.lines = [a, b];
    }
    return middle;
  }

  /** Merges `from` into `to`, which stays where it is. */
  public collapse(from: Vertex, to: Vertex): void {
    for (const triangle of [...from.star]) {
      if (triangle.corners.includes(to)) this.remove(triangle);
      else replaceCorner(triangle, from, to);
    }
    for (const other of from.lines) {
      other.lines = other.lines.filter((end) => end !== from);
      if (other !== to) addLine(other, to);
    }
    to.isCorner ||= from.isCorner;
  }

  /** Replaces the edge between two triangles by the other diagonal. */
  public flip(a: Vertex, b: Vertex): void {
    const [first, second] = trianglesOn(a, b);
    const [c, d] = [apexOf(first, a, b), apexOf(second, a, b)];
    replaceCorner(first, b, d);
    replaceCorner(second, a, c);
    first.normal = second.normal = unit(addScaled(first.normal, second.normal, 1));
  }

  public remove(triangle: Triangle): void {
    triangle.isGone = true;
    for (const { star } of triangle.corners) star.splice(star.indexOf(triangle), 1);
  }

  public toMesh(): CellMesh {
    const positions = new Float64Array(3 * this.vertices.length);
    const cells: number[] = [];
    for (const { corners, isGone } of this.triangles) {
      if (isGone) continue;
      for (const { index, point } of corners) {
        positions.set(point, 3 * index);
        cells.push(index);
      }
    }
    return dropUnusedNodes(positions, cells, 3);
  }

  private addVertex(point: ReadonlyVector, regions: number): Vertex {
    const vertex = {
      index: this.vertices.length,
      point,
      regions,
      star: [],
      lines: NO_LINES,
      isCorner: false,
    };
    this.vertices.push(vertex);
    return vertex;
  }

  private addTriangle(corners: Vertex[], normal: ReadonlyVector): void {
    const triangle = { corners, normal, isGone: false };
    this.triangles.push(triangle);
    for (const { star } of corners) star.push(triangle);
  }
}

function replaceCorner(triangle: Triangle, old: Vertex, vertex: Vertex): void {
  triangle.corners[triangle.corners.indexOf(old)] = vertex;
  old.star.splice(old.star.indexOf(triangle), 1);
  vertex.star.push(triangle);
}

export function addLine(a: Vertex, b: Vertex): void {
  if (a.lines.includes(b)) return;
  a.lines = [...a.lines, b];
  b.lines = [...b.lines, a];
}

export function trianglesOn(a: Vertex, b: Vertex): Triangle[] {
  if (a.star.length > b.star.length) return trianglesOn(b, a);
  return a.star.filter(({ corners }) => corners[0] === b || corners[1] === b || corners[2] === b);
}

/** The corner that is neither `a` nor `b`. */
export function apexOf({ corners }: Triangle, a: Vertex, b: Vertex): Vertex {
  if (corners[0] !== a && corners[0] !== b) return corners[0];
  return corners[1] !== a && corners[1] !== b ? corners[1] : corners[2];
}

export function neighboursOf(vertex: Vertex): Vertex[] {
  const neighbours: Vertex[] = [];
  for (const { corners } of vertex.star) {
    for (const corner of corners)
      if (corner !== vertex && !neighbours.includes(corner)) neighbours.push(corner);
  }
  return neighbours;
}

export function separation(a: Vertex, b: Vertex): number {
  return distance(a.point, b.point);
}

/** A triangle's corners, turned so that the first two span its longest edge. */
export function fromLongestEdge({ corners: [a, b, c] }: Triangle): [Vertex, Vertex, Vertex] {
  const [ab, bc, ca] = [separation(a, b), separation(b, c), separation(c, a)];
  if (ab >= bc && ab >= ca) return [a, b, c];
  return bc >= ca ? [b, c, a] : [c, a, b];
}
