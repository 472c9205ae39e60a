import { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Node } from "@babylonjs/core/node.js";
import type { FluidError } from "../../../src/fluidError.js";
import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import type { Box } from "../../medium/box.js";
import type { Affine } from "../../mesh/affine.js";
import { BodyFrame } from "../../mesh/bodyFrame.js";
import { MAX_TRIANGLES, meshError } from "../../mesh/meshSource.js";
import { readPosed } from "../../mesh/posedSurface.js";
import { Surface } from "../../mesh/surface.js";
import { thinInstanceCount } from "../../mesh/thinInstances.js";
import { listSurfaces, triangleCount } from "../../mesh/triangles.js";
import { readAttributes, readParts, type MeshData } from "./meshData.js";
import { gridToWorld, mapPoints, toSpaceOf } from "./placement.js";

/** With those that subdivision adds, their records fit the 128 MiB that every device can bind. */
const MAX_VERTICES = 1_200_000;

/** A mesh as it was when it became a soft body, in the pose of its bones and morph targets. */
export interface RestMesh {
  readonly mesh: Mesh;
  /**
   * Its own vertices in its own order, in grid units from the box's low corner, not wrapped on periodic
   * axes. In 2D z is measured from the fluid's plane.
   */
  readonly soup: TriangleSoup;
  /** From the mesh's space to the soup's. */
  readonly toGrid: Affine;
  /** What those two were made from: its vertices in its own space, and the map from that to the world. */
  readonly positions: Float64Array;
  readonly toWorld: Affine;
  /** What it draws, in its own space. */
  readonly data: MeshData;
}

/** @throws `INVALID_MESH` or `MESH_TOO_LARGE` if the mesh cannot be a soft body */
export function readRestMesh(mesh: unknown, box: Box): RestMesh {
  checkKind(mesh);
  checkSize(mesh);
  const { dimensions, unit } = box.grid;
  const frame = new BodyFrame(mesh, { dimensions, unit, planeZ: box.center.z });
  if (!frame.update()) {
    const cure = "Give it and its parents a finite position and rotation, and no scaling of 0.";
    throw meshError("INVALID_MESH", mesh, `its world matrix is collapsed or not finite. ${cure}`);
  }
  const surface = new Surface(mesh);
  const { positions, indices } = readPosed(surface);
  const data = { attributes: readAttributes(surface, positions), ...readParts(mesh) };
  return placeRestMesh({ mesh, soup: { positions, indices }, positions, toWorld: frame.world, data }, box);
}

/** A mesh at rest as it is read in this box, to the last bit. */
export function placeRestMesh(rest: Omit<RestMesh, "toGrid">, box: Box): RestMesh {
  const toGrid = toSpaceOf(gridToWorld(box), rest.toWorld);
  return { ...rest, toGrid, soup: { ...rest.soup, positions: mapPoints(toGrid, rest.positions) } };
}

function checkKind(mesh: unknown): asserts mesh is Mesh {
  if (!(mesh instanceof Node)) {
    const name = (mesh as { name?: unknown } | null | undefined)?.name;
    const named = { name: typeof name === "string" ? name : String(mesh) };
    throw meshError("INVALID_MESH", named, "it is not a Mesh. Pass one that has triangles of its own.");
  }
  const refuse = (problem: string): FluidError => meshError("INVALID_MESH", mesh, problem);
  if (mesh.isDisposed()) throw refuse("it has been disposed. Pass a mesh that is still in the scene.");
  if (mesh instanceof InstancedMesh) {
    throw refuse("it is an instance, which has no vertices of its own to move. Use a clone of its source.");
  }
  if (!(mesh instanceof Mesh) || triangleCount(mesh) === 0) {
    const child = listSurfaces(mesh).at(0);
    const cure = child
      ? `Pass the child that has them, such as "${child.name}".`
      : "Pass a mesh once it has loaded. Lines and point clouds have no surface.";
    throw refuse(`a soft body is one mesh without its children, and this has no triangles. ${cure}`);
  }
  if (mesh.instances.length > 0 || thinInstanceCount(mesh) > 0) {
    throw refuse("it has instances, which would all bend with it. Make each soft body a clone.");
  }
}

function checkSize(mesh: Mesh): void {
  const sizes = [
    { items: "triangles", count: triangleCount(mesh), limit: MAX_TRIANGLES },
    { items: "vertices", count: mesh.getTotalVertices(), limit: MAX_VERTICES },
  ];
  for (const { items, count, limit } of sizes) {
    if (count > limit) {
      const problem = `it has ${count} ${items}, and a soft body's limit is ${limit}. Simplify it.`;
      throw meshError("MESH_TOO_LARGE", mesh, problem);
    }
  }
}
