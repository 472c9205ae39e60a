/* global demo, recordAsync */
import { framesAsync, openAsync, page, problems, timeout } from "../support/browser/demoPage.js";

/** Runs in the page. Decodes a video, and gives each frame in RGBA bytes, at 32 × 32. */
async function decodeAsync(blob, frameRate) {
  const video = Object.assign(document.createElement("video"), { src: URL.createObjectURL(blob) });
  await new Promise((resolve) => (video.onloadeddata = resolve));
  const context = new OffscreenCanvas(32, 32).getContext("2d", { willReadFrequently: true });
  const frames = [];
  for (let frame = 0.5; frame < video.duration * frameRate; frame++) {
    video.currentTime = frame / frameRate;
    await new Promise((resolve) => (video.onseeked = resolve));
    // A video draws nothing until its frame has reached the compositor.
    context.clearRect(0, 0, 32, 32);
    for (let wait = 0; wait < 100 && context.getImageData(0, 0, 1, 1).data[3] === 0; wait++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      context.drawImage(video, 0, 0, 32, 32);
    }
    frames.push([...context.getImageData(0, 0, 32, 32).data]);
  }
  return { frames, size: [video.videoWidth, video.videoHeight] };
}

async function openWithDecoderAsync(file) {
  await openAsync(file);
  await page.evaluate(`globalThis.decodeAsync = ${decodeAsync}`);
}

test.each([
  ["webgpu", "mp4"],
  ["webgl", "webm"],
])(
  "on %s, a video in %s has one frame for each step, fades into its beginning, and gives the clock back",
  async (engine, format) => {
    await openWithDecoderAsync(`ink.html?engine=${engine}`);
    const seen = await page.evaluate(async (format) => {
      const { scene, volume } = demo;
      const { system } = volume;
      system.timeScale = 0.5;
      // The first call waits for its code, while the render loop goes on.
      await recordAsync({ duration: 0.01 });
      // The background's red counts the frames.
      const [start, deltas] = [system.time, []];
      volume.views[0].isVisible = false;
      const counter = scene.onBeforeRenderObservable.add(() => {
        deltas.push(scene.getEngine().getDeltaTime());
        scene.clearColor.set((20 * deltas.length) / 255, 0, 0, 1);
      });
      const blob = await recordAsync({ duration: 0.8, frameRate: 10, crossFade: 0.3, format });
      counter.remove();
      const elapsed = system.time - start;
      const { frames, size } = await globalThis.decodeAsync(blob, 10);
      const { width, height } = scene.getEngine().getRenderingCanvas();
      return {
        type: blob.type,
        elapsed,
        deltas,
        reds: frames.map(([red]) => red),
        size,
        canvas: [width, height],
      };
    }, format);
    expect(seen.type).toBe(`video/${format}`);
    expect(seen.size).toEqual(seen.canvas.map((side) => side - (side % 2)));
    expect(seen.elapsed).toBeCloseTo(0.5 * 1.1, 6);
    expect(seen.deltas).toEqual(Array(11).fill(100));
    // The first three frames are held back, and the last three have a quarter, a half and three quarters of them.
    const wanted = [80, 100, 120, 140, 160, 140, 120, 100];
    expect(seen.reds.map((red) => 20 * Math.round(red / 20))).toEqual(wanted);

    const time = await page.evaluate(() => demo.volume.system.time);
    await page.waitForFunction((time) => demo.volume.system.time > time, {}, time);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "a recording shows the flow, refuses nonsense, and can be stopped",
  async () => {
    await openWithDecoderAsync("ink.html");
    const { frames, messages } = await page.evaluate(async () => {
      const controller = new AbortController();
      const messageOf = (options) => recordAsync(options).then(String, ({ message }) => message);
      const messages = [
        await messageOf({ duration: 601 }),
        await messageOf({ duration: 1, fps: 30 }),
        await messageOf({ duration: 1, crossFade: 0.6 }),
        ...(await Promise.all([
          messageOf({
            duration: 9,
            signal: controller.signal,
            onProgress: () => controller.abort(new Error("Enough")),
          }),
          messageOf({ duration: 1 }),
        ])),
      ];
      const blob = await recordAsync({ duration: 0.4, frameRate: 5, bitrate: 1e6 });
      return { messages, ...(await globalThis.decodeAsync(blob, 5)) };
    });
    expect(messages).toEqual(
      [/duration.*600/, /"fps"/, /crossFade.*0.5/, /^Enough$/, /being recorded already/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
    expect(frames[0].filter((byte, at) => at % 4 < 3 && byte > 100).length).toBeGreaterThan(50);
    expect(frames[1].filter((byte, at) => Math.abs(byte - frames[0][at]) > 24).length).toBeGreaterThan(50);
    await framesAsync(2);
    expect(await page.evaluate(() => demo.volume.system.autoStep)).toBe(true);
    expect(problems).toEqual([]);
  },
  timeout,
);
