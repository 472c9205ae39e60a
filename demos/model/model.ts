import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CreateFoil, ReadAerofoil } from "babylon-immersed-fluid";
import { messageOf } from "../shared/page.js";
import { paint, TWO_SIDED } from "../shared/studio.js";
import { readObj } from "./obj.js";
import { readStl } from "./stl.js";
import { decodeText } from "./text.js";
import { checkCount, checkLength, fitToUnit, type Triangles } from "./triangles.js";

const MOST_MEGABYTES = 100;
/** An aerofoil becomes a wing whose span is this many chords. */
const ASPECT_RATIO = 2;

function createMesh(triangles: Triangles, scene: Scene): Mesh {
  const data = Object.assign(new VertexData(), fitToUnit(triangles), { normals: [] });
  VertexData.ComputeNormals(data.positions, data.indices, data.normals);
  const mesh = new Mesh("shape", scene);
  data.applyToMesh(mesh);
  return mesh;
}

/** Puts a mesh and its children under an empty one, about its origin and 1 m along their longest side. A refusal disposes them. */
export function holdModel(name: string, shape: Mesh): Mesh {
  const model = new Mesh(name, shape.getScene());
  shape.parent = model;
  try {
    const parts = model.getChildMeshes().filter((part) => part.getTotalVertices() > 0);
    checkCount(parts.reduce((sum, part) => sum + (part.getTotalIndices() || part.getTotalVertices()) / 3, 0));
    parts.forEach((part) => part.skeleton?.prepare(true));
    parts.forEach(
      (part) => part.hasThinInstances || part.refreshBoundingInfo({ applySkeleton: true, applyMorph: true }),
    );
    const { min, max } = model.getHierarchyBoundingVectors();
    const longest = checkLength(Math.max(...max.subtract(min).asArray()));
    shape.scaling.setAll(1 / longest);
    shape.position = min.add(max).scale(-0.5 / longest);
    return model;
  } catch (error) {
    model.dispose(false, true);
    throw error;
  }
}

async function readAsync(file: File, files: readonly File[], scene: Scene): Promise<Mesh> {
  const used = /\.gltf$/i.test(file.name) ? files : [file];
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
    return (await import("./gltf.js")).loadGltfAsync(bytes, used, scene);
  }
  const mesh = /\.dat$/i.test(file.name)
    ? CreateFoil("wing", { aerofoil: ReadAerofoil(decodeText(bytes)), span: ASPECT_RATIO }, scene)
    : createMesh(/\.stl$/i.test(file.name) ? readStl(bytes) : readObj(bytes), scene);
  paint(mesh, "#e9eef6", TWO_SIDED);
  return mesh;
}

/** Reads the first model among some files. An error names the file, the cause and the cure. */
export async function loadModelAsync(files: readonly File[], scene: Scene): Promise<Mesh> {
  const file = files.find(({ name }) => /\.(glb|gltf|stl|obj|dat)$/i.test(name));
  try {
    if (!file) {
      throw new Error("Give a .glb, .gltf, .stl or .obj file, or an aerofoil's .dat.");
    }
    return holdModel(file.name, await readAsync(file, files, scene));
  } catch (error) {
    throw new Error(`"${(file ?? files[0]).name}" could not be opened. ${messageOf(error)}`, {
      cause: error,
    });
  }
}
