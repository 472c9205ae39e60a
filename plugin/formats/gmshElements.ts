import type { Scanner } from "./scanner.js";
import { notTetrahedron } from "./tetrahedra.js";

/** Nodes by Gmsh's type number, to the fifth order, complete or not. The corners come first. */
type NodeCounts = Readonly<Partial<Record<number, number>>>;
const POINTS_AND_LINES: NodeCounts = { 15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 };
const TRIANGLES: NodeCounts = { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 };
const QUADRANGLES: NodeCounts = { 3: 4, 16: 8, 10: 9, 39: 12, 36: 16, 40: 16, 41: 20, 37: 25, 38: 36 };
const TETRAHEDRA: NodeCounts = { 4: 4, 11: 10, 137: 16, 29: 20, 32: 22, 33: 28, 30: 35, 31: 56 };

const OTHER_SOLIDS = Object.entries({
  "a hexahedron": [5, 12, 17],
  "a prism": [6, 13, 18],
  "a pyramid": [7, 14, 19],
});
const REMESH = "Mesh it without Recombine, at order 5 or less.";

export interface ElementType {
  readonly nodeCount: number;
  readonly isTetrahedron: boolean;
}

export function elementType(scanner: Scanner, type: number): ElementType {
  const nodeCount = TETRAHEDRA[type] ?? TRIANGLES[type] ?? POINTS_AND_LINES[type] ?? QUADRANGLES[type];
  if (nodeCount !== undefined) return { nodeCount, isTetrahedron: type in TETRAHEDRA };
  throw notTetrahedron(scanner, type, OTHER_SOLIDS.find(([, types]) => types.includes(type))?.[0], REMESH);
}
