import { KeyTable } from "../../immersed/shape/keyTable.js";
import { addScaled, dot, subtract, unit, vectorAt, type Vector } from "../../math/vectors.js";
import { checkCellCount, countCells, distance, faceNormal, nodesOf, type CellMesh } from "./cellMesh.js";
import { Groups } from "./groups.js";

/** A mesh with more triangles than this is no mere outline, and is left to the general remesher. */
const MAX_TRIANGLES = 2048;
/** Two triangles within a tenth of a degree of each other make a flat quad. */
const FLAT_COSINE = 1 - 1.5e-6;
/** A quad's corners are within 30° of a right angle. */
const SKEW_COSINE = 0.5;
/** A side is at least this share of the wanted edge, and of the side opposite. */
const SHORTEST_SHARE = 0.5;

/**
 * Divides a surface of flat quads, such as a plane or a box, into a grid with alternating diagonals.
 * Returns nothing for any other surface.
 */
export function gridQuads(surface: CellMesh, size: number): CellMesh | undefined {
  const quads = countCells(surface) <= MAX_TRIANGLES ? pairTriangles(surface) : undefined;
  if (!quads?.every((quad) => isRegular(surface, quad, size))) return undefined;
  const divisions = divideSides(surface, quads, size);
  checkCellCount(divisions.reduce((sum, [columns, rows]) => sum + 2 * columns * rows, 0));

  const positions = Array.from(surface.positions);
  const cells: number[] = [];
  const sideNodes = new Map<string, number>();
  const add = (point: Vector): number => positions.push(...point) / 3 - 1;
  const along = (from: number, to: number, share: number): Vector =>
    between(vectorAt(surface.positions, from), vectorAt(surface.positions, to), share);
  const onSide = (from: number, to: number, step: number, steps: number): number => {
    if (from > to) return onSide(to, from, steps - step, steps);
    if (step === 0 || step === steps) return step === 0 ? from : to;
    const key = [from, to, step].join();
    const node = sideNodes.get(key) ?? add(along(from, to, step / steps));
    sideNodes.set(key, node);
    return node;
  };
  quads.forEach(([a, b, c, d], quad) => {
    const [columns, rows] = divisions[quad];
    const nodeAt = (column: number, row: number): number => {
      if (row % rows === 0) return row === 0 ? onSide(a, b, column, columns) : onSide(d, c, column, columns);
      if (column % columns === 0) return column === 0 ? onSide(a, d, row, rows) : onSide(b, c, row, rows);
      return add(between(along(a, b, column / columns), along(d, c, column / columns), row / rows));
    };
    const nodes = Array.from({ length: rows + 1 }, (_, row) =>
      Array.from({ length: columns + 1 }, (_, column) => nodeAt(column, row)),
    );
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const [p, q] = nodes[row].slice(column, column + 2);
        const [s, r] = nodes[row + 1].slice(column, column + 2);
        cells.push(...((row + column) % 2 === 0 ? [p, q, r, p, r, s] : [p, q, s, q, r, s]));
      }
    }
  });
  return { positions: new Float64Array(positions), cells: new Uint32Array(cells), nodesPerCell: 3 };
}

function between(from: Vector, to: Vector, share: number): Vector {
  return addScaled(from, subtract(to, from), share);
}

/** Joins triangles across their longest edges. Returns nothing if one is left over. */
function pairTriangles(surface: CellMesh): number[][] | undefined {
  const apexes = new Map<string, number>();
  const quads: number[][] = [];
  for (let cell = 0; cell < countCells(surface); cell++) {
    const nodes = nodesOf(surface, cell);
    const points = nodes.map((node) => vectorAt(surface.positions, node));
    const lengths = points.map((point, corner) => distance(point, points[(corner + 1) % 3]));
    const longest = lengths.indexOf(Math.max(...lengths));
    const [from, to, apex] = nodes.map((_, corner) => nodes[(longest + corner) % 3]);
    const otherApex = apexes.get([to, from].join());
    if (otherApex === undefined) apexes.set([from, to].join(), apex);
    else quads.push([apex, from, otherApex, to]);
  }
  return 2 * quads.length === countCells(surface) ? quads : undefined;
}

function isRegular({ positions }: CellMesh, quad: readonly number[], size: number): boolean {
  const points = quad.map((node) => vectorAt(positions, node));
  const [a, b, c, d] = points;
  if (dot(unit(faceNormal([a, b, d])), unit(faceNormal([b, c, d]))) < FLAT_COSINE) return false;
  return points.every((_, corner) => {
    const [p, q, r, s] = points.map((_, step) => points[(corner + step) % 4]);
    const isSquare = Math.abs(dot(unit(subtract(q, p)), unit(subtract(r, q)))) <= SKEW_COSINE;
    return isSquare && distance(p, q) >= SHORTEST_SHARE * Math.max(size, distance(r, s));
  });
}

/** The columns and rows of each quad. Opposite sides agree, and even counts give a mirror symmetry. */
function divideSides({ positions }: CellMesh, quads: readonly number[][], size: number): number[][] {
  const table = new KeyTable(4 * quads.length);
  const strips = new Groups(4 * quads.length);
  const lengths: number[] = [];
  const sidesOfQuads = quads.map((quad) => {
    const sides = quad.map((from, corner) => {
      const to = quad[(corner + 1) % 4];
      const side = table.add(Math.min(from, to), Math.max(from, to), 0, 0);
      lengths[side] = distance(vectorAt(positions, from), vectorAt(positions, to));
      return side;
    });
    strips.join(sides[0], sides[2]);
    strips.join(sides[1], sides[3]);
    return sides.slice(0, 2);
  });
  const counts = new Float64Array(lengths.length).fill(1);
  lengths.forEach((length, side) => {
    const strip = strips.find(side);
    if (length > Math.SQRT2 * size)
      counts[strip] = Math.max(counts[strip], 2 * Math.round(length / size / 2));
  });
  return sidesOfQuads.map((sides) => sides.map((side) => counts[strips.find(side)]));
}
