import {
  BufferTarget,
  CanvasSource,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  Quality,
  WebMOutputFormat,
  type VideoCodec,
} from "mediabunny";
import { FluidError } from "../../src/fluidError.js";
import { OWNER, type VideoSettings } from "./videoOptions.js";

/** For each format, from the codec that most players know. */
const CODECS: Record<VideoSettings["format"], VideoCodec[]> = {
  mp4: ["avc", "vp9", "av1"],
  webm: ["vp9", "vp8", "av1"],
};
const BITS_A_PIXEL = 0.15;
/** In s. */
const KEY_FRAME_INTERVAL = 5;

/** A file that grows by one picture of a canvas at a time. */
export interface VideoFile {
  addFrameAsync(): Promise<void>;
  finishAsync(): Promise<Blob>;
  cancelAsync(): Promise<void>;
}

export async function openVideoFileAsync(
  canvas: OffscreenCanvas,
  settings: VideoSettings,
): Promise<VideoFile> {
  const { width, height } = canvas;
  const { format, frameRate } = settings;
  const bitrate = Math.ceil(settings.bitrate ?? BITS_A_PIXEL * width * height * frameRate);
  const quality = new Quality({ bitrate });
  const codec = await getFirstEncodableVideoCodec(CODECS[format], { width, height, quality });
  if (!codec) {
    throw new FluidError(
      "VIDEO_UNSUPPORTED",
      `${OWNER}: this browser cannot encode ${format} at ${width} × ${height} pixels. Try the other format, or a smaller canvas.`,
    );
  }
  const target = new BufferTarget();
  const output = new Output({
    format: format === "mp4" ? new Mp4OutputFormat() : new WebMOutputFormat(),
    target,
  });
  const source = new CanvasSource(canvas, { codec, quality, keyFrameInterval: KEY_FRAME_INTERVAL });
  output.addVideoTrack(source, { frameRate });
  await output.start();
  let frames = 0;
  return {
    addFrameAsync: () => source.add(frames++ / frameRate, 1 / frameRate),
    async finishAsync() {
      await output.finalize();
      return new Blob(target.buffer ? [target.buffer] : [], { type: `video/${format}` });
    },
    cancelAsync: () => output.cancel(),
  };
}
