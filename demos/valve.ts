import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateTube } from "@babylonjs/core/Meshes/Builders/tubeBuilder.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { createSheet, paintPattern } from "./shared/sheets.js";
import { addStudio, paint } from "./shared/studio.js";

const size = new Vector3(1.8, 1.2, 1.2);
const radius = 0.5;
const third = (2 * Math.PI) / 3;
/** A leaflet spans this angle to each side of its middle. It is sewn along a U, and then up two posts. */
const halfSpan = 0.98;
/** Along x: the wall across the duct, the bottom and the top of the U, and the tips of the posts. */
const [wall, base, shoulder, tip] = [-0.6, -0.5, -0.1, 0.2];
const period = 1.6;
let pulse = 30_000;
const pressureAt = (time: number) => pulse * Math.cos((2 * Math.PI * time) / period);

const onRing = (x: number, angle: number, distance = radius) =>
  new Vector3(x, distance * Math.cos(angle), distance * Math.sin(angle));
const seam = (across: number) => base + (shoulder - base) * across ** 2;

/** Nearly shut: the free edge, at v = 1, runs from one post to the axis and on to the next. */
function leaflet(turn: number, u: number, v: number): Vector3 {
  const across = 2 * u - 1;
  const start = onRing(seam(across), halfSpan * across);
  const inward = (Math.cos(halfSpan) * Math.hypot(across, 0.25)) / Math.hypot(1, 0.25);
  const end = new Vector3(tip, radius * inward, radius * Math.sin(halfSpan) * across);
  const { y, z } = Vector3.Lerp(start, end, Math.sin((Math.PI * v) / 2));
  return onRing(start.x + (0.6 + 0.4 * v) * v * (tip - start.x), Math.atan2(z, y) + turn, Math.hypot(y, z));
}

/** The sleeve that the leaflets are sewn to. */
function crown(u: number, v: number): Vector3 {
  const across = (((3 * u + 0.5) % 1) - 0.5) * (third / halfSpan);
  return onRing(wall + v * ((Math.abs(across) < 1 ? seam(across) : tip) - wall), 2 * Math.PI * u);
}

/** The wall, from the sleeve out to the sides of the duct. */
function plate(u: number, v: number): Vector3 {
  const { y, z } = onRing(0, 2 * Math.PI * u, 1);
  return onRing(
    wall,
    2 * Math.PI * u,
    radius + v * (size.y / 2 / Math.max(Math.abs(y), Math.abs(z)) - radius),
  );
}

runDemo(
  "Each pulse blows the three leaflets open and sends a jet through. As the flow turns back, they swing shut. Drag to look from behind.",
  async (scene) => {
    addStudio(scene, size, { turn: 1.05, tilt: 0.2 }).direction.set(-0.6, -0.6, 0.5);
    const duct = await FluidVolume.CreateAsync(
      "duct",
      {
        size,
        resolution: byDevice(24, 56),
        fluid: Fluids.Honey,
        boundaries: {
          xMin: { type: "pressure", pressure: pressureAt },
          xMax: { type: "pressure", pressure: 0 },
        },
      },
      scene,
    );
    for (const [mesh, color] of [
      [createSheet("plate", [48, 1], plate, scene), "#24405f"],
      [createSheet("crown", [180, 1], crown, scene), "#dfe8f5"],
    ] as const) {
      paintPattern(mesh, () => color);
      duct.addBody(mesh, { surface: "sheet" });
    }
    const path = Array.from({ length: 181 }, (_, index) => crown(index / 180, 1));
    paint(CreateTube("stent", { path, radius: 0.016, tessellation: 6 }, scene), "#ffffff");

    ["#ff6b5e", "#ff8f7a", "#e8505b"].forEach((color, index) => {
      const mesh = createSheet("leaflet", [12, 7], (u, v) => leaflet(index * third, u, v), scene);
      paintPattern(mesh, (_, v) => (v > 0.93 ? "#ffd9cf" : color));
      duct.addSoftBody(mesh, {
        density: Fluids.Honey.density,
        thickness: 0.025,
        youngModulus: 6e6,
        bendingModulus: 8,
        elementSize: byDevice(0.14, 0.08),
        pinned: ({ y, z }) => Math.hypot(y, z) > radius - 1e-4,
      });
    });
    duct.addView({ type: "tracers", count: 400 });

    addSlider(
      "Pulse",
      { min: 5, max: 45, step: 5, value: pulse / 1000, unit: "kPa" },
      (value) => (pulse = 1000 * value),
    );
    const showPressure = addReadout("Pressure across the valve");
    duct.system.onBeforeStepObservable.add(({ time }) =>
      showPressure(`${(pressureAt(time) / 1000).toFixed(0)} kPa`),
    );
    return duct;
  },
  { headStart: 0.25 },
);
