import { Buffer } from "@babylonjs/core/Buffers/buffer.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Effect } from "@babylonjs/core/Materials/effect.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { SmartArray } from "@babylonjs/core/Misc/smartArray.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { triple, type Grid } from "../../../src/grid/grid.js";
import { setGeometry, stripIndices } from "../drawing/geometry.js";
import { LAYERS, ViewMaterial, type ViewShaders } from "../drawing/viewMaterial.js";
import type { SettingsOf } from "../optionChecks.js";
import type { ViewContext } from "../view.js";
import type { WATER } from "../viewSettings.js";
import { Backdrop } from "./backdrop.js";
import { outlineWgsl, surfaceWgsl } from "./waterWgsl.js";

export type WaterContext = ViewContext<SettingsOf<typeof WATER>>;

const DEEP_WATER = new Color3(0.1, 0.47, 0.66);
/** The default `visibility`, over the box's height. */
const CLARITY = 1;

const FaceVertex = new Struct("FaceVertex", { position: "vec3f", normal: "vec3f" });

const vertex = wgsl()`
attribute position: vec3f;
attribute normal: vec3f;
varying outward: vec3f;

fn placeVertex() {
  vertexOutputs.position = project(vertexInputs.position);
  vertexOutputs.outward = vertexInputs.normal;
}
`;

/** Four corners for each face of the box, or in 2D for its plane. */
function cornersOf({ dimensions, extent }: Grid): Record<"position" | "normal", number[]>[] {
  return (dimensions === 3 ? [0, 1, 2, 3, 4, 5] : [5]).flatMap((face) =>
    [0, 1, 2, 3].map((corner) => {
      const [axis, side] = [face >> 1, face & 1];
      const shares = [dimensions === 3 ? side : 0.5, corner & 1, corner >> 1];
      return {
        position: triple((other) => extent[other] * shares[(other + 3 - axis) % 3]),
        normal: triple((other) => (other === axis ? 2 * side - 1 : 0)),
      };
    }),
  );
}

/** The scene's first directional light is the sun, and its first hemispheric one the sky. A scene with neither has a plain sky. */
function bindLights(effect: Effect, { lights }: Scene): void {
  const find = (name: string): Light | undefined =>
    lights.find((light) => light.getClassName() === name && light.isEnabled());
  const [sun, sky] = [find("DirectionalLight") as DirectionalLight | undefined, find("HemisphericLight")];
  effect.setVector3("sunRay", sun?.direction.normalizeToNew() ?? Vector3.DownReadOnly);
  effect.setColor3("sunLight", sun?.diffuse.scale(sun.intensity) ?? Color3.BlackReadOnly);
  effect.setColor3("skyLight", sky?.diffuse.scale(sky.intensity) ?? Color3.Gray().scale(sun ? 1 : 2));
}

function bindSurface(effect: Effect, { source, settings, meshes: [mesh] }: WaterContext): void {
  const { scene, grid } = source;
  const { m } = mesh.getWorldMatrix().multiply(scene.getViewMatrix());
  const ahead = scene.useRightHandedSystem ? -1 : 1;
  effect.setFloat4("depthPlane", ahead * m[2], ahead * m[6], ahead * m[10], ahead * m[14]);
  effect.setFloat("backdropGamma", scene.imageProcessingConfiguration.applyByPostProcess ? 1 : 2.2);
  effect.setFloat("visibility", (settings().visibility ?? CLARITY * grid.size[1]) / grid.unit);
  bindLights(effect, scene);
}

/** It has the scene draw its backdrop first, for each camera, and finds what is in front of it from that. */
class SurfaceMaterial extends ViewMaterial {
  public readonly backdrop: Backdrop;

  public constructor(context: WaterContext, shaders: Omit<ViewShaders, "fragment">) {
    const { source, meshes } = context;
    super(source, meshes[0], {
      ...shaders,
      fragment: surfaceWgsl(source.grid),
      fogsItself: true,
      isLit: () => true,
    });
    this.backdrop = new Backdrop(source.scene, meshes[0].name);
    this.depthFunction = Constants.ALWAYS;
    this.disableDepthWrite = true;
    this.setTexture("colors", this.backdrop.colors).setTexture("depths", this.backdrop.depths);
    const targets = new SmartArray<RenderTargetTexture>(2);
    this.getRenderTargetTextures = () => {
      targets.reset();
      this.backdrop.prepare().forEach((target) => targets.push(target));
      return targets;
    };
  }

  public override get hasRenderTargetTextures(): boolean {
    return true;
  }
}

/** Returns the function that frees what the mesh's material does not. */
export function dressWaterMesh(context: WaterContext, texture: BaseTexture): () => void {
  const { source, settings, meshes } = context;
  const { grid, scene } = source;
  const shaders = {
    vertex,
    isTransparent: true,
    clipsItself: true,
    layer: LAYERS.water,
    opacity: () => settings().opacity,
    bind(effect: Effect) {
      effect.setColor3("tint", settings().color ?? DEEP_WATER);
      if (grid.dimensions === 3) {
        bindSurface(effect, context);
      }
    },
  };
  const surface = grid.dimensions === 3 ? new SurfaceMaterial(context, shaders) : undefined;
  const material =
    surface ?? new ViewMaterial(source, meshes[0], { ...shaders, fragment: outlineWgsl(grid) });
  meshes[0].material = material.setTexture("water", texture);
  const corners = cornersOf(grid);
  const data = new Buffer(scene.getEngine(), FaceVertex.pack(corners), false, FaceVertex.words);
  setGeometry(
    source,
    meshes[0],
    { data, struct: FaceVertex, count: corners.length },
    stripIndices(corners.length / 4, 1),
  );
  return () => {
    surface?.backdrop.dispose();
    data.dispose();
  };
}
