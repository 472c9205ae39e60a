import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { messageOf } from "../shared/page.js";
import { paint } from "../shared/studio.js";
import { readObj } from "./obj.js";
import { readStl } from "./stl.js";
import { fitToUnit, type Triangles } from "./triangles.js";

const MOST_MEGABYTES = 100;

/** A two-sided mesh about the origin, 1 m along its longest side. */
export function createModel(name: string, triangles: Triangles, scene: Scene): Mesh {
  const data = Object.assign(new VertexData(), fitToUnit(triangles), { normals: [] });
  VertexData.ComputeNormals(data.positions, data.indices, data.normals);
  const mesh = new Mesh(name, scene);
  data.applyToMesh(mesh);
  Object.assign(paint(mesh, "#e9eef6"), { backFaceCulling: false, twoSidedLighting: true });
  return mesh;
}

async function readAsync(file: File, files: readonly File[], scene: Scene): Promise<Triangles> {
  const used = /\.gltf$/i.test(file.name)
    ? files.filter(({ name }) => !/\.(png|jpe?g|webp|ktx2)$/i.test(name))
    : [file];
  const megabytes = used.reduce((sum, { size }) => sum + size / 1e6, 0);
  if (megabytes > MOST_MEGABYTES) {
    throw new Error(
      `It is ${Math.ceil(megabytes)} MB, and the limit is ${MOST_MEGABYTES}. Decimate it, or leave its textures out.`,
    );
  }
  if (file.size === 0) {
    throw new Error("It is empty. Copy or export it again.");
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (/\.gl\w+$/i.test(file.name)) {
    return (await import("./gltf.js")).readGltfAsync(bytes, used, scene);
  }
  return /\.stl$/i.test(file.name) ? readStl(bytes) : readObj(bytes);
}

/** Reads the first model among some files. An error names the file, the cause and the cure. */
export async function loadModelAsync(files: readonly File[], scene: Scene): Promise<Mesh> {
  const file = files.find(({ name }) => /\.(glb|gltf|stl|obj)$/i.test(name));
  try {
    if (!file) {
      throw new Error("Give a .glb, .gltf, .stl or .obj file.");
    }
    return createModel(file.name, await readAsync(file, files, scene), scene);
  } catch (error) {
    throw new Error(`"${(file ?? files[0]).name}" could not be opened. ${messageOf(error)}`, {
      cause: error,
    });
  }
}
