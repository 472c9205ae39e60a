import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { createSparks } from "./shared/sparks.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, METAL, paint } from "./shared/studio.js";

const size = new Vector3(2.4, 1.4, 1.4);
const mouth = new Vector3(-0.85, 0, 0);
const radius = 0.36;

runDemo(
  "Each puff rolls up into a ring that carries its own smoke. Wave the pointer through one.",
  async (scene) => {
    addStudio(scene, new Vector3(2.4, 1.25, 0.9), { turn: 0.85, tilt: 0.15 });
    const nozzle = CreateTorus("nozzle", { diameter: 2 * radius, thickness: 0.03, tessellation: 40 }, scene);
    nozzle.position = mouth;
    nozzle.rotation.z = Math.PI / 2;
    paint(nozzle, "#e9b451", METAL);

    const room = await FluidVolume.CreateAsync(
      "room",
      {
        size,
        resolution: byDevice(36, 128),
        fluid: { density: 1.2, kinematicViscosity: byDevice(1.5e-3, 3e-4) },
        flow: new Vector3(0.25, 0, 0),
      },
      scene,
    );
    const fan = room.addFan({ position: mouth, radius, direction: Vector3.Right(), thrust: 3.6 });
    // Hidden copies of the nozzle give off the smoke, each in its turn.
    const emitter = ["#7fd8ff", "#ff8ad8", "#ffd27a"].map((color) => ({
      source: Object.assign(nozzle.clone("source"), { isVisible: false }),
      color: Color3.FromHexString(color),
    }));
    let period = 1.25;
    room.system.onBeforeStepObservable.add(({ time }) => {
      const puff = Math.floor(time / period);
      fan.isEnabled = time - puff * period < 0.1;
      emitter.forEach(({ source }, index) => source.setEnabled(fan.isEnabled && puff % 3 === index));
    });
    room.addView({ type: "dye", emitter, fadeTime: 5, opacity: 2, detail: byDevice(1.25, 1.5) });
    room.carryParticles(createSparks(scene, mouth, radius));

    addSpoon(room, { radius: 0.14, topSpeed: 3 });
    addSlider(
      "A puff every",
      { min: 0.5, max: 2, step: 0.25, value: period, unit: "s" },
      (value) => (period = value),
    );
    return room;
  },
  { headStart: 3.2, softwarePixels: 45_000 },
);
