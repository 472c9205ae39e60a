import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { CreateFish, Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";
import { byDevice, isSlowDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addSlider, bindArrowKeys } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addSeabed } from "./shared/seabed.js";
import { paintPattern } from "./shared/sheets.js";
import { addStudio } from "./shared/studio.js";
import { showSwimming, trackWithCamera } from "./shared/swimming.js";

const length = 0.3;

/** An eye, three white bands with dark edges, and a dark margin to the tail. u runs from the nose, and v upwards. */
function markings(u: number, v: number): string {
  const [x, y] = [u, 0.27 * (v - 0.5)];
  const eye = Math.hypot(x - 0.085, y - 0.015);
  if (eye < 0.022) return eye < 0.014 ? "#10131a" : "#fff3d0";
  const band = Math.min(...[0.22, 0.5, 0.8].map((at) => Math.abs(x + 2 * y * y - at)));
  return band < 0.028 ? "#ffffff" : band < 0.04 || x > 0.985 ? "#1b1a22" : "#ff7a1a";
}

runDemo(
  "A wave runs down a fish of 30 cm, and each beat of its tail leaves a vortex ring in real water. Steer with the arrow keys or the sliders.",
  async (scene) => {
    addStudio(scene, new Vector3(isSlowDevice() ? 1.6 : 2.5, 0.5, 0.7).scale(length), {
      turn: -0.45,
      tilt: 0.32,
    });
    await enableHavokAsync(scene);
    const fish = CreateFish("fish", { length, tessellation: byDevice(40, 64) }, scene);
    paintPattern(fish, markings);
    // The volume follows the tail, which leaves room for the wake at any heading.
    const tail = Object.assign(new TransformNode("tail", scene), { parent: fish });
    tail.position.x = 0.6 * length;

    const sea = await FluidVolume.CreateAsync(
      "sea",
      {
        size: new Vector3(3, 0.75, 3).scale(length),
        center: tail.position,
        follow: tail,
        resolution: byDevice(56, 152),
        fluid: Fluids.Water,
      },
      scene,
    );
    // On as few as 20 cells of its length, the wall model's efficiency is about 1%, which is lost in the ripple.
    const body = sea.addBody(fish, { deforming: true, boundaryLayer: isSlowDevice() ? "noSlip" : "auto" });
    const mass = sea.fluid.density * body.displacedVolume;
    const physics = new PhysicsAggregate(fish, PhysicsShapeType.CONVEX_HULL, { mass }, scene).body;
    // It has no fins to balance with, so an inertia of 0 locks its roll and pitch. The yaw's comes from its shape.
    physics.setMassProperties({ mass, inertia: Vector3.Up(), inertiaOrientation: Quaternion.Identity() });

    // The wave grows toward the tail. On a coarse grid the fin is two cells long, so the whole body takes part.
    const wave = new TravellingWave({
      length,
      frequency: 2,
      wavelength: 0.8 * length,
      amplitude: (share) =>
        length * (isSlowDevice() ? 0.04 + 0.06 * share : 0.02 - 0.08 * share + 0.16 * share ** 2),
    });
    sea.system.onBeforeStepObservable.add(({ time }) => wave.bend(fish, time));

    const tracers = sea.addView({ type: "tracers", count: byDevice(1500, 6000) });
    const vortices = sea.addView({ type: "vortices", threshold: 1.5, clearance: 2, range: [0, 0.12] });
    // A vortex needs three cells across, which a slow device does not have.
    tracers.isVisible = isSlowDevice();
    vortices.isVisible = !isSlowDevice();
    addButton("Tracers", () => (tracers.isVisible = !tracers.isVisible));
    addButton("Vortices", () => (vortices.isVisible = !vortices.isVisible));
    addSeabed(scene, 1.5 * length);
    trackWithCamera(scene, sea, fish);
    bindArrowKeys(
      addSlider("Steer", { min: -6, max: 6, step: 3, value: 0, unit: "/m" }, (value) => (wave.turn = value)),
      addSlider(
        "Tail beat",
        { min: 0.5, max: 3, step: 0.5, value: wave.frequency, unit: "Hz" },
        (value) => (wave.frequency = value),
      ),
    );
    showSwimming(scene, sea.recordSwimming(body, { frequency: wave }));
    return sea;
  },
  { headStart: 1 },
);
