import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../src/fluidError.js";
import { KeyTable } from "../../src/immersed/shape/keyTable.js";
import { finish } from "../../src/immersed/shape/slices.js";
import { findBoundary } from "../../src/structure/network/boundary.js";
import {
  countCells,
  determinant,
  dropUnusedNodes,
  nodesOf,
  pointsOf,
  type CellMesh,
} from "../../src/structure/network/cellMesh.js";
import { describeValue, isRecord } from "../options/checks.js";
import { COARSEN, MAX_ITEMS } from "./limits.js";
import { surfaceData } from "./surfaceData.js";
import { CORNERS, isNewCell } from "./tetrahedra.js";

function invalidCells(owner: string, causeAndCure: string): FluidError {
  return new FluidError("INVALID_MESH", `${owner}: ${causeAndCure}`);
}

interface ListRule {
  readonly name: string;
  /** The number of values in an item. */
  readonly stride: number;
  readonly accepts: (value: number) => boolean;
  /** Completes "Give …". */
  readonly wanted: string;
}

function checkList(
  owner: string,
  given: unknown,
  { name, stride, accepts, wanted }: ListRule,
): ArrayLike<number> {
  const list = isRecord(given) ? given[name] : undefined;
  const refuse = (cause: string): FluidError => invalidCells(owner, `${cause}. Give ${wanted}.`);
  if (typeof list !== "object" || list === null || !("length" in list) || typeof list.length !== "number") {
    throw refuse(`${name} is ${describeValue(list)}`);
  }
  const values = list as ArrayLike<unknown>;
  const { length } = values;
  if (length > stride * MAX_ITEMS) {
    const cause = `it has ${Math.ceil(length / stride)} ${name}, and the limit is ${MAX_ITEMS}`;
    throw new FluidError("MESH_TOO_LARGE", `${owner}: ${cause}. ${COARSEN}`);
  }
  if (length <= 0 || length % stride !== 0) throw refuse(`${name} has ${length} values`);
  for (let at = 0; at < length; at++) {
    const value = values[at];
    if (typeof value !== "number" || !accepts(value))
      throw refuse(`${name}[${at}] is ${describeValue(value)}`);
  }
  return values as ArrayLike<number>;
}

function copyCells(owner: string, given: unknown): CellMesh {
  const positions = checkList(owner, given, {
    name: "positions",
    stride: 3,
    accepts: (value) => Number.isFinite(Math.fround(value)),
    wanted: "a flat array of finite numbers, three for each node",
  });
  const nodeCount = positions.length / 3;
  const cells = checkList(owner, given, {
    name: "cells",
    stride: CORNERS,
    accepts: (node) => Number.isInteger(node) && node >= 0 && node < nodeCount,
    wanted: `a flat array of nodes from 0 to ${nodeCount - 1}, four for each tetrahedron`,
  });
  return { positions: new Float64Array(positions), cells: new Uint32Array(cells), nodesPerCell: CORNERS };
}

/** A flat cell has no outside, and a repeated one would hide its own faces. */
function turnPositive(owner: string, solid: CellMesh): void {
  const table = new KeyTable(countCells(solid));
  for (let cell = 0; cell < countCells(solid); cell++) {
    const nodes = nodesOf(solid, cell);
    const sixVolumes = determinant(pointsOf(solid, cell));
    if (sixVolumes === 0 || new Set(nodes).size < CORNERS) {
      throw invalidCells(owner, `cell ${cell} has no volume. Remove it, or mesh the solid again.`);
    }
    if (!isNewCell(table, nodes))
      throw invalidCells(owner, `cell ${cell} repeats an earlier one. Remove it.`);
    if (sixVolumes < 0) solid.cells.set([nodes[1], nodes[0]], CORNERS * cell);
  }
}

/**
 * Makes the surface of a mesh of tetrahedra, facing outward in scenes of either hand, with smooth normals.
 * Pass it to `FluidVolume.addSoftSolid`, with the same cells as the `network`.
 * @param cells - x, y and z of each node, and four nodes a tetrahedron in any order, as in an `ICellMesh`
 * @throws `INVALID_MESH` if a value is out of range, or a cell is flat or repeated; `MESH_TOO_LARGE` beyond
 * 5,000,000 nodes or cells.
 */
export function CreateMeshFromCells(
  name: string,
  cells: { readonly positions: ArrayLike<number>; readonly cells: ArrayLike<number> },
  scene: Scene,
): Mesh {
  const owner = `Mesh "${name}"`;
  const solid = copyCells(owner, cells);
  turnPositive(owner, solid);
  const surface = dropUnusedNodes(solid.positions, finish(findBoundary(solid)).cells, 3);
  const mesh = new Mesh(name, scene);
  surfaceData(surface.positions, surface.cells).applyToMesh(mesh, true);
  return mesh;
}
