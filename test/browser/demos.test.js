/* global demo */
import { bundleAsync } from "../support/browser/bundle.js";
import { launchChromeAsync } from "../support/browser/launch.js";
import { serveAsync } from "../support/browser/serve.js";
import { isWanted } from "../support/slowTests.js";

const timeout = 180_000;
let bundle, server, browser, page, problems;

beforeAll(async () => {
  bundle = await bundleAsync();
  server = await serveAsync(bundle.folder);
  ({ browser } = await launchChromeAsync());
}, timeout);

afterAll(async () => {
  await browser?.close();
  await server?.closeAsync();
  await bundle?.removeAsync();
}, timeout);

beforeEach(async () => {
  problems = [];
  page = await browser.newPage();
  page.setDefaultTimeout(timeout - 20_000);
  // Without a GPU, pixels cost as much as the fluid does.
  await page.setViewport({ width: 480, height: 580, deviceScaleFactor: 0.5 });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (["error", "warn"].includes(message.type())) problems.push(message.text());
  });
  await page.setRequestInterception(true);
  page.on("request", (request) => {
    if (request.url().startsWith(server.url) || /^(data|blob):/.test(request.url()))
      return request.continue();
    problems.push(`Outside request: ${request.url()}`);
    return request.abort();
  });
});

afterEach(() => page.close());

const textAsync = (selector) => page.$eval(selector, (element) => element.textContent);

async function openAsync(file) {
  await page.goto(server.url + file);
  await page.waitForFunction(() => globalThis.demo || /stopped|WebGPU/.test(document.body.innerText));
  expect(await textAsync("#message")).toBe("");
}

/** Waits while the demo simulates this many more seconds. */
async function simulateAsync(seconds) {
  const end = seconds + (await page.evaluate(() => demo.volume.system.time));
  const isOver = (time) => demo.volume.system.time >= time || document.querySelector("#message").textContent;
  await page.waitForFunction(isOver, { polling: 50 }, end);
  expect(await textAsync("#message")).toBe("");
}

/** The canvas as the user sees it, in RGBA bytes. */
async function pictureAsync() {
  const png = await (await page.$("canvas")).screenshot({ encoding: "base64" });
  return page.evaluate(async (data) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]));
    const context = new OffscreenCanvas(240, 160).getContext("2d", { willReadFrequently: true });
    context.drawImage(image, 0, 0, 240, 160);
    return [...context.getImageData(0, 0, 240, 160).data];
  }, png);
}

const shareChanged = (a, b) => a.filter((byte, index) => Math.abs(byte - b[index]) > 16).length / a.length;

/** The share of the picture that a view makes. The clock stops meanwhile. */
async function shareOfViewAsync(name) {
  const showAsync = (isShown) =>
    page.evaluate(
      async (name, isShown) => {
        demo.volume.system.autoStep = false;
        demo.scene.getMeshByName(name).setEnabled(isShown);
        for (let frame = 0; frame < 6; frame++) await new Promise(requestAnimationFrame);
      },
      name,
      isShown,
    );
  await showAsync(false);
  const without = await pictureAsync();
  await showAsync(true);
  const share = shareChanged(without, await pictureAsync());
  await page.evaluate(() => (demo.volume.system.autoStep = true));
  return share;
}

/** A mesh's world position, and its `pixel` on the page. */
function locateAsync(name) {
  return page.evaluate((name) => {
    const { position } = demo.scene.getMeshByName(name);
    const clip = position.constructor.TransformCoordinates(position, demo.scene.getTransformMatrix());
    const { left, top, width, height } = document.querySelector("canvas").getBoundingClientRect();
    const pixel = [left + (width * (1 + clip.x)) / 2, top + (height * (1 - clip.y)) / 2];
    return { x: position.x, y: position.y, pixel };
  }, name);
}

/** Drags a mesh up the page, and returns how far it rose, in m. */
async function dragUpAsync(name, pixels, seconds) {
  const { y, pixel } = await locateAsync(name);
  await page.mouse.move(...pixel);
  await page.mouse.down();
  await page.mouse.move(pixel[0], pixel[1] - pixels, { steps: 3 });
  await simulateAsync(seconds);
  const rise = (await locateAsync(name)).y - y;
  await page.mouse.up();
  return rise;
}

