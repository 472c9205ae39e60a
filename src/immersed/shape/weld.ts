import { FluidError } from "../../fluidError.js";
import { distanceSquaredAt } from "../../math/vectors.js";
import type { TriangleSoup } from "./bodyShape.js";
import { edgeLength, longestEdge, measureFacets, type FacetMesh, type Facets } from "./facets.js";
import { KeyTable } from "./keyTable.js";
import { cutByPlane } from "./planeCut.js";
import { PointGrid } from "./pointGrid.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";

/** The rounding error of a coordinate that has been through a few f32 operations, over the largest one. */
const RELATIVE_NOISE = 2 ** -22;
/** Vertices this many rounding errors apart are one. */
const WELD_NOISES = 8;
/** Buckets this much wider than the weld distance make most searches a single look-up. */
const WELD_REACHES_PER_BUCKET = 32;

/** A triangle this many times longer than wide is a needle. Needles defeat bounding boxes. */
const NEEDLE_ASPECT = 500;
/** Fewer needles than this cost little, and are left exactly as they are. */
const MAX_NEEDLES = 4096;
/** Merging needles moves no vertex further than this, in cells. */
const MAX_NEEDLE_WIDTH = 0.03;

/** Loose ends of a section that are nearer than this, in cells, are joined. The grid cannot see such a gap. */
const CRACK = 0.2;

/** The soup, or its cut in 2D, with seams welded and with no collapsed or doubled facets. */
export function* weldSoup(soup: TriangleSoup, dimensions: 2 | 3): Sliced<Facets> {
  const noise = RELATIVE_NOISE * (yield* largestCoordinate(soup));
  const triangles = new Uint32Array(noise > 0 ? Math.floor(soup.indices.length / 3) : 0);
  yield* forEachSliced(triangles.length, LIGHT_ITEMS, (triangle) => (triangles[triangle] = triangle));
  const corners = soup.indices.subarray(0, 3 * triangles.length);
  let mesh = yield* weld(
    { dimensions: 3, positions: soup.positions, corners, triangles },
    WELD_NOISES * noise,
  );
  mesh =
    dimensions === 2
      ? yield* closeCracks(yield* weld(yield* cutByPlane(mesh), WELD_NOISES * noise))
      : yield* mergeNeedles(mesh);
  return yield* measureFacets(mesh, noise);
}

function* largestCoordinate({ positions, indices }: TriangleSoup): Sliced<number> {
  let largest = 0;
  yield* forEachSliced(indices.length, LIGHT_ITEMS, (corner) => {
    const start = 3 * indices[corner];
    const size = Math.max(
      Math.abs(positions[start]),
      Math.abs(positions[start + 1]),
      Math.abs(positions[start + 2]),
    );
    if (!Number.isFinite(size)) {
      throw new FluidError(
        "INVALID_MESH",
        `vertex ${indices[corner]} is missing or not finite. Check the mesh's positions, indices and scaling.`,
      );
    }
    if (size > largest) largest = size;
  });
  return largest;
}

function* weld(mesh: FacetMesh, distance: number): Sliced<FacetMesh> {
  const grid = new PointGrid(mesh.positions, distance, WELD_REACHES_PER_BUCKET);
  const targets = new Int32Array(mesh.positions.length / 3).fill(-1);
  yield* forEachSliced(mesh.corners.length, LIGHT_ITEMS, (corner) => {
    const vertex = mesh.corners[corner];
    if (targets[vertex] >= 0) return;
    targets[vertex] = grid.search(vertex) > 0 ? grid.found[0] : vertex;
    if (targets[vertex] === vertex) grid.add(vertex);
  });
  return yield* replaceVertices(mesh, targets);
}

