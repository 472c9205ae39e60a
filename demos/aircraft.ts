import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Fluids, FluidVolume } from "babylon-immersed-fluid";
import { createAirframe, WING } from "./aircraft/airframe.js";
import { byDevice } from "./shared/device.js";
import { addReadout, addSlider, bindArrowKeys } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio } from "./shared/studio.js";

const degree = Math.PI / 180;

runDemo(
  "Air spills round the wing's tips, and rolls the smoke into two vortices. This is real air at 15 m/s, in slow motion. Fly with the arrow keys.",
  async (scene) => {
    addStudio(scene, new Vector3(3.4, 1.1, 1.7), { turn: -0.75, tilt: 0.4 }).direction.set(0.2, -0.7, 0.7);
    scene.lights[1].intensity = 0.8;
    const camera = scene.activeCamera as ArcRotateCamera;
    camera.target.set(0.85, 0.02, 0);
    camera.inputs.removeByType("ArcRotateCameraKeyboardMoveInput");
    const aircraft = createAirframe(scene);
    aircraft.rotation.z = -11 * degree;

    const air = await FluidVolume.CreateAsync(
      "air",
      {
        size: new Vector3(6.4, 1.8, 3),
        center: new Vector3(2, -0.2, 0),
        resolution: byDevice(56, 176),
        flow: new Vector3(15, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    air.system.timeScale = 0.1;
    const body = air.addBody(aircraft);

    // Smoke leaves the trailing edge at each tip, and at two points further in.
    const emitter = [1, 0.8, 0.6].flatMap((out, ring) =>
      [-1, 1].map((side) => {
        const source = new TransformNode("smoke", scene);
        source.parent = aircraft;
        source.position.set(0.3, WING.dihedral * out - 0.06, (side * out * WING.span) / 2);
        return {
          source,
          radius: ring ? 0.045 : 0.06,
          color: Color3.FromHexString(["#ffffff", "#5cc8ff", "#ffb347"][ring]),
        };
      }),
    );
    air.addView({
      type: "dye",
      emitter,
      lit: true,
      fadeTime: Infinity,
      opacity: 9,
      detail: byDevice(1.25, 1.5),
    });

    const bank = addSlider("Bank", { min: -30, max: 30, step: 5, value: 0, unit: "°" });
    const attack = addSlider("Angle of attack", { min: -6, max: 18, step: 1, value: 11, unit: "°" });
    bindArrowKeys(bank, attack);
    air.system.onBeforeStepObservable.add(({ dt }) => {
      const wanted = new Vector3(bank.valueAsNumber, 0, -attack.valueAsNumber).scale(degree);
      Vector3.LerpToRef(aircraft.rotation, wanted, Math.min(1, 20 * dt), aircraft.rotation);
    });
    const [loads, showLift] = [body.getAerodynamics({ smoothing: 0.02 }), addReadout("Lift")];
    scene.onAfterRenderObservable.add(() => showLift(`${loads.lift.toFixed(0)} N`));
    return air;
  },
  { headStart: 0.3, softwarePixels: 120_000 },
);
