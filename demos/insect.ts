import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { CreateTube } from "@babylonjs/core/Meshes/Builders/tubeBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CreateWing, FluidVolume, Fluids, WingStroke } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, paint } from "./shared/studio.js";

const frequency = 150;
/** A beat takes two seconds to watch. */
const timeScale = 1 / (2 * frequency);
const mm = 0.001;
const lean = 45;
const degree = Math.PI / 180;

/** Veins that fan out from the root of a right wing, which is at (0.25, 0). */
function veins(u: number, v: number): string {
  return Math.cos(30 * Math.atan2(0.4 * (u - 0.25), v ** 1.5)) > 0.9 ? "#7f93ad" : "#dce9f8";
}

/** A bee that faces −x, with its thorax at the origin. It is drawn in mm. Returns the thorax, which holds the other bulky parts. */
function createBee(scene: Scene): Mesh {
  const thorax = CreateSphere("thorax", { diameter: 4.5 * mm, segments: 10 }, scene);
  paint(thorax, "#8a5a22");
  function addPart(diameter: number, diameterY: number, x: number, y: number, z = 0): Mesh {
    const part = CreateSphere(
      "part",
      { diameter: diameter * mm, diameterY: diameterY * mm, segments: 10 },
      scene,
    );
    part.position.set(x, y, z).scaleInPlace(mm);
    thorax.addChild(part);
    return part;
  }
  const abdomen = addPart(4.5, 8.5, 3.75, -3.75);
  abdomen.rotation.z = 45 * degree;
  paintPattern(abdomen, (_, v) => (Math.floor(11 * v) % 2 ? "#ffc233" : "#3a2a1a"));
  paint(addPart(2.75, 3.25, -2.9, 1), "#e0a030");
  for (const side of [-1, 1]) {
    paint(addPart(1.4, 2.2, -3.3, 1.3, side), "#241a14");
    function addLimb(...points: [number, number, number][]): void {
      const path = points.map(([x, y, z]) => new Vector3(x, y, side * z).scale(mm));
      paint(CreateTube("limb", { path, radius: 0.15 * mm, tessellation: 6 }, scene), "#8a6a40");
    }
    addLimb([-3.75, 2, 0.3], [-4.5, 3.75, 0.75], [-6.5, 3.5, 1.5]);
    for (const x of [-1.5, -0.25, 1]) {
      addLimb([x / 2, -1.5, 0.75], [x - 1, -3.25 - x, 2.25], [x, -5.5 - 2 * x, 1.75]);
    }
  }
  return thorax;
}

runDemo(
  "A bumblebee in real air, 300 times slower than life. A vortex clings to each wing's leading edge, and lifts it. The pointer stirs the air.",
  async (scene) => {
    addStudio(scene, new Vector3(22, 12, 22).scale(mm), { turn: -1.1, tilt: 0.5 });
    const air = await FluidVolume.CreateAsync(
      "air",
      {
        size: new Vector3(36, 24, 36).scale(mm),
        center: new Vector3(0, -4 * mm, 0),
        resolution: byDevice(36, 96),
        fluid: Fluids.Air,
      },
      scene,
    );
    air.system.timeScale = timeScale;
    air.addBody(createBee(scene));
    air.addView({ type: "vortices", threshold: byDevice(80, 50) / timeScale ** 2, clearance: 1 });

    const wings = (["left", "right"] as const).map((side) => {
      const wing = CreateWing(
        `${side} wing`,
        { length: 13 * mm, chord: 5 * mm, side, tessellation: 24 },
        scene,
      );
      wing.position.set(0, 1.25, side === "left" ? -1.75 : 1.75).scaleInPlace(mm);
      paintPattern(wing, (u, v) => veins(u, side === "left" ? 1 - v : v));
      const stroke = new WingStroke({
        frequency,
        rampTime: 0.4 / frequency,
        strokeAmplitude: 65 * degree,
        pitchAmplitude: lean * degree,
        side,
      });
      air.system.onBeforeStepObservable.add(({ time }) => stroke.apply(wing, time));
      return { stroke, forces: air.addBody(wing).recordForces({ capacity: 1000 }) };
    });

    addSlider("Angle of attack", { min: 10, max: 90, step: 5, value: 90 - lean, unit: "°" }, (value) => {
      for (const { stroke } of wings) stroke.pitchAmplitude = (90 - value) * degree;
    });
    const showLift = addReadout("Lift over a beat");
    scene.onAfterRenderObservable.add(() => {
      const from = air.system.time - 1 / frequency;
      const [left, right] = wings.map(
        ({ forces }) => forces.getSeries(({ force }) => force.y).window(from).mean,
      );
      showLift(`${(1000 * (left + right || 0)).toFixed(1)} mN`);
    });
    addSpoon(air, { radius: 2.5 * mm, topSpeed: 40 * mm });
    return air;
  },
  { headStart: 0.9 / frequency },
);
