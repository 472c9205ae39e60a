import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { CreateTube } from "@babylonjs/core/Meshes/Builders/tubeBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CreateWing, FluidVolume, Fluids, WingStroke } from "babylon-immersed-fluid";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, paint } from "./shared/studio.js";

const frequency = 0.5;
const lean = 45;
const degree = Math.PI / 180;

/** Veins that fan out from the root of a right wing, which is at (0.25, 0). */
function veins(u: number, v: number): string {
  return Math.cos(30 * Math.atan2(0.4 * (u - 0.25), v ** 1.5)) > 0.9 ? "#7f93ad" : "#dce9f8";
}

/** A bee that faces −x, with its thorax at the origin. Returns the thorax, which holds the other bulky parts. */
function createBee(scene: Scene): Mesh {
  const thorax = CreateSphere("thorax", { diameter: 0.09, segments: 10 }, scene);
  paint(thorax, "#8a5a22");
  function addPart(diameter: number, diameterY: number, x: number, y: number, z = 0): Mesh {
    const part = CreateSphere("part", { diameter, diameterY, segments: 10 }, scene);
    part.position.set(x, y, z);
    thorax.addChild(part);
    return part;
  }
  const abdomen = addPart(0.09, 0.17, 0.075, -0.075);
  abdomen.rotation.z = 45 * degree;
  paintPattern(abdomen, (_, v) => (Math.floor(11 * v) % 2 ? "#ffc233" : "#3a2a1a"));
  paint(addPart(0.055, 0.065, -0.058, 0.02), "#e0a030");
  for (const side of [-1, 1]) {
    paint(addPart(0.028, 0.044, -0.066, 0.026, 0.02 * side), "#241a14");
    function addLimb(...points: [number, number, number][]): void {
      const path = points.map(([x, y, z]) => new Vector3(x, y, side * z));
      paint(CreateTube("limb", { path, radius: 0.003, tessellation: 6 }, scene), "#8a6a40");
    }
    addLimb([-0.075, 0.04, 0.006], [-0.09, 0.075, 0.015], [-0.13, 0.07, 0.03]);
    for (const x of [-0.03, -0.005, 0.02]) {
      addLimb([x / 2, -0.03, 0.015], [x - 0.02, -0.065 - x, 0.045], [x, -0.11 - 2 * x, 0.035]);
    }
  }
  return thorax;
}

runDemo(
  "A giant bee in oil flies as a small one does in air. A vortex clings to each wing's leading edge, and lifts it. The pointer stirs the oil.",
  async (scene, isSoftware) => {
    addStudio(scene, new Vector3(0.45, 0.25, 0.45), { turn: -1.1, tilt: 0.5 });
    const oil = await FluidVolume.CreateAsync(
      "oil",
      {
        size: new Vector3(0.72, 0.48, 0.72),
        center: new Vector3(0, -0.08, 0),
        resolution: isSoftware ? 36 : 96,
        fluid: Fluids.OliveOil,
      },
      scene,
    );
    oil.addBody(createBee(scene));
    oil.addView({ type: "vortices", threshold: 80 });

    const wings = (["left", "right"] as const).map((side) => {
      const wing = CreateWing(`${side} wing`, { length: 0.26, chord: 0.1, side, tessellation: 24 }, scene);
      wing.position.set(0, 0.025, side === "left" ? -0.035 : 0.035);
      paintPattern(wing, (u, v) => veins(u, side === "left" ? 1 - v : v));
      const stroke = new WingStroke({
        frequency,
        rampTime: 0.8,
        strokeAmplitude: 65 * degree,
        pitchAmplitude: lean * degree,
        side,
      });
      oil.system.onBeforeStepObservable.add(({ time }) => stroke.apply(wing, time));
      return { stroke, forces: oil.addBody(wing).recordForces({ capacity: 1000 }) };
    });

    addSlider("Angle of attack", { min: 10, max: 90, step: 5, value: 90 - lean, unit: "°" }, (value) => {
      for (const { stroke } of wings) stroke.pitchAmplitude = (90 - value) * degree;
    });
    const showLift = addReadout("Lift over a beat");
    scene.onAfterRenderObservable.add(() => {
      const from = oil.system.time - 1 / frequency;
      const [left, right] = wings.map(
        ({ forces }) => forces.getSeries(({ force }) => force.y).window(from).mean,
      );
      showLift(`${(left + right || 0).toFixed(1)} N`);
    });
    addSpoon(oil, { radius: 0.05, topSpeed: 0.8 });
    return oil;
  },
  { headStart: 1.8 },
);
