import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { vec } from "./measures.js";

export const PIXELS = 128;

/** Takes pictures of a square of `side` round `center`, with x to the right and y up. */
export function createStudio(scene, center, side, { rightHanded = false, background = 0 } = {}) {
  const engine = scene.getEngine();
  scene.useRightHandedSystem = rightHanded;
  scene.clearColor = new Color4(background, background, background, 1);
  const camera = new FreeCamera("camera", center.add(vec(0, 0, rightHanded ? 5 : -5)), scene);
  camera.setTarget(center);
  camera.mode = Camera.ORTHOGRAPHIC_CAMERA;
  camera.orthoLeft = camera.orthoBottom = -side / 2;
  camera.orthoRight = camera.orthoTop = side / 2;
  camera.outputRenderTarget = new RenderTargetTexture("picture", PIXELS, scene);

  const render = () => {
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  };
  return {
    scene,
    camera,
    render,
    /** Renders until every mesh that a camera can see is there. */
    async showAsync() {
      do {
        await new Promise((resolve) => setTimeout(resolve, 10));
        render();
      } while (!scene.meshes.every((mesh) => mesh.layerMask === 0 || (mesh.isVisible && mesh.isReady(true))));
    },
    /** The pixels as `Color3`s, row by row from the bottom. */
    async pictureAsync() {
      render();
      const bytes = await camera.outputRenderTarget.readPixels();
      return Array.from({ length: PIXELS ** 2 }, (_, index) =>
        Color3.FromInts(...bytes.subarray(4 * index, 4 * index + 3)),
      );
    },
  };
}