/** Joins the loose ends of a section in pairs, across the cracks between them. */
function* closeCracks(mesh: FacetMesh): Sliced<FacetMesh> {
  const { positions, corners } = mesh;
  const degrees = new Uint32Array(positions.length / 3);
  let length = 0;
  yield* forEachSliced(mesh.triangles.length, LIGHT_ITEMS, (facet) => {
    degrees[corners[3 * facet]]++;
    degrees[corners[3 * facet + 1]]++;
    length += edgeLength(mesh, facet, 0);
  });
  // The two ends of a short sheet are no crack.
  const grid = new PointGrid(positions, Math.min(CRACK, length / 20) || CRACK);
  const targets = Int32Array.from(degrees.keys());
  yield* forEachSliced(degrees.length, LIGHT_ITEMS, (vertex) => {
    if (degrees[vertex] !== 1) return;
    const count = grid.search(vertex);
    const [other = vertex] = grid.found
      .slice(0, count)
      .filter((one) => degrees[one] === 1)
      .sort(
        (a, b) =>
          distanceSquaredAt(positions, vertex, positions, a) -
          distanceSquaredAt(positions, vertex, positions, b),
      );
    targets[vertex] = other;
    if (other === vertex) grid.add(vertex);
    else degrees[other] = 2;
  });
  return yield* replaceVertices(mesh, targets);
}

/** Collapses the short edges of needles, where there are so many that every query would visit them all. */
function* mergeNeedles(mesh: FacetMesh): Sliced<FacetMesh> {
  const { positions, corners, triangles } = mesh;
  const reaches = new Float64Array(positions.length / 3);
  let needles = 0;
  yield* forEachSliced(triangles.length, LIGHT_ITEMS, (facet) => {
    const width = Math.min(MAX_NEEDLE_WIDTH, longestEdge(mesh, facet) / NEEDLE_ASPECT);
    for (let corner = 0; corner < 3; corner++) {
      if (edgeLength(mesh, facet, corner) >= width) continue;
      reaches[corners[3 * facet + corner]] = reaches[corners[3 * facet + ((corner + 1) % 3)]] = width;
      needles++;
    }
  });
  if (needles <= MAX_NEEDLES) return mesh;

  // One grid for each octave of reach, so that a vertex is never merged across more than its own reach.
  const grids = new Map<number, PointGrid>();
  const targets = new Int32Array(reaches.length);
  yield* forEachSliced(reaches.length, LIGHT_ITEMS, (vertex) => {
    targets[vertex] = vertex;
    if (reaches[vertex] === 0) return;
    const reach = 2 ** Math.floor(Math.log2(reaches[vertex]));
    const grid = grids.get(reach) ?? new PointGrid(positions, reach, 2, MAX_NEEDLES);
    grids.set(reach, grid);
    if (grid.search(vertex) > 0) targets[vertex] = grid.found[0];
    else grid.add(vertex);
  });
  return yield* replaceVertices(mesh, targets);
}

/** Drops facets that collapse, and keeps the first of those that share all their corners. */
function* replaceVertices(mesh: FacetMesh, targets: Int32Array): Sliced<FacetMesh> {
  const seen = new KeyTable(mesh.triangles.length);
  const corners = new Uint32Array(mesh.corners.length);
  const triangles = new Uint32Array(mesh.triangles.length);
  let count = 0;
  yield* forEachSliced(triangles.length, LIGHT_ITEMS, (facet) => {
    const a = targets[mesh.corners[3 * facet]];
    const b = targets[mesh.corners[3 * facet + 1]];
    const c = targets[mesh.corners[3 * facet + 2]];
    if (a === b || (mesh.dimensions === 3 && (b === c || c === a))) return;
    const sum = mesh.dimensions === 3 ? a + b + c : 0;
    if (seen.add(Math.min(a, b, c), Math.max(a, b, c), sum, 0) < count) return;
    corners[3 * count] = a;
    corners[3 * count + 1] = b;
    corners[3 * count + 2] = c;
    triangles[count++] = mesh.triangles[facet];
  });
  return { ...mesh, corners: corners.subarray(0, 3 * count), triangles: triangles.subarray(0, count) };
}
