import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { RibbonPoint } from "../../../dist/plugin/views/drawing/ribbons.js";
import { STREAK_POINTS } from "../../../dist/plugin/views/tracers/tracerKernel.js";
import { range, vec } from "./measures.js";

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
      } while (
        !scene.meshes.every(
          (mesh) => mesh.layerMask === 0 || !mesh.isEnabled() || (mesh.isVisible && mesh.isReady(true)),
        )
      );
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

/** The pixel of a picture at an offset from its centre, as a share of its side. */
export const pixelAt = (picture, x, y) =>
  picture[Math.floor((y + 0.5) * PIXELS) * PIXELS + Math.floor((x + 0.5) * PIXELS)];

/** Every point of a view's ribbons, in world space, with its `opacity` and its `level` on the colour map. */
export async function ribbonPointsAsync(mesh) {
  const [buffer, known] = [
    mesh.getVertexBuffer("position").getBuffer(),
    mesh.getVertexBuffer("position").getData(),
  ];
  const bytes =
    known ?? (await mesh.getEngine().readFromStorageBuffer(buffer, 0, buffer.capacity, undefined, true));
  const words = new Float32Array(bytes.buffer);
  const world = mesh.computeWorldMatrix(true);
  return range(mesh.getTotalVertices() / 2).map((index) => {
    const [position, [level], [opacity]] = ["position", "level", "alpha"].map((field) =>
      RibbonPoint.read(words, 2 * index, field),
    );
    return Object.assign(Vector3.TransformCoordinates(Vector3.FromArray(position), world), {
      level,
      opacity,
    });
  });
}

export const streakHeadsAsync = async (mesh) =>
  (await ribbonPointsAsync(mesh)).filter((_, index) => index % STREAK_POINTS === 0);
