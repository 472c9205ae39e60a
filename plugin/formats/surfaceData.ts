import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";

/** A smooth surface whose front is the side from which `triangles` run anticlockwise on right-handed axes. */
export function surfaceData(points: ArrayLike<number>, triangles: ArrayLike<number>): VertexData {
  const positions = Float32Array.from(points);
  const indices = Uint32Array.from(triangles);
  // Babylon's builders wind the other way, in scenes of either hand.
  for (let at = 0; at < indices.length; at += 3) {
    indices[at + 1] = triangles[at + 2];
    indices[at + 2] = triangles[at + 1];
  }
  const normals = new Float32Array(positions.length);
  VertexData.ComputeNormals(positions, indices, normals);
  return Object.assign(new VertexData(), { positions, indices, normals });
}
