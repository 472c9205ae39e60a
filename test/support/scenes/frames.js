import "@babylonjs/core/Materials/standardMaterial.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { PrecisionDate } from "@babylonjs/core/Misc/precisionDate.js";
import { vec } from "./measures.js";
import { withPatchAsync } from "./patch.js";

/** A run that needs more frames than this has stalled. */
const MOST_FRAMES = 3000;

/** A render loop on a made-up clock, in which every readback arrives a fixed number of frames late. */
class FrameLoop {
  /** What the engine reports as the last frame's length, in s. */
  frameTime = 0;
  #frame = 0;
  #heldReads = [];
  #scene;
  #latency;

  constructor(scene, latency) {
    this.#scene = scene;
    this.#latency = latency;
  }

  /** Delivers `reading` in time for the frame that is `latency` frames on. */
  hold(reading) {
    return new Promise((resolve) =>
      this.#heldReads.push({ due: this.#frame + this.#latency, reading, resolve }),
    );
  }

  async deliverAsync(frame) {
    while (this.#heldReads[0]?.due <= frame) {
      const { reading, resolve } = this.#heldReads.shift();
      await Promise.allSettled([reading]);
      resolve(reading);
    }
    await new Promise((resolve) => setTimeout(resolve));
  }

  async renderAsync(frameTime) {
    const engine = this.#scene.getEngine();
    this.frameTime = frameTime;
    PrecisionDate.Now += 1000 * frameTime;
    engine.beginFrame();
    this.#scene.render();
    engine.endFrame();
    await this.deliverAsync(++this.#frame);
  }

  /** Renders until the system's clock reaches `time`, and returns what `record()` gave after each frame. */
  async renderUntilAsync(system, time, frameTime, record = () => undefined) {
    const records = [];
    while (system.time < time) {
      if (records.length === MOST_FRAMES) throw new Error(`The render loop stalled at ${system.time} s.`);
      await this.renderAsync(frameTime);
      records.push(record());
    }
    return records;
  }
}

/** Runs `action(loop)`, in which frames are rendered by hand and readbacks are `latency` frames late. */
export async function withFrameLoopAsync(scene, latency, action) {
  // The camera sees no layer, so that a frame costs no drawing.
  if (!scene.activeCamera) new FreeCamera("camera", vec(0, 0, -5), scene).layerMask = 0;
  const loop = new FrameLoop(scene, latency);
  const { mapAsync } = GPUBuffer.prototype;
  function lateMap(...parameters) {
    return loop.hold(mapAsync.apply(this, parameters));
  }
  const frameMilliseconds = () => 1000 * loop.frameTime;
  const withFrameTime = () =>
    withPatchAsync(scene.getEngine(), "getDeltaTime", frameMilliseconds, () => action(loop));
  // Animations take their time from this clock, not from the engine.
  const withClock = () => withPatchAsync(PrecisionDate, "Now", PrecisionDate.Now, withFrameTime);
  try {
    return await withPatchAsync(GPUBuffer.prototype, "mapAsync", lateMap, withClock);
  } finally {
    await loop.deliverAsync(Infinity);
  }
}
