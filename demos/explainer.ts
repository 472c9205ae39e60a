import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFoil, Fluids, FluidVolume } from "babylon-immersed-fluid";
import { addLiftCurve } from "./explainer/liftCurve.js";
import { followStory } from "./explainer/story.js";
import { addFlatCamera } from "./shared/camera.js";
import { byDevice } from "./shared/device.js";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paint, UNLIT } from "./shared/studio.js";

/** An airliner's wing as it lands, for a Reynolds number of six million. In m and m/s. */
const [chord, span, speed] = [1.5, 0.1, 60];
const degree = Math.PI / 180;

const PRESSURE = { quantity: "pressure", range: [-2500, 2500], contours: 20 } as const;
const SPEED = { quantity: "speed", range: [30, 90], contours: 0 } as const;

runDemo(
  "A NACA 0012 in real air at 60 m/s, in slow motion. This page draws with WebGL.",
  async (scene) => {
    scene.clearColor = Color4.FromHexString("#f6f4efff");
    addFlatCamera(scene, new Vector3(2.2, 1.15, 0).scale(chord));
    const foil = CreateFoil("foil", { naca: "0012", chord, span }, scene);
    paint(foil, "#39445a", UNLIT);
    foil.rotation.z = -6 * degree;

    const air = await FluidVolume.CreateAsync(
      "air",
      {
        size: new Vector3(16 * chord, 16 * chord, span),
        dimensions: 2,
        cellSize: chord / byDevice(32, 96),
        refine: {
          center: new Vector3(0.15, 0, 0),
          size: new Vector3(1.7 * chord, 0.7 * chord, span),
          growth: 1.25,
        },
        flow: new Vector3(speed, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    air.system.timeScale = 0.025;
    const body = air.addBody(foil);
    const emitter = Array.from({ length: 21 }, (_, line) =>
      new Vector3(-1.6, 0.075 * line - 0.87, 0).scale(chord),
    );
    const backdrop = air.addView({ type: "slice", colorMap: "coolwarm", legend: true, ...PRESSURE });
    const smoke = air.addView({
      type: "streaklines",
      emitter,
      color: Color3.FromHexString("#39445a"),
      width: 2,
    });
    const pushes = air.addView({
      type: "surface",
      arrows: true,
      colorMap: "coolwarm",
      range: PRESSURE.range,
    });
    const forces = air.addView({ type: "forces", components: "liftAndDrag", torque: false, scale: 0.003 });
    followStory("lift", (step) => {
      backdrop.isVisible = step !== "smoke" && step !== "arrows";
      backdrop.setOptions(step === "pulses" ? SPEED : PRESSURE);
      smoke.setOptions({
        pulses: step === "pulses" ? 0.008 : undefined,
        opacity: step === "arrows" ? 0.15 : 0.8,
      });
      pushes.isVisible = step === "arrows";
      forces.isVisible = step === "lift";
    });

    const angle = addSlider("Angle of attack", { min: -4, max: 14, step: 1, value: 6, unit: "°" });
    const wing = body.getAerodynamics({ area: chord * span, smoothing: 0.005 });
    const [showLift, plot] = [addReadout("Lift coefficient"), addLiftCurve(chord / speed)];
    air.system.onBeforeStepObservable.add(({ time, dt }) => {
      foil.rotation.z += Math.min(1, 150 * dt) * (-angle.valueAsNumber * degree - foil.rotation.z);
      showLift(wing.liftCoefficient.toFixed(2));
      plot(time, angle.valueAsNumber, wing.liftCoefficient);
    });
    return air;
  },
  { headStart: 0.1, isWebGl: true },
);
