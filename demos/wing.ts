import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFoil, Fluids, FluidVolume } from "babylon-immersed-fluid";
import { FluidPanel } from "babylon-immersed-fluid/gui";
import { byDevice } from "./shared/device.js";
import { addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";

const size = new Vector3(3.6, 1.6, 2);
const degree = Math.PI / 180;

runDemo(
  "Real air spills round the tips and twists into two vortices. Drag the grey rake, and try the panel.",
  async (scene) => {
    addStudio(scene, new Vector3(3.3, 1.4, 1.4), { turn: 0.65, tilt: 0.4 });
    const wing = CreateFoil("wing", { naca: "4415", chord: 0.8, span: 1.1 }, scene);
    paint(wing, "#f2f5fa");
    wing.position.x = -0.75;
    wing.rotation.z = -12 * degree;

    const tunnel = await FluidVolume.CreateAsync(
      "tunnel",
      {
        size,
        resolution: byDevice(40, 128),
        flow: new Vector3(2, 0, 0),
        fluid: Fluids.Air,
      },
      scene,
    );
    tunnel.addBody(wing);
    const rake = { from: new Vector3(-1.5, 0.02, -0.75), to: new Vector3(-1.5, 0.02, 0.75) };
    tunnel.addView({ type: "streamlines", rake, count: byDevice(24, 48), legend: true });
    tunnel.addView({ type: "forces" });
    new FluidPanel(tunnel);

    const angle = addSlider("Angle of attack", { min: -10, max: 30, step: 2, value: 12, unit: "°" });
    tunnel.system.onBeforeStepObservable.add(({ dt }) => {
      wing.rotation.z += Math.min(1, 4 * dt) * (-angle.valueAsNumber * degree - wing.rotation.z);
    });
    return tunnel;
  },
  { headStart: 1.5 },
);