test(
  "in the tank, bodies sort themselves by density, stir the water and follow the mouse",
  async () => {
    await openAsync("index.html");
    const names = ["Pine", "Ice", "Water", "Rubber", "Brick"];
    const heightsAsync = () => Promise.all(names.map(async (name) => (await locateAsync(name)).y));
    const start = await heightsAsync();
    const first = await pictureAsync();
    await simulateAsync(0.6);
    const rises = (await heightsAsync()).map((y, index) => y - start[index]);
    expect(rises).toEqual(rises.toSorted((a, b) => b - a));
    expect(rises[0]).toBeGreaterThan(0.3);
    expect(Math.abs(rises[2])).toBeLessThan(0.15);
    expect(rises[4]).toBeLessThan(-0.25);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.02);
    expect(await shareOfViewAsync("tank tracers")).toBeGreaterThan(0.02);

    expect(await dragUpAsync("Water", 60, 0.3)).toBeGreaterThan(0.25);

    await page.click("button");
    await simulateAsync(0.02);
    expect((await locateAsync("Brick")).y).toBeGreaterThan(0.7);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(480);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the wind tunnel, the post leaves a wake, feels more drag in more wind and follows the mouse",
  async () => {
    await openAsync("windTunnel.html");
    const dragAsync = async () => parseFloat(await textAsync("label:nth-of-type(2) output"));
    const first = await pictureAsync();
    await simulateAsync(1);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.01);
    expect(await shareOfViewAsync("tunnel slice")).toBeGreaterThan(0.01);
    const gentle = await dragAsync();
    // Half of density, speed squared and frontal area is 0.4 N.
    expect(gentle).toBeGreaterThan(0.1);
    expect(gentle).toBeLessThan(1);

    await page.focus("input");
    await page.keyboard.press("End");
    await simulateAsync(0.5);
    expect(await dragAsync()).toBeGreaterThan(2 * gentle);

    expect(await dragUpAsync("post", 40, 0.4)).toBeGreaterThan(0.3);
    expect(problems).toEqual([]);

    await page.evaluate(() =>
      demo.volume.system.onErrorObservable.notifyObservers(new Error("<b>Cause</b>")),
    );
    expect(await textAsync("#message")).toBe("The demo stopped.\n<b>Cause</b>");
  },
  timeout,
);

test.each(["flag", "parachute", "valve", "capsules", "jellyfish", "insect"].filter(isWanted))(
  "the %s demo moves, with no error and no outside request",
  async (name) => {
    await openAsync(`${name}.html`);
    const first = await pictureAsync();
    await simulateAsync(0.05);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.01);
    expect(problems).toEqual([]);
  },
  timeout,
);

const testIfWanted = (name) => (isWanted(name) ? test : test.skip);

/** The number that follows a label. */
const readoutAsync = (label) =>
  page.$$eval(
    "label",
    (all, label) => parseFloat(all.find(({ firstChild }) => firstChild.data === label).lastChild.value),
    label,
  );

/** Where a swimmer's centre is, and its heading: the angle from −x of its line from tail to nose, towards `right`. */
function poseAsync(prefix, right) {
  return page.evaluate(
    (prefix, right) => {
      const meshes = demo.scene.meshes.filter(({ name }) => name.startsWith(prefix));
      const Vector = meshes[0].position.constructor;
      const points = meshes.flatMap((mesh) => {
        const [positions, uvs] = ["position", "uv"].map((kind) => mesh.getVerticesData(kind));
        return Array.from({ length: mesh.getTotalVertices() }, (_, vertex) => ({
          at: Vector.TransformCoordinates(Vector.FromArray(positions, 3 * vertex), mesh.getWorldMatrix()),
          // A chain's links are in order from the nose, and a fish's u runs from it.
          isFront: meshes.length > 1 ? meshes.indexOf(mesh) < meshes.length / 2 : uvs[2 * vertex] < 0.5,
        }));
      });
      const [front, back] = [true, false].map((half) => {
        const some = points.filter(({ isFront }) => isFront === half);
        return some.reduce((sum, { at }) => sum.add(at), Vector.Zero()).scale(1 / some.length);
      });
      const line = front.subtract(back);
      return { x: (front.x + back.x) / 2, heading: Math.atan2(line[right], -line.x) };
    },
    prefix,
    right,
  );
}

for (const { name, prefix, right, view } of [
  { name: "fish", prefix: "fish", right: "z", view: "sea tracers" },
  { name: "eelRobot", prefix: "link", right: "y", view: "pool slice" },
]) {
  testIfWanted(name)(
    `in the ${name} demo, the swimmer advances, leaves a wake and turns right when steered right`,
    async () => {
      await openAsync(`${name}.html`);
      const start = await poseAsync(prefix, right);
      await simulateAsync(1.5);
      const straight = await poseAsync(prefix, right);
      expect(start.x - straight.x).toBeGreaterThan(0.1);
      expect(await readoutAsync("Speed")).toBeGreaterThan(0.1);
      expect(await readoutAsync("Efficiency")).toBeGreaterThan(0);
      expect(await shareOfViewAsync(view)).toBeGreaterThan(0.005);

      for (let press = 0; press < 3; press++) await page.keyboard.press("ArrowRight");
      // A whole number of beats, over which an unsteered swimmer keeps its heading.
      await simulateAsync(2);
      const turn = (await poseAsync(prefix, right)).heading - straight.heading;
      expect(turn).toBeGreaterThan(0.3);
      expect(problems).toEqual([]);
    },
    timeout,
  );
}

testIfWanted("gaitTuner")(
  "the gait tuner starts each trial afresh, and keeps the faster gait",
  async () => {
    await openAsync("gaitTuner.html");
    const speeds = [];
    for (const trial of [2, 3]) {
      const hasBegun = (trial) => parseInt(document.querySelector("output").value) >= trial;
      await page.waitForFunction(hasBegun, { polling: 50 }, trial);
      speeds.push(await readoutAsync("Last"));
    }
    expect(await page.evaluate(() => demo.volume.system.time)).toBeLessThan(3.01);
    expect(Math.min(...speeds)).toBeGreaterThan(0);
    expect(speeds[0]).not.toBe(speeds[1]);
    expect(await readoutAsync("Best")).toBe(Math.max(...speeds));
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "without WebGPU, the page says what to do",
  async () => {
    await page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
    await page.goto(server.url);
    expect(await textAsync("#message")).toMatch(/needs WebGPU.*Chrome/s);
    expect(problems).toEqual([]);
  },
  timeout,
);
