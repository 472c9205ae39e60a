import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { FluidError } from "../../src/fluidError.js";
import { invalidOption, invalidValue } from "../options/checks.js";
import { FluidVolume } from "../volume/fluidVolume.js";
import { openVideoFileAsync } from "./videoFile.js";
import { checkVideoOptions, OWNER, type IFluidVideoOptions, type VideoSettings } from "./videoOptions.js";

/** The engines that are being recorded. */
const busy = new WeakSet<AbstractEngine>();

/** Stops the render loops and the system's clock, and makes every frame last this long. Returns the function that undoes that. */
function takeClock({ scene, system }: FluidVolume, milliseconds: number): () => void {
  const engine = scene.getEngine();
  const [loops, autoStep] = [[...engine.activeRenderLoops], system.autoStep];
  const ownDeltaTime = Object.getOwnPropertyDescriptor(engine, "getDeltaTime");
  busy.add(engine);
  engine.stopRenderLoop();
  system.autoStep = false;
  engine.getDeltaTime = () => milliseconds;
  return () => {
    busy.delete(engine);
    Reflect.deleteProperty(engine, "getDeltaTime");
    Object.defineProperties(engine, ownDeltaTime ? { getDeltaTime: ownDeltaTime } : {});
    system.autoStep = autoStep;
    if (!engine.isDisposed) {
      loops.forEach((loop) => engine.runRenderLoop(loop));
    }
  };
}

async function recordAsync(
  volume: FluidVolume,
  canvas: HTMLCanvasElement,
  settings: VideoSettings,
): Promise<Blob> {
  const { scene, system } = volume;
  const { frames, fadingFrames, frameRate, signal } = settings;
  const engine = scene.getEngine();
  // Encoders want even sides.
  const [width, height] = [canvas.width, canvas.height].map((side) => Math.max(2, side - (side % 2)));
  const picture = new OffscreenCanvas(width, height);
  const context = picture.getContext("2d", { alpha: false }) as OffscreenCanvasRenderingContext2D;
  const file = await openVideoFileAsync(picture, settings);
  /** The frames that come before the video's first, and into which its last ones fade. */
  const leading: ImageBitmap[] = [];
  try {
    await Promise.all([scene.whenReadyAsync(), ...volume.views.map((view) => view.whenReadyAsync())]);
    for (let frame = 0; frame < fadingFrames + frames; frame++) {
      signal?.throwIfAborted();
      await system.stepAsync(system.timeScale / frameRate);
      engine.beginFrame();
      scene.render();
      engine.endFrame();
      // The canvas holds its picture only until this task ends.
      context.globalAlpha = 1;
      context.fillRect(0, 0, width, height);
      context.drawImage(canvas, 0, 0, width, height);
      if (frame >= frames) {
        context.globalAlpha = (frame - frames + 1) / (fadingFrames + 1);
        context.drawImage(leading[frame - frames], 0, 0);
      }
      if (frame < fadingFrames) {
        leading.push(picture.transferToImageBitmap());
      } else {
        await file.addFrameAsync();
      }
      settings.onProgress?.((frame + 1) / (fadingFrames + frames));
    }
  } catch (error) {
    await file.cancelAsync();
    throw error;
  } finally {
    leading.forEach((bitmap) => bitmap.close());
  }
  return file.finishAsync();
}

/**
 * Records a volume's scene from its present state, at the size of its canvas. It steps and draws each frame in turn, so the video
 * is smooth however slow the device. The engine's render loops wait meanwhile.
 * @throws a `FluidError` with the code `VIDEO_UNSUPPORTED` where the browser cannot encode it
 */
export async function RecordVideoAsync(volume: FluidVolume, options: IFluidVideoOptions): Promise<Blob> {
  if (!(volume instanceof FluidVolume)) {
    throw invalidValue(OWNER, "the first argument", volume, "a FluidVolume");
  }
  const settings = checkVideoOptions(options);
  const engine = volume.scene.getEngine();
  const canvas = engine.getRenderingCanvas();
  if (!canvas || typeof VideoEncoder === "undefined") {
    throw new FluidError(
      "VIDEO_UNSUPPORTED",
      `${OWNER}: there is no WebCodecs here. Record in a recent browser.`,
    );
  }
  if (busy.has(engine)) {
    throw invalidOption(OWNER, "this engine is being recorded already. Wait for that video.");
  }
  if (volume.system.timeScale === 0) {
    throw invalidOption(OWNER, "system.timeScale is 0, so nothing would move. Set it first.");
  }
  const giveBack = takeClock(volume, 1000 / settings.frameRate);
  return recordAsync(volume, canvas, settings).finally(giveBack);
}
