import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFoil, Fluids, FluidVolume } from "babylon-immersed-fluid";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";

const [chord, span, speed] = [1, 0.3, 15];
const degree = Math.PI / 180;

runDemo(
  "A NACA 0012 in real air, at a Reynolds number of a million. It lifts by 0.11 a degree, until it stalls.",
  async (scene, isSoftware) => {
    addStudio(scene, new Vector3(2.6, 1.4, span), { turn: 0.1, tilt: 0.15 });
    const foil = CreateFoil("foil", { naca: "0012", chord, span }, scene);
    paint(foil, "#f2f5fa");
    foil.rotation.z = -6 * degree;

    const air = await FluidVolume.CreateAsync(
      "air",
      {
        size: new Vector3(10, 8, span),
        dimensions: 2,
        cellSize: chord / (isSoftware ? 24 : 96),
        refine: { center: new Vector3(0.3, 0, 0), size: new Vector3(2.2, 0.9, span), growth: 1.25 },
        flow: new Vector3(speed, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    const body = air.addBody(foil);
    const rake = { from: new Vector3(-1.4, -0.75, 0), to: new Vector3(-1.4, 0.45, 0) };
    air.addView({ type: "streamlines", rake, count: 28, legend: true });

    const angle = addSlider("Angle of attack", { min: -10, max: 24, step: 1, value: 6, unit: "°" });
    air.system.onBeforeStepObservable.add(({ dt }) => {
      foil.rotation.z += Math.min(1, 8 * dt) * (-angle.valueAsNumber * degree - foil.rotation.z);
    });
    const [showLift, showDrag] = [addReadout("Lift coefficient"), addReadout("Drag coefficient")];
    const wing = body.getAerodynamics({ area: chord * span });
    scene.onAfterRenderObservable.add(() => {
      showLift(wing.liftCoefficient.toFixed(2));
      showDrag(wing.dragCoefficient.toFixed(3));
    });
    return air;
  },
  { headStart: 0.4 },
);
