import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addButton, addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { createSheet, paintPattern } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio } from "./shared/studio.js";

const size = new Vector3(2, 3, 2);
const [radius, rim] = [0.5, 0.4];

/** A dome. v runs from the top to the rim. */
function dome(u: number, v: number): Vector3 {
  const [around, down] = [2 * Math.PI * u, (Math.PI / 2) * v];
  const outward = radius * Math.sin(down);
  return new Vector3(outward * Math.cos(around), rim + radius * Math.cos(down), outward * Math.sin(around));
}

/** Radial canals, four rings near the top, and a bright margin. */
function markings(u: number, v: number): string {
  const angle = 2 * Math.PI * ((u % 0.25) - 0.125);
  const isRing = Math.abs(Math.hypot(v * Math.cos(angle) - 0.24, v * Math.sin(angle)) - 0.12) < 0.025;
  const isCanal = v > 0.42 && Math.abs(((16 * u) % 1) - 0.5) < 0.04;
  return isRing ? "#ff8ad8" : v > 0.95 || isCanal ? "#e9f6ff" : "#6f7fe8";
}

/** One beat a second: a quick squeeze, and a slow release. */
function pulse(time: number): number {
  const phase = time % 1;
  return Math.sin((Math.PI / 2) * Math.min(phase / 0.3, (1 - phase) / 0.7)) ** 2;
}

runDemo(
  "Ring muscles squeeze the bell, and its jet drives it on. Stir the water with the pointer to push it off course.",
  async (scene) => {
    addStudio(scene, size.scale(0.7), { tilt: 0.25 });
    const sea = await FluidVolume.CreateAsync(
      "sea",
      {
        size,
        resolution: byDevice(30, 72),
        fluid: { density: 1000, kinematicViscosity: 6e-3 },
        boundaries: "slip",
      },
      scene,
    );
    const mesh = createSheet("jellyfish", [48, 16], dome, scene);
    paintPattern(mesh, markings, {
      alpha: 0.6,
      roughness: 0.15,
      emissiveColor: new Color3(0.08, 0.08, 0.25),
    });

    let [squeeze, turn] = [0.35, 0];
    const jellyfish = sea.addSoftBody(mesh, {
      density: 1000,
      thickness: 0.04,
      youngModulus: 4e5,
      bendingModulus: 60,
      elementSize: byDevice(0.14, 0.1),
      muscles: [
        {
          direction: (at) => at.cross(Vector3.Up()),
          contraction: ({ x, y }, time) =>
            squeeze * (1 - ((y - rim) / radius) ** 2) * pulse(time + 1 + turn * x),
        },
      ],
    });
    sea.follow = jellyfish;
    sea.addView({ type: "tracers", count: byDevice(700, 4000) });
    const vortices = sea.addView({ type: "vortices" });
    vortices.isVisible = false;
    addButton("Vortices", () => (vortices.isVisible = !vortices.isVisible));

    addSlider(
      "Squeeze",
      { min: 0, max: 45, step: 5, value: 35, unit: "%" },
      (value) => (squeeze = value / 100),
    );
    addSlider(
      "Lead of one side",
      { min: -0.2, max: 0.2, step: 0.05, value: 0, unit: "s" },
      (value) => (turn = value),
    );
    const showDistance = addReadout("Distance");
    const start = jellyfish.centerOfMass;
    const camera = scene.activeCamera as ArcRotateCamera;
    scene.onBeforeRenderObservable.add(() => {
      const travel = jellyfish.centerOfMass.subtract(start);
      Vector3.LerpToRef(camera.target, travel, 0.1, camera.target);
      showDistance(`${travel.length().toFixed(2)} m`);
    });
    addSpoon(sea, { radius: 0.25, topSpeed: 2 });
    return sea;
  },
  { headStart: 1 },
);
