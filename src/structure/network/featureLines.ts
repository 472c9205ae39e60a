import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { dot, subtract, unit } from "../../math/vectors.js";
import { CORNER_COSINE } from "./cellMesh.js";
import { addLine, apexOf, trianglesOn, type EditableSurface, type Vertex } from "./editableSurface.js";

/** A fine mesh with more creases than this for each triangle is rough, and its creases are no features. */
const ROUGH_CREASES = 0.2;
/** A vertex with less than this angle round it is a tip, as that of a cone up to 113° wide. */
const TIP_ANGLE = (5 * Math.PI) / 3;

/**
 * Marks the edges and corners that remeshing keeps.
 * @param isFine whether the triangles are much smaller than the elements will be.
 */
export function* markFeatureLines(surface: EditableSurface, isFine: boolean): Sliced {
  const creases: [Vertex, Vertex][] = [];
  const count = yield* surface.sweep((triangle) => {
    triangle.corners.forEach((a, corner) => {
      const b = triangle.corners[(corner + 1) % 3];
      const sides = trianglesOn(a, b);
      if (sides[0] !== triangle) return;
      if (sides.length !== 2) {
        addLine(a, b);
        return;
      }
      const besideRegions = apexOf(sides[0], a, b).regions | apexOf(sides[1], a, b).regions;
      if (a.regions & b.regions & ~besideRegions) addLine(a, b);
      else if (dot(sides[0].normal, sides[1].normal) < CORNER_COSINE) creases.push([a, b]);
    });
    return true;
  });
  const isRough = isFine && creases.length > ROUGH_CREASES * count;
  if (!isRough) for (const [a, b] of creases) addLine(a, b);

  yield* forEachSliced(surface.vertices.length, MEDIUM_ITEMS, (index) => {
    const vertex = surface.vertices[index];
    vertex.isCorner =
      vertex.lines.length > 0
        ? straightness(vertex) < CORNER_COSINE
        : !isRough && angleRound(vertex) < TIP_ANGLE;
  });
}

/** The sum of the angles at a vertex, which is 2π where the surface is flat. */
function angleRound(vertex: Vertex): number {
  return vertex.star.reduce((sum, { corners }) => {
    const [a, b] = corners
      .filter((corner) => corner !== vertex)
      .map(({ point }) => unit(subtract(point, vertex.point)));
    return sum + Math.acos(Math.max(-1, Math.min(1, dot(a, b))));
  }, 0);
}

/** The cosine of the turn that a line makes at a vertex, or −1 unless just one line passes through it. */
export function straightness({ point, lines }: Vertex): number {
  if (lines.length !== 2) return -1;
  return dot(unit(subtract(point, lines[0].point)), unit(subtract(lines[1].point, point)));
}
