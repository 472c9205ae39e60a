import type { Effect } from "@babylonjs/core/Materials/effect.js";
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { FluidError } from "../../../src/fluidError.js";
import { link, type WgslModule } from "../../../src/gpu/module.js";
import { toGlsl } from "../../engine/glsl.js";
import { keepCompiled } from "../../sceneInternals.js";
import type { ViewSource } from "../viewSource.js";

const namesIn = (code: string, pattern: RegExp): string[] => [
  ...new Set([...code.matchAll(pattern)].map((match) => match[1])),
];

const [toWorld, backward, eye] = [new Matrix(), Vector3.Zero(), Vector3.Zero()];

/** A two-sided material for one mesh, in the language of the scene's engine. Its WGSL must be such that `toGlsl` takes it. */
export class PortableMaterial extends ShaderMaterial {
  public constructor(source: ViewSource, mesh: AbstractMesh, vertex: WgslModule, fragment: WgslModule) {
    const { isWebGPU } = source.scene.getEngine();
    const codes = [vertex, fragment].map((module) => link(mesh.name, module));
    const [vertexSource, fragmentSource] = isWebGPU ? codes : codes.map(toGlsl);
    const code = codes.join();
    super(
      mesh.name,
      source.scene,
      { vertexSource, fragmentSource },
      {
        attributes: namesIn(code, /attribute (\w+):/g),
        uniforms: namesIn(code, /uniform (\w+):/g),
        samplers: namesIn(code, /var (\w+): texture/g),
        useClipPlane: true,
        shaderLanguage: isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL,
      },
    );
    this.backFaceCulling = false;
    this.doNotSerialize = true;
    this.onEffectCreatedObservable.add(({ effect }) => keepCompiled(effect));
    if (code.includes("uniform eye:")) {
      this.onBindObservable.add(() => this.bindEye(this.getEffect(), mesh));
    }
    this.onError = (_, message) => {
      const cure = "Update the browser and the graphics driver, and report this if it stays.";
      source.report(
        new FluidError(
          "SHADER_FAILED",
          `The material of "${mesh.name}" did not compile. ${cure}\n${message}`,
        ),
      );
    };
  }

  /** `eye` is the position of the camera or the light that draws, or its direction if its rays are parallel. */
  private bindEye(effect: Effect, { position, scaling }: AbstractMesh): void {
    const scene = this.getScene();
    scene.getViewMatrix().invertToRef(toWorld);
    Vector3.TransformNormalFromFloatsToRef(
      0,
      0,
      scene.useRightHandedSystem ? 1 : -1,
      toWorld,
      backward,
    ).normalize();
    const isParallel = scene.getProjectionMatrix().m[11] === 0;
    const { x, y, z } = isParallel
      ? backward
      : toWorld.getTranslationToRef(eye).subtractInPlace(position).divideInPlace(scaling);
    effect.setFloat4("eye", x, y, z, Number(!isParallel));
    effect.setFloat3("sight", -backward.x, -backward.y, -backward.z);
  }
}
