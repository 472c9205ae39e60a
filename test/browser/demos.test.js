/* global demo */
import {
  canvasPointAsync,
  dragUpAsync,
  framesAsync,
  locateAsync,
  openAsync,
  page,
  pictureAsync,
  pressAsync,
  problems,
  readoutAsync,
  setControlAsync,
  shareChanged,
  shareOfViewAsync,
  simulateAsync,
  textAsync,
  timeout,
} from "../support/browser/demoPage.js";

test(
  "in the tank, bodies sort themselves by density, stir the water and follow the mouse",
  async () => {
    await openAsync("tank.html");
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

    await pressAsync("Drop again");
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

test.each(
  [
    ["ink", "dish dye"],
    ["smoke", "room dye", "A puff every", 0.5],
    ["flag", "wind tracers", "Wind", 12],
    ["parachute", "air tracers"],
    ["capsules", "channel tracers"],
    ["jellyfish", "sea tracers", "Squeeze", 45],
    ["insect", "air vortices", "Angle of attack", 30],
  ].map(([name, view, ...control]) => ({ name, view, control })),
)(
  "the $name demo shows a flow that changes, and the pointer stirs it",
  async ({ name, view, control }) => {
    await openAsync(`${name}.html`);
    const first = await pictureAsync();
    if (control.length > 0) await setControlAsync(...control);
    await page.mouse.move(...(await canvasPointAsync(0.35, 0.6)));
    await framesAsync(2);
    await page.mouse.move(...(await canvasPointAsync(0.65, 0.6)), { steps: 2 });
    await simulateAsync(0.02);
    // The fluid at the spoon's heels goes the way that the pointer went.
    const agreement = await page.evaluate(async () => {
      const { scene, volume } = demo;
      const spoon = scene.getTransformNodeByName("spoon");
      volume.system.autoStep = false;
      const from = spoon.position.clone();
      const dt = 0.02 * volume.system.timeScale;
      await volume.system.stepAsync(dt);
      const [{ velocity }] = await volume.sampleAsync([spoon.position]);
      const own = spoon.position.subtract(from).scale(1 / dt);
      volume.system.autoStep = true;
      return velocity.dot(own) / own.lengthSquared();
    });
    expect(agreement).toBeGreaterThan(0.6);
    await simulateAsync(0.05);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.005);
    expect(await shareOfViewAsync(view)).toBeGreaterThan(0.002);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the valve demo, the flow moves the leaflets, and the slider sets the pulse",
  async () => {
    await openAsync("valve.html");
    const first = await pictureAsync();
    await setControlAsync("Pulse", 5);
    await simulateAsync(0.05);
    expect(Math.abs(await readoutAsync("Pressure across the valve"))).toBeLessThanOrEqual(5);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.005);
    expect(await shareOfViewAsync("duct tracers")).toBeGreaterThan(0.002);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the leaves demo, the leaves drift, and none outruns the fan's jet",
  async () => {
    await openAsync("leaves.html");
    const first = await pictureAsync();
    await setControlAsync("Thrust", 3);
    await simulateAsync(0.07);
    const speeds = await page.evaluate(() =>
      demo.scene.meshes.flatMap(({ physicsBody }) => physicsBody?.getLinearVelocity().length() ?? []),
    );
    expect(Math.max(...speeds)).toBeGreaterThan(0.3);
    expect(Math.max(...speeds)).toBeLessThan(8);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.002);
    expect(await shareOfViewAsync("air tracers")).toBeGreaterThan(0.002);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the aircraft trails smoke, and its lift follows the arrow keys",
  async () => {
    await openAsync("aircraft.html");
    await simulateAsync(0.1);
    const lift = await readoutAsync("Lift");
    // A lift coefficient of 0.5 is 62 N.
    expect(lift).toBeGreaterThan(40);
    expect(await shareOfViewAsync("air dye")).toBeGreaterThan(0.01);
    for (let press = 0; press < 14; press++) await page.keyboard.press("ArrowDown");
    await simulateAsync(2);
    expect(await readoutAsync("Lift")).toBeLessThan(0.4 * lift);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the servoFin demo, the servo holds the arm, and the fin leaves a wake",
  async () => {
    await openAsync("servoFin.html");
    await setControlAsync("Swing", 20);
    const first = await pictureAsync();
    await simulateAsync(0.1);
    // The arm's middle is 3 cm from the pivot, so within 20° it stays within 1 cm of the axis.
    expect(Math.abs((await locateAsync("arm")).y)).toBeLessThan(0.011);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.005);
    expect(await shareOfViewAsync("flume slice")).toBeGreaterThan(0.01);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the heart demo, a wave crosses the wall, and the pressure rises",
  async () => {
    await openAsync("heart.html");
    await page.evaluate(() => (demo.volume.system.autoStep = false));
    await framesAsync(2);
    const first = await pictureAsync();
    await setControlAsync("Rate", 90);
    await pressAsync("Extra beat");
    // By 0.07 s the wall is tight, and the outlet has yet to open.
    await page.evaluate(async () => {
      const { system } = demo.volume;
      while (system.time < 0.07) await system.stepAsync(0.005);
      // The readouts follow five times a second.
      await new Promise((resolve) => setTimeout(resolve, 400));
    });
    await framesAsync(2);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.01);
    expect(await readoutAsync("Volume")).toBeGreaterThan(110);
    expect(await readoutAsync("Volume")).toBeLessThan(140);
    expect(await readoutAsync("Pressure")).toBeGreaterThan(300);
    expect(problems).toEqual([]);
  },
  timeout,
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

for (const { name, prefix, right, view, length } of [
  { name: "fish", prefix: "fish", right: "z", view: "sea tracers", length: 0.3 },
  { name: "eelRobot", prefix: "link", right: "y", view: "pool slice", length: 1 },
]) {
  test(
    `in the ${name} demo, the swimmer advances, leaves a wake and turns right when steered right`,
    async () => {
      await openAsync(`${name}.html`);
      const start = await poseAsync(prefix, right);
      await simulateAsync(1.5);
      const straight = await poseAsync(prefix, right);
      expect(start.x - straight.x).toBeGreaterThan(0.1 * length);
      expect(await readoutAsync("Speed")).toBeGreaterThan(0.1 * length);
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

test(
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
  "the explainer draws with WebGL, changes its views as its story scrolls, and lifts as the wind tunnel did",
  async () => {
    await openAsync("explainer.html");
    expect(await page.evaluate(() => demo.scene.getEngine().isWebGPU)).toBe(false);
    const shownAsync = async (step) => {
      await page.$eval(`[data-step=${step}]`, (section) =>
        scrollBy(0, section.getBoundingClientRect().top - 0.7 * innerHeight),
      );
      await framesAsync(3);
      return page.evaluate(() => demo.volume.views.flatMap(({ type, isVisible }) => (isVisible ? type : [])));
    };
    expect(await shownAsync("smoke")).toEqual(["streaklines"]);
    expect(await shownAsync("arrows")).toEqual(["streaklines", "surface"]);
    expect(await shownAsync("lift")).toEqual(["slice", "streaklines", "forces"]);
    await page.waitForFunction(() => demo.volume.system.time > 0.15);
    // Ladson has 0.645 at 6°.
    expect(Math.abs((await readoutAsync("Lift coefficient")) / 0.645 - 1)).toBeLessThan(0.1);
    expect(await shareOfViewAsync("air forces labels")).toBeGreaterThan(0.005);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the chimney's smoke darkens at sunset",
  async () => {
    await openAsync("chimney.html");
    expect(await shareOfViewAsync("air dye")).toBeGreaterThan(0.005);
    await page.evaluate(() => demo.scene.getMeshByName("snow").setEnabled(false));
    await setControlAsync("Sun", "0");
    await framesAsync(4);
    const reds = (await pictureAsync()).filter((_, at) => at % 4 === 0);
    expect(reds.filter((red) => red > 70).length / reds.length).toBeLessThan(0.001);
    expect(problems).toEqual([]);
  },
  timeout,
);

test.each([
  { name: "boat", view: "sea water", mover: "boat", seconds: 0.2, way: { x: 1 } },
  { name: "damBreak", view: "tank water", mover: "crate 2", seconds: 0.1, way: {} },
  { name: "splash", view: "tank water", mover: "Stone", seconds: 0.15, way: { y: -1 } },
  { name: "bubbles", view: "glass water", seconds: 0.01, way: {} },
])(
  "the $name demo shows water that moves, and keeps it",
  async ({ name, view, mover, seconds, way }) => {
    await openAsync(`${name}.html`);
    const observeAsync = async () => ({
      picture: await pictureAsync(),
      place: mover && (await locateAsync(mover)),
      water: await page.evaluate(() => demo.volume.freeSurface.getVolumeAsync()),
    });
    const first = await observeAsync();
    await simulateAsync(seconds);
    const last = await observeAsync();
    expect(shareChanged(first.picture, last.picture)).toBeGreaterThan(0.001);
    expect(await shareOfViewAsync(view)).toBeGreaterThan(0.03);
    // Waves bring water in and out of the boat's volume.
    expect(Math.abs(last.water / first.water - 1)).toBeLessThan(name === "boat" ? 0.05 : 0.001);
    for (const [axis, sign] of Object.entries(way))
      expect(sign * (last.place[axis] - first.place[axis])).toBeGreaterThan(0);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "in the race, every eel swims, in a lane of its own",
  async () => {
    await openAsync("race.html");
    const names = ["Green", "Yellow", "White", "Violet"];
    const start = await Promise.all(names.map(locateAsync));
    await simulateAsync(1.2);
    for (const [lane, name] of names.entries()) {
      const { x, y } = await locateAsync(name);
      expect(start[lane].x - x).toBeGreaterThan(0.01);
      expect(Math.abs(y - start[lane].y)).toBeLessThan(0.3);
    }
    expect(problems).toEqual([]);
  },
  timeout,
);
