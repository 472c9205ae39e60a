import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { assembleHeartAsync, SIZE } from "./heart/assemble.js";
import { addChart, type Points } from "./shared/chart.js";
import { byDevice } from "./shared/device.js";
import { addButton, addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern } from "./shared/sheets.js";
import { addStudio, paint, TWO_SIDED } from "./shared/studio.js";

runDemo(
  "A pulse at the apex starts a wave, the wall tightens behind it, and the blood alone works the two valves. It runs in slow motion, and is a model, not a medical device.",
  async (scene) => {
    addStudio(scene, new Vector3(0.08, 0.95 * SIZE.y, 0.05), { turn: 0.25, tilt: 0.12 });
    (scene.activeCamera as ArcRotateCamera).target.y = -0.012;
    const heart = await assembleHeartAsync(scene, byDevice(32, 48), byDevice(0.013, 0.008));
    const { volume, tissue, chamber, inlet, outlet } = heart;
    volume.system.timeScale = 0.1;

    for (const glass of [heart.tube, heart.divider]) {
      paint(glass, "#8fb8ff", { ...TWO_SIDED, alpha: 0.12 });
    }
    paintPattern(inlet.leaflet, (_, v) => (v > 0.92 ? "#ffffff" : "#7cc4ff"));
    paintPattern(outlet.leaflet, (_, v) => (v > 0.92 ? "#ffffff" : "#ff8f7a"));
    [heart.mesh, inlet.cap, outlet.cap].forEach((hidden) => (hidden.isVisible = false));
    tissue.addView({ opacity: 0.3, legend: true });
    volume.addView({
      type: "tracers",
      count: byDevice(300, 2000),
      emitter: [-0.025, 0].map((y) => ({ source: new Vector3(0, y, 0), radius: 0.02 })),
    });

    const [pacemaker] = tissue.stimuli;
    addSlider(
      "Rate",
      { min: 40, max: 120, step: 5, value: 60, unit: "a minute" },
      (rate) => (pacemaker.period = 60 / rate),
    );
    addButton("Extra beat", () => pacemaker.fire());
    const [showVolume, showPressure] = ["Volume", "Pressure"].map(addReadout);
    const draw = addChart(
      { x: { label: "time, s" }, y: { label: "Pa" }, right: { label: "ml", range: [0, 170] } },
      [
        { label: "Ventricle", color: "#ffc24a" },
        { label: "Aorta", color: "#ff6b5e" },
        { label: "Volume", color: "#7cc4ff", isRight: true },
      ],
    );
    const aortic = new Map<number, number>();
    volume.system.onAfterStepObservable.add(({ time }) => {
      aortic.set(time, outlet.load.portPressure);
      aortic.forEach((_, when) => when < time - 2 && aortic.delete(when));
    });
    setInterval(() => {
      const recent = chamber.samples.filter(({ time }) => aortic.has(time));
      const trace = (value: (sample: (typeof recent)[number]) => number): Points => [
        recent.map(({ time }) => time),
        recent.map(value),
      ];
      draw([
        trace(({ pressure }) => pressure),
        trace(({ time }) => aortic.get(time) ?? 0),
        trace((sample) => 1e6 * sample.volume),
      ]);
      showVolume(`${(1e6 * (recent.at(-1)?.volume ?? 0)).toFixed(0)} ml`);
      showPressure(`${(recent.at(-1)?.pressure ?? 0).toFixed(0)} Pa`);
    }, 200);
    return volume;
  },
  { headStart: 0.01 },
);
