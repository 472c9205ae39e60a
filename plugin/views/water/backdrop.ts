import { Constants } from "@babylonjs/core/Engines/constants.js";
import "@babylonjs/core/Engines/Extensions/engine.renderTarget.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.renderTarget.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { DepthRenderer } from "@babylonjs/core/Rendering/depthRenderer.js";
import "@babylonjs/core/Rendering/depthRendererSceneComponent.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { PortableMaterial } from "../drawing/portableMaterial.js";

const isOpaque = (mesh: AbstractMesh): boolean => !mesh.material?.needAlphaBlendingForMesh(mesh);

/** The scene's opaque meshes as each camera sees them, for the water to refract and reflect: their colours, and their depths in m. */
export class Backdrop {
  public readonly colors: RenderTargetTexture;
  public readonly depths: RenderTargetTexture;
  private readonly renderer: DepthRenderer;

  public constructor(
    private readonly scene: Scene,
    name: string,
  ) {
    const {
      TEXTURETYPE_HALF_FLOAT: type,
      TEXTURE_NEAREST_SAMPLINGMODE,
      TEXTURE_CLAMP_ADDRESSMODE,
    } = Constants;
    this.colors = new RenderTargetTexture(`${name} backdrop`, this.size, scene, {
      type,
      generateMipMaps: false,
    });
    this.colors.wrapU = this.colors.wrapV = TEXTURE_CLAMP_ADDRESSMODE;
    this.renderer = new DepthRenderer(
      scene,
      type,
      null,
      false,
      TEXTURE_NEAREST_SAMPLINGMODE,
      true,
      `${name} depths`,
    );
    this.depths = this.renderer.getDepthMap();
    // A view places its vertices in its own shader, so the depth renderer could not draw it.
    const filters = [
      isOpaque,
      (mesh: AbstractMesh) => isOpaque(mesh) && !(mesh.material instanceof PortableMaterial),
    ];
    this.targets.forEach((target, index) => {
      target.renderList = null;
      target.renderParticles = target.renderSprites = false;
      target.getCustomRenderList = (_, meshes, count) =>
        (meshes ?? []).slice(0, count).filter(filters[index]);
    });
  }

  private get targets(): RenderTargetTexture[] {
    return [this.colors, this.depths];
  }

  /** Those that must be drawn before the water, at the size of the picture. */
  public prepare(): RenderTargetTexture[] {
    const { size } = this;
    for (const target of this.targets) {
      if (target.getRenderWidth() !== size.width || target.getRenderHeight() !== size.height) {
        target.resize(size);
      }
    }
    return this.targets;
  }

  public dispose(): void {
    this.renderer.dispose();
    this.targets.forEach((target) => target.dispose());
  }

  private get size(): { width: number; height: number } {
    const engine = this.scene.getEngine();
    return { width: engine.getRenderWidth(true), height: engine.getRenderHeight(true) };
  }
}
