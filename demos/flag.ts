import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addGround } from "./shared/ground.js";
import { addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { createSheet, paintPattern } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, METAL, paint } from "./shared/studio.js";

const [length, height] = [1.5, 0.95];
const foot = new Vector3(-0.8, -0.8, 0);
const speed = 8;

/** A sun over the waves. */
function emblem(u: number, v: number): string {
  const swell = v + 0.03 * Math.sin(25 * u);
  if (swell < 0.4) {
    return ["#1f6fd0", "#ffffff", "#3aa5e8", "#ffffff"][Math.floor(10 * Math.abs(swell))];
  }
  return Math.hypot(length * (u - 0.36), height * (v - 0.55)) < 0.28 ? "#ffc857" : "#ff5a4d";
}

runDemo(
  "Waves run down the flag and grow, until its free edge whips the air. Stir the air with the pointer, or turn the wind down.",
  async (scene) => {
    const sun = addStudio(scene, new Vector3(2.8, 2.2, 1), { turn: 0.4, tilt: 0.22 });
    sun.direction.set(0, -0.85, 0.5);
    const pole = CreateCylinder("pole", { diameter: 0.045, height: 1.9 }, scene);
    pole.position.set(foot.x, foot.y + 0.95, 0);
    paint(pole, "#dfe8f5", METAL);
    const knob = CreateSphere("knob", { diameter: 0.1, segments: 8 }, scene);
    knob.position.set(foot.x, foot.y + 1.92, 0);
    paint(knob, "#ffc857", METAL);

    // A bend to begin with sets it flapping at once.
    const cloth = (u: number, v: number) => new Vector3(foot.x + length * u, 0.08 + height * v, 0.3 * u * u);
    const flag = createSheet("flag", [30, 20], cloth, scene);
    paintPattern(flag, emblem);
    addGround(sun, { diameter: 2.8, y: foot.y }, [flag, pole, knob]);

    const wind = await FluidVolume.CreateAsync(
      "wind",
      {
        size: new Vector3(2.8, 1.8, 1.5),
        center: new Vector3(0.25, 0.45, 0),
        resolution: byDevice(28, 64),
        flow: new Vector3(speed, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    wind.addSoftBody(flag, {
      density: 500,
      thickness: 0.001,
      youngModulus: 8e5,
      bendingModulus: 3e-3,
      elementSize: byDevice(0.17, 0.08),
      pinned: ({ x }) => x < foot.x + 0.001,
    });
    wind.addView({ type: "tracers", count: 300, color: new Color3(0.8, 0.87, 1) });

    addSlider("Wind", { min: 2, max: 12, step: 1, value: speed, unit: "m/s" }, (value) => {
      wind.flow = new Vector3(value, 0, 0);
    });
    addSpoon(wind, { radius: 0.22, topSpeed: 8 });
    return wind;
  },
  { headStart: 0.6 },
);
