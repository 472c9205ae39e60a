import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/EXT_mesh_gpu_instancing.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/EXT_texture_webp.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_clearcoat.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_pbrSpecularGlossiness.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_specular.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_unlit.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_mesh_quantization.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_transform.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import type { IGLTFLoaderData } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { STUDIO_LIGHTING } from "../shared/studio.js";
import { decodeText } from "./text.js";

interface Asset {
  extensionsRequired?: string[];
  buffers?: { uri?: string }[];
  images?: { uri?: string; mimeType?: string }[];
  textures?: { source?: number }[];
  materials?: object[];
  meshes?: { primitives: { mode?: number }[] }[];
  nodes?: { mesh?: number; camera?: number }[];
  animations?: unknown;
}

/** A primitive of a lower mode is points or lines. */
const TRIANGLES = 4;

/** Takes out of a material each texture that `isMissing`. It is then drawn in its plain colour. */
function dropTextures(material: object, isMissing: (index: number) => boolean): void {
  for (const [key, value] of Object.entries(material) as [string, unknown][]) {
    if (typeof value === "object" && value) {
      if (key.endsWith("Texture") && isMissing((value as { index: number }).index)) {
        Reflect.deleteProperty(material, key);
      } else {
        dropTextures(value, isMissing);
      }
    }
  }
}

/** Leaves only the surfaces to load, and only from the files that were given. `urlOf` makes the address of one of those. */
function prepare(asset: Asset, companions: readonly File[], urlOf: (file: File) => string): void {
  asset.extensionsRequired = asset.extensionsRequired?.filter((name) => !/material|texture|light/.test(name));
  if (asset.extensionsRequired?.some((name) => /draco|meshopt/.test(name))) {
    throw new Error("Its meshes are compressed. Export it without Draco or meshopt compression.");
  }
  asset.animations = undefined;
  for (const mesh of asset.meshes ?? []) {
    mesh.primitives = mesh.primitives.filter(({ mode = TRIANGLES }) => mode >= TRIANGLES);
  }
  for (const node of asset.nodes ?? []) {
    node.camera = undefined;
    node.mesh = asset.meshes?.[node.mesh ?? -1]?.primitives.length === 0 ? undefined : node.mesh;
  }
  /** Points a buffer or an image at its file. Returns that file's name if it was not given. */
  function link(part: { uri?: string }): string | undefined {
    if (part.uri === undefined || part.uri.startsWith("data:")) {
      return undefined;
    }
    const name = decodeURIComponent(part.uri).replace(/^.*[\\/]/, "");
    const file = companions.find((one) => one.name.toLowerCase() === name.toLowerCase());
    part.uri = file && urlOf(file);
    return file ? undefined : name;
  }
  const missing = asset.buffers?.map(link).find(Boolean);
  if (missing) {
    throw new Error(`It needs the file "${missing}". Give both together, or export one .glb file.`);
  }
  // Babylon would fetch a decoder for KTX2.
  const isUsable = (asset.images ?? []).map(
    (image) => !/ktx2?$|^data:image\/ktx/i.test(image.mimeType ?? image.uri ?? "") && !link(image),
  );
  const sourceOf = (texture?: {
    source?: number;
    extensions?: Partial<Record<string, { source: number }>>;
  }) => texture?.extensions?.EXT_texture_webp?.source ?? texture?.source ?? -1;
  asset.materials?.forEach((one) =>
    dropTextures(one, (index) => !isUsable[sourceOf(asset.textures?.[index])]),
  );
}

/**
 * A glTF or glb file in its rest pose, with its materials, under an empty mesh. Nothing is fetched: `companions` hold any
 * buffers and images that it names.
 */
export async function loadGltfAsync(
  bytes: Uint8Array<ArrayBuffer>,
  companions: readonly File[],
  scene: Scene,
): Promise<Mesh> {
  const isBinary = decodeText(bytes.subarray(0, 4)) === "glTF";
  const file = isBinary ? new File([bytes], "model.glb") : new File([decodeText(bytes)], "model.gltf");
  const urls: string[] = [];
  let refusal: Error | undefined;
  function onParsed({ json }: IGLTFLoaderData): void {
    try {
      prepare(json, companions, (one) => urls[urls.push(URL.createObjectURL(one)) - 1]);
    } catch (error) {
      throw (refusal = error as Error);
    }
  }
  const preprocessUrlAsync = (url: string) =>
    Promise.resolve(urls.find((own) => url.endsWith(own)) ?? "data:,");
  const container = await LoadAssetContainerAsync(file, scene, {
    pluginOptions: { gltf: { onParsed, preprocessUrlAsync } },
  })
    .catch((error: unknown) => {
      const cause = error instanceof Error ? error.message.replace(/^Unable to load from [^ ]* /, "") : "";
      throw (
        refusal ??
        new Error(`It is damaged, or is no glTF 2.0 file (${cause.slice(0, 160)}). Export it again.`)
      );
    })
    .finally(() => urls.forEach((url) => URL.revokeObjectURL(url)));
  container.materials.forEach((material) => Object.assign(material, STUDIO_LIGHTING));
  container.addAllToScene();
  const holder = new Mesh("glTF", scene);
  container.rootNodes.forEach((node) => (node.parent = holder));
  holder.onDisposeObservable.add(() => container.dispose());
  return holder;
}
