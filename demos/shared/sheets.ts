// Shapes and paint for thin surfaces.
import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGroundVertexData } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { paint, TWO_SIDED } from "./studio.js";

const TEXELS = 256;

/** A surface of `columns` by `rows` squares, whose point (u, v) of the unit square lies at `place(u, v)`. */
export function createSheet(
  name: string,
  [columns, rows]: [number, number],
  place: (u: number, v: number) => Vector3,
  scene: Scene,
): Mesh {
  const data = CreateGroundVertexData({ subdivisionsX: columns, subdivisionsY: rows });
  const uvs = data.uvs ?? [];
  data.positions = Array.from({ length: uvs.length / 2 }, (_, vertex) =>
    place(uvs[2 * vertex], uvs[2 * vertex + 1]).asArray(),
  ).flat();
  VertexData.ComputeNormals(data.positions, data.indices, data.normals);
  const mesh = new Mesh(name, scene);
  data.applyToMesh(mesh);
  return mesh;
}

/** Paints both sides of a mesh, in a CSS hex colour for each pair of texture coordinates. */
export function paintPattern(
  mesh: Mesh,
  colorAt: (u: number, v: number) => string,
  finish: Partial<PBRMaterial> = {},
): PBRMaterial {
  const texels = new Float32Array(4 * TEXELS ** 2);
  for (let texel = 0; texel < TEXELS ** 2; texel++) {
    const color = colorAt(((texel % TEXELS) + 0.5) / TEXELS, (Math.floor(texel / TEXELS) + 0.5) / TEXELS);
    Color4.FromHexString(color)
      .scale(255)
      .toArray(texels, 4 * texel);
  }
  const albedoTexture = RawTexture.CreateRGBATexture(new Uint8Array(texels), TEXELS, TEXELS, mesh.getScene());
  return paint(mesh, "#ffffff", { ...TWO_SIDED, roughness: 0.45, albedoTexture, ...finish });
}

/** The face of a wooden crate: planks within a frame, and a brace. */
export function planks(u: number, v: number): string {
  const [edge, brace] = [Math.min(u, v, 1 - u, 1 - v), Math.abs(u - v)];
  const gap = Math.min(edge - 0.13, brace - 0.09);
  return gap < 0 ? "#e2ac66" : gap < 0.015 || (5 * v) % 1 < 0.06 ? "#5c3a1c" : "#bd8245";
}
