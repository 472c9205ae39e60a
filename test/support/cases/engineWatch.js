import { Logger } from "@babylonjs/core/Misc/logger.js";

/** Reports the engine's uncaptured WebGPU errors and Babylon's logged errors, until the result is called. */
export function watchEngine(engine, report) {
  const devices = [];
  const onUncapturedError = (event) => report(`WebGPU error: ${event.error.message}`);
  const watchDevice = () => {
    devices.push(engine._device);
    engine._device.addEventListener("uncapturederror", onUncapturedError);
  };
  watchDevice();
  const restoration = engine.onContextRestoredObservable.add(watchDevice);
  const logError = Logger.Error;
  Logger.Error = (message) => report(`Babylon error: ${[message].flat().join(" ")}`);

  return () => {
    Logger.Error = logError;
    restoration.remove();
    for (const device of devices) device.removeEventListener("uncapturederror", onUncapturedError);
  };
}

/** Submits what the engine still holds and waits for it, so that every error it causes has been raised. */
export async function drainEngineAsync(engine) {
  if (!engine.isDisposed) {
    engine.flushFramebuffer();
    await engine._device.queue.onSubmittedWorkDone();
  }
  await new Promise((resolve) => setTimeout(resolve));
}
