import { distanceSquaredAt, scaleAt, vectorAt, type Vector } from "../../math/vectors.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";

/** Triangles in 3D, or segments of the plane z = 0 in 2D. */
export interface FacetMesh {
  readonly dimensions: 2 | 3;
  readonly positions: Float64Array;
  /** Three vertices a facet. A segment repeats its second, so that most code need not tell the two apart. */
  readonly corners: Uint32Array;
  /** The triangle of the soup that each facet came from. */
  readonly triangles: Uint32Array;
}

export interface Facets extends FacetMesh {
  readonly count: number;
  /** Unit normals, to the side from which a triangle runs anticlockwise, or to a segment's right. */
  readonly normals: Float64Array;
  /** Lengths in 2D. Area and normal are zero for a triangle whose corners are in line. */
  readonly areas: Float64Array;
  readonly totalArea: number;
}

/** Adds normals and areas. A triangle lower than `noise` over its longest edge has neither. */
export function* measureFacets(mesh: FacetMesh, noise: number): Sliced<Facets> {
  const { dimensions, positions, corners } = mesh;
  const count = mesh.triangles.length;
  const normals = new Float64Array(3 * count);
  const areas = new Float64Array(count);
  let totalArea = 0;
  yield* forEachSliced(count, LIGHT_ITEMS, (facet) => {
    const a = corners[3 * facet];
    const b = corners[3 * facet + 1];
    const c = corners[3 * facet + 2];
    const firstX = positions[3 * b] - positions[3 * a];
    const firstY = positions[3 * b + 1] - positions[3 * a + 1];
    const firstZ = positions[3 * b + 2] - positions[3 * a + 2];
    // A segment's second edge is the unit depth.
    const secondX = dimensions === 2 ? 0 : positions[3 * c] - positions[3 * a];
    const secondY = dimensions === 2 ? 0 : positions[3 * c + 1] - positions[3 * a + 1];
    const secondZ = dimensions === 2 ? 1 : positions[3 * c + 2] - positions[3 * a + 2];
    const x = firstY * secondZ - firstZ * secondY;
    const y = firstZ * secondX - firstX * secondZ;
    const z = firstX * secondY - firstY * secondX;
    const size = Math.sqrt(x * x + y * y + z * z);
    if (size <= (dimensions === 2 ? 0 : noise * longestEdge(mesh, facet))) return;
    normals[3 * facet] = x / size;
    normals[3 * facet + 1] = y / size;
    normals[3 * facet + 2] = z / size;
    areas[facet] = size / (dimensions - 1);
    totalArea += areas[facet];
  });
  return { ...mesh, count, normals, areas, totalArea };
}

/** The length of the edge from a corner (0, 1 or 2) to the next. */
export function edgeLength({ positions, corners }: FacetMesh, facet: number, corner: number): number {
  const end = corners[3 * facet + ((corner + 1) % 3)];
  return Math.sqrt(distanceSquaredAt(positions, corners[3 * facet + corner], positions, end));
}

export function longestEdge(mesh: FacetMesh, facet: number): number {
  return Math.max(edgeLength(mesh, facet, 0), edgeLength(mesh, facet, 1), edgeLength(mesh, facet, 2));
}

export function cornerOf(mesh: FacetMesh, facet: number, corner: number): Vector {
  return vectorAt(mesh.positions, mesh.corners[3 * facet + corner]);
}

/** One coordinate of a facet's centroid. */
export function centreOf({ dimensions, positions, corners }: FacetMesh, facet: number, axis: number): number {
  let sum = 0;
  for (let corner = 0; corner < dimensions; corner++)
    sum += positions[3 * corners[3 * facet + corner] + axis];
  return sum / dimensions;
}

/** The signed volume of the cone from `apex` to a facet: positive if the facet faces away. */
export function coneVolume(facets: Facets, facet: number, apex: Vector): number {
  const vertex = facets.corners[3 * facet];
  let height = 0;
  for (let axis = 0; axis < 3; axis++) {
    height += (facets.positions[3 * vertex + axis] - apex[axis]) * facets.normals[3 * facet + axis];
  }
  return (height * facets.areas[facet]) / facets.dimensions;
}

/** Reverses a facet's winding and normal, in place. */
export function flipFacet({ dimensions, corners, normals }: Facets, facet: number): void {
  const first = corners[3 * facet];
  corners[3 * facet] = corners[3 * facet + 1];
  corners[3 * facet + 1] = first;
  if (dimensions === 2) corners[3 * facet + 2] = first;
  scaleAt(normals, facet, -1);
}

/** The facets that pass a test. */
export function* listFacets(facets: Facets, test: (facet: number) => boolean): Sliced<Uint32Array> {
  const list = new Uint32Array(facets.count);
  let count = 0;
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    if (test(facet)) list[count++] = facet;
  });
  return list.subarray(0, count);
}
