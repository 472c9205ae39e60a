import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFoil, Fluids, FluidVolume, type FluidViewOptions } from "babylon-immersed-fluid";
import { addChoice, addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addFlatStudio, paint } from "./shared/studio.js";

const [chord, span, speed] = [1, 0.05, 10];
const degree = Math.PI / 180;

const backdrops: Record<string, Partial<FluidViewOptions>> = {
  Pressure: { quantity: "pressure", colorMap: "coolwarm", range: [-70, 70], contours: 20, texture: "none" },
  Speed: { quantity: "speed", colorMap: "coolwarm", range: [4, 16], contours: 0, texture: "lic" },
};

runDemo(
  "Air that passes over a wing outruns the air below, and its pressure falls. This page draws with WebGL.",
  async (scene, isSoftware) => {
    scene.clearColor = Color4.FromHexString("#f6f4efff");
    addFlatStudio(scene, new Vector3(2.6, 1.65, 0));
    const foil = CreateFoil("foil", { naca: "2415", chord, span }, scene);
    paint(foil, "#59657a").specularColor.setAll(0);
    foil.rotation.z = -6 * degree;

    const air = await FluidVolume.CreateAsync(
      "air",
      {
        size: new Vector3(10, 8, span),
        dimensions: 2,
        cellSize: chord / (isSoftware ? 28 : 96),
        refine: { center: new Vector3(0.15, 0, 0), size: new Vector3(1.8, 0.8, span), growth: 1.2 },
        flow: new Vector3(speed, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    air.system.timeScale = 0.1;
    const body = air.addBody(foil);
    const backdrop = air.addView({ type: "slice", legend: true });
    backdrop.setOptions(backdrops.Pressure);
    const emitter = Array.from({ length: 15 }, (_, line) => new Vector3(-1.6, 0.11 * line - 0.88, 0));
    air.addView({ type: "streaklines", emitter, pulses: 0.05, color: Color3.White(), width: 2.5 });
    const pushes = air.addView({ type: "surface", arrows: true, colorMap: "coolwarm", range: [-70, 70] });
    const forces = air.addView({ type: "forces", components: "liftAndDrag", torque: false, scale: 0.2 });
    pushes.isVisible = false;

    const angle = addSlider("Angle of attack", { min: -8, max: 14, step: 1, value: 6, unit: "°" });
    air.system.onBeforeStepObservable.add(({ dt }) => {
      foil.rotation.z += Math.min(1, 30 * dt) * (-angle.valueAsNumber * degree - foil.rotation.z);
    });
    addChoice("Colours", Object.keys(backdrops), (name) => backdrop.setOptions(backdrops[name]));
    addChoice("Arrows", ["Lift and drag", "Pressure"], (name) => {
      pushes.isVisible = name === "Pressure";
      forces.isVisible = !pushes.isVisible;
    });
    const [wing, showLift] = [body.getAerodynamics({ smoothing: 0.02 }), addReadout("Lift coefficient")];
    scene.onAfterRenderObservable.add(() => showLift(wing.liftCoefficient.toFixed(2)));
    return air;
  },
  { headStart: 0.35, isWebGl: true },
);
