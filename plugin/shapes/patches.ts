import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Vector } from "../../src/math/vectors.js";
import { checkNumber } from "../options/checks.js";

/** A smooth piece of surface over the unit square. Its outside is towards ∂/∂u × ∂/∂v. */
export interface Patch {
  /** The number of intervals in u and in v. */
  readonly steps: readonly [number, number];
  readonly pointAt: (u: number, v: number) => Vector;
}

/** What every procedural mesh takes. */
export interface IShapeOptions {
  /** The number of intervals along the longest curve, from 8 to 512. Default 64. */
  tessellation?: number;
}

/** Points of a patch closer than this share of the mesh's size are one vertex: seams and poles. */
const WELD_SHARE = 1e-9;

export function checkTessellation(owner: string, value: unknown = 64): number {
  return checkNumber(owner, "tessellation", value, { min: 8, max: 512, integer: true });
}

/** From 0 to 1 as `share` is, with its points crowded at both ends, where outlines curve most. */
export function crowdEnds(share: number): number {
  return (1 - Math.cos(Math.PI * share)) / 2;
}

/**
 * A closed body of elliptical sections along x, with vertices on its x–y and x–z planes.
 * @param sectionAt - x, which grows with `u`, and the half-axes along y and z, which are 0 at both ends
 */
export function spindle(tessellation: number, sectionAt: (u: number) => Vector): Patch {
  return {
    steps: [4 * Math.ceil(tessellation / 8), tessellation],
    pointAt(round, along) {
      const [x, halfHeight, halfWidth] = sectionAt(along);
      return [x, halfHeight * Math.cos(2 * Math.PI * round), halfWidth * Math.sin(2 * Math.PI * round)];
    },
  };
}

function addPatch({ steps, pointAt }: Patch, size: number, positions: number[], indices: number[]): void {
  const vertices = new Map<string, number>();
  function vertexAt(i: number, j: number): number {
    const point = pointAt(i / steps[0], j / steps[1]);
    const key = point.map((value) => Math.round(value / (WELD_SHARE * size))).join();
    const vertex = vertices.get(key) ?? positions.push(...point) / 3 - 1;
    vertices.set(key, vertex);
    return vertex;
  }
  function addTriangle(a: number, b: number, c: number): void {
    // Babylon's builders wind this way in scenes of either hand.
    if (a !== b && b !== c && c !== a) indices.push(a, c, b);
  }
  for (let i = 0; i < steps[0]; i++) {
    for (let j = 0; j < steps[1]; j++) {
      const [a, b, c, d] = [vertexAt(i, j), vertexAt(i + 1, j), vertexAt(i + 1, j + 1), vertexAt(i, j + 1)];
      // The diagonals turn halfway, so that a patch that is its own mirror image has triangles that are too.
      if (2 * i < steps[0]) {
        addTriangle(a, b, c);
        addTriangle(a, c, d);
      } else {
        addTriangle(a, b, d);
        addTriangle(b, c, d);
      }
    }
  }
}

/** Each vertex's share of the way across the mesh along one axis. */
function sharesAlong(positions: readonly number[], axis: number): number[] {
  const values = positions.filter((_, at) => at % 3 === axis);
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  return values.map((value) => (value - least) / (most - least));
}

/**
 * An updatable mesh, shaded smoothly within each patch. Its texture is projected flat, with u along x.
 * @param size - the order of the mesh's extent
 * @param vAxis - the axis of the texture's v: 1 for y, 2 for z
 */
export function createPatchMesh(
  name: string,
  patches: readonly Patch[],
  { size, vAxis }: { size: number; vAxis: 1 | 2 },
  scene?: Scene,
): Mesh {
  const positions: number[] = [];
  const indices: number[] = [];
  const normals: number[] = [];
  for (const patch of patches) addPatch(patch, size, positions, indices);
  VertexData.ComputeNormals(positions, indices, normals);
  const vs = sharesAlong(positions, vAxis);
  const uvs = sharesAlong(positions, 0).flatMap((u, vertex) => [u, vs[vertex]]);
  const mesh = new Mesh(name, scene);
  Object.assign(new VertexData(), { positions, indices, normals, uvs }).applyToMesh(mesh, true);
  return mesh;
}
