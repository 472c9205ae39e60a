import { checkChoice, checkKeys, checkNumber, invalidValue } from "../options/checks.js";

/** The options of `RecordVideoAsync`. */
export interface IFluidVideoOptions {
  /** The video's length, in s, up to 600. Each second of it shows `system.timeScale` seconds of the flow. */
  duration: number;
  /** Frames a second, from 1 to 120. Default 30. */
  frameRate?: number;
  /** Default `"mp4"`. */
  format?: "mp4" | "webm";
  /** In bits a second. By default 0.15 for each pixel of each frame. */
  bitrate?: number;
  /** The time over which its end fades into its beginning, so that it loops. In s, up to 2 and half the duration. Default 0. */
  crossFade?: number;
  /** Called after each frame, with the share that is done. */
  onProgress?: (share: number) => void;
  /** Stops the recording, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export const OWNER = "RecordVideoAsync";

export interface VideoSettings extends Pick<IFluidVideoOptions, "bitrate" | "onProgress" | "signal"> {
  readonly frameRate: number;
  readonly format: "mp4" | "webm";
  readonly frames: number;
  readonly fadingFrames: number;
}

export function checkVideoOptions(options: IFluidVideoOptions): VideoSettings {
  const keys = ["duration", "frameRate", "format", "bitrate", "crossFade", "onProgress", "signal"] as const;
  const given = checkKeys(OWNER, options, keys);
  const duration = checkNumber(OWNER, "duration, in s,", given.duration, { above: 0, max: 600 });
  const frameRate = checkNumber(OWNER, "frameRate", given.frameRate ?? 30, { min: 1, max: 120 });
  const longestFade = Math.min(2, duration / 2);
  const crossFade = checkNumber(OWNER, "crossFade, in s,", given.crossFade ?? 0, {
    min: 0,
    max: longestFade,
  });
  if (given.onProgress !== undefined && typeof given.onProgress !== "function") {
    throw invalidValue(OWNER, "onProgress", given.onProgress, "a function, (share) => {}");
  }
  if (given.signal !== undefined && !(given.signal instanceof AbortSignal)) {
    throw invalidValue(OWNER, "signal", given.signal, "the signal of an AbortController");
  }
  return {
    frameRate,
    format: checkChoice(OWNER, "format", given.format ?? "mp4", ["mp4", "webm"]),
    frames: Math.max(1, Math.round(duration * frameRate)),
    fadingFrames: Math.floor(crossFade * frameRate),
    bitrate:
      given.bitrate === undefined
        ? undefined
        : checkNumber(OWNER, "bitrate, in bits a second,", given.bitrate, { min: 1e4, max: 1e9 }),
    onProgress: options.onProgress,
    signal: options.signal,
  };
}
