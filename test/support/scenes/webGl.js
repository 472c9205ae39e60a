import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { computeEngineOf } from "../../../dist/plugin/engine/computeEngine.js";

/** Runs an action with a context like a case's own, on a new WebGL engine. Any error of WebGL or of the kernels' device fails the case. */
export async function withWebGlAsync({ engine: like, havok }, action, engineOptions = {}) {
  const { width, height } = like.getRenderingCanvas();
  const canvas = document.body.appendChild(
    Object.assign(document.createElement("canvas"), { width, height }),
  );
  const engine = new Engine(canvas, false, engineOptions);
  const report = ({ error }) => Logger.Error(`WebGPU error beside WebGL: ${error.message}`);
  const noteVolume = () => computeEngineOf(engine)._device.addEventListener("uncapturederror", report);
  try {
    const result = await action({
      engine,
      havok,
      createScene: () => Object.assign(new Scene(engine), { metadata: { noteVolume } }),
    });
    const error = engine.getError();
    if (error !== 0) Logger.Error(`WebGL error ${error}`);
    return result;
  } finally {
    engine.dispose();
    canvas.remove();
  }
}

/** What an action gives on WebGPU, and then on WebGL. */
export const onBothEnginesAsync = async (context, action) => [
  await action(context),
  await withWebGlAsync(context, action),
];
