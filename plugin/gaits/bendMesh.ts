import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { invalidValue } from "../options/checks.js";
import { leastAlong, partAlong, type BodyAxes } from "./bodyAxes.js";
import type { Midline } from "./midline.js";

/** One kind of vertex data: as it rests, and as it is drawn. */
interface Channel {
  readonly rest: Float32Array;
  readonly bent: Float32Array;
}

interface RestShape {
  readonly positions: Channel;
  readonly normals?: Channel;
}

/** Shared by all waves, so that one which takes over a mesh finds its rest shape, not the last bend. */
const restShapes = new WeakMap<Mesh, RestShape>();

function takeChannel(mesh: Mesh, kind: string): Channel | undefined {
  const data = mesh.getVerticesData(kind);
  if (!data) return undefined;
  const rest = Float32Array.from(data);
  if (!mesh.isVertexBufferUpdatable(kind)) mesh.setVerticesData(kind, rest.slice(), true);
  return { rest, bent: rest.slice() };
}

function restShapeOf(owner: string, mesh: Mesh): RestShape {
  const geometry = mesh instanceof Mesh ? mesh.geometry : null;
  // Clones share their vertices until one of them bends.
  if (geometry && geometry.meshes.length > 1) mesh.makeGeometryUnique();
  const known = restShapes.get(mesh);
  if (known && known.positions.rest.length === 3 * mesh.getTotalVertices()) return known;
  const positions = geometry && takeChannel(mesh, VertexBuffer.PositionKind);
  if (!positions) throw invalidValue(owner, "mesh", mesh, "a Mesh with vertices of its own");
  const shape = { positions, normals: takeChannel(mesh, VertexBuffer.NormalKind) };
  restShapes.set(mesh, shape);
  return shape;
}

/** Writes the resting vector at `at`, with its parts along the two axes replaced. */
function write({ rest, bent }: Channel, at: number, axes: BodyAxes, along: number, aside: number): void {
  const { tailward, sideways } = axes;
  const back = along - partAlong(tailward, rest, at);
  const side = aside - partAlong(sideways, rest, at);
  bent[at] = rest[at] + back * tailward.x + side * sideways.x;
  bent[at + 1] = rest[at + 1] + back * tailward.y + side * sideways.y;
  bent[at + 2] = rest[at + 2] + back * tailward.z + side * sideways.z;
}

/** Lays a mesh's rest shape along a midline, from its foremost vertex. */
export function bendMesh(owner: string, mesh: Mesh, midline: Midline, axes: BodyAxes): void {
  const { positions, normals } = restShapeOf(owner, mesh);
  const { tailward, sideways } = axes;
  const nose = leastAlong(tailward, positions.rest);
  for (let at = 0; at < positions.rest.length; at += 3) {
    const { along, offset, angle } = midline.sectionAt(partAlong(tailward, positions.rest, at) - nose);
    const [cos, sin] = midline.isSheared ? [1, 0] : [Math.cos(angle), Math.sin(angle)];
    const width = partAlong(sideways, positions.rest, at);
    write(positions, at, axes, nose + along - width * sin, offset + width * cos);
    if (!normals) continue;
    const side = partAlong(sideways, normals.rest, at);
    const back = partAlong(tailward, normals.rest, at) - (midline.isSheared ? side * Math.tan(angle) : 0);
    write(normals, at, axes, back * cos - side * sin, back * sin + side * cos);
    const size = Math.hypot(normals.bent[at], normals.bent[at + 1], normals.bent[at + 2]) || 1;
    for (let axis = 0; axis < 3; axis++) normals.bent[at + axis] /= size;
  }
  mesh.updateVerticesData(VertexBuffer.PositionKind, positions.bent, true);
  if (normals) mesh.updateVerticesData(VertexBuffer.NormalKind, normals.bent);
}
