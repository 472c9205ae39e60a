import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_mesh_quantization.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import type { IGLTFLoaderData } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { decodeText } from "./text.js";
import { checkCount, type Triangles } from "./triangles.js";

interface Asset {
  extensionsRequired?: string[];
  buffers?: { uri?: string }[];
  meshes?: { primitives: { mode?: number }[] }[];
  nodes?: { mesh?: number; camera?: number }[];
  animations?: unknown;
}

/** A primitive of a lower mode is points or lines, and of a higher one strips or fans. */
const TRIANGLES = 4;

/** Leaves only the shapes to load, and only from the files that were given. Returns the URLs that it makes for them. */
function prepare(asset: Asset, companions: readonly File[]): string[] {
  asset.extensionsRequired = asset.extensionsRequired?.filter((name) => !/material|texture|light/.test(name));
  if (asset.extensionsRequired?.some((name) => /draco|meshopt/.test(name))) {
    throw new Error("Its meshes are compressed. Export it without Draco or meshopt compression.");
  }
  asset.animations = undefined;
  for (const mesh of asset.meshes ?? []) {
    mesh.primitives = mesh.primitives.filter(({ mode = TRIANGLES }) => mode >= TRIANGLES);
    if (mesh.primitives.some(({ mode = TRIANGLES }) => mode > TRIANGLES)) {
      throw new Error("It has triangle strips or fans. Export it as plain triangles.");
    }
  }
  for (const node of asset.nodes ?? []) {
    node.camera = undefined;
    node.mesh = asset.meshes?.[node.mesh ?? -1]?.primitives.length === 0 ? undefined : node.mesh;
  }
  return (asset.buffers ?? []).flatMap((buffer) => {
    if (buffer.uri === undefined || buffer.uri.startsWith("data:")) {
      return [];
    }
    const name = decodeURIComponent(buffer.uri).replace(/^.*[\\/]/, "");
    const file = companions.find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (!file) {
      throw new Error(`It needs the file "${name}". Give both together, or export one .glb file.`);
    }
    return (buffer.uri = URL.createObjectURL(file));
  });
}

function gather(meshes: readonly AbstractMesh[]): Triangles {
  checkCount(meshes.reduce((sum, mesh) => sum + (mesh.getTotalIndices() || mesh.getTotalVertices()) / 3, 0));
  const positions: number[] = [];
  const indices: number[] = [];
  for (const mesh of meshes) {
    const [points, world, first] = [
      mesh.getVerticesData("position") ?? [],
      mesh.computeWorldMatrix(true),
      positions.length / 3,
    ];
    for (let at = 0; at < points.length; at += 3) {
      positions.push(...Vector3.TransformCoordinates(Vector3.FromArray(points, at), world).asArray());
    }
    const corners = mesh.getTotalIndices() > 0 ? mesh.getIndices() : undefined;
    const count = corners?.length ?? points.length / 3;
    for (let at = 0; at + 2 < count; at += 3) {
      for (const step of [0, 1, 2]) {
        const corner = corners?.[at + step] ?? at + step;
        indices.push(3 * corner < points.length ? first + corner : NaN);
      }
    }
  }
  return { positions, indices };
}

/** The meshes of a glTF or glb file in their rest pose. Nothing is fetched: `companions` hold any buffers that it names. */
export async function readGltfAsync(
  bytes: Uint8Array<ArrayBuffer>,
  companions: readonly File[],
  scene: Scene,
): Promise<Triangles> {
  const isBinary = decodeText(bytes.subarray(0, 4)) === "glTF";
  const file = isBinary ? new File([bytes], "model.glb") : new File([decodeText(bytes)], "model.gltf");
  let urls: string[] = [];
  let refusal: Error | undefined;
  function onParsed({ json }: IGLTFLoaderData): void {
    try {
      urls = prepare(json, companions);
    } catch (error) {
      throw (refusal = error as Error);
    }
  }
  const preprocessUrlAsync = (url: string) =>
    Promise.resolve(urls.find((own) => url.endsWith(own)) ?? "data:,");
  try {
    const gltf = { skipMaterials: true, onParsed, preprocessUrlAsync };
    const container = await LoadAssetContainerAsync(file, scene, { pluginOptions: { gltf } }).catch(
      (error: unknown) => {
        const cause = error instanceof Error ? error.message.replace(/^Unable to load from [^ ]* /, "") : "";
        throw (
          refusal ??
          new Error(`It is damaged, or is no glTF 2.0 file (${cause.slice(0, 160)}). Export it again.`)
        );
      },
    );
    try {
      return gather(container.meshes);
    } finally {
      container.dispose();
    }
  } finally {
    urls.forEach((url) => URL.revokeObjectURL(url));
  }
}
