import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { Handle } from "./shared/handle.js";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";
import { addFrame } from "./shared/walls.js";

const size = new Vector3(6, 2.6, 0.4);
const diameter = 0.42;
const speed = 2;

runDemo(
  "Vortices peel off each side of the post in turn, and shake it. Drag the post through the wind.",
  async (scene) => {
    addStudio(scene, size);
    addFrame(scene, new Vector3(size.x, size.y, 0));
    const post = CreateCylinder("post", { diameter, height: size.z, tessellation: 48 }, scene);
    paint(post, "#ffffff");
    post.rotation.x = Math.PI / 2;
    post.position.set(-1.9, -0.3, 0);

    const flow = new Vector3(speed, 0, 0);
    const tunnel = await FluidVolume.CreateAsync(
      "tunnel",
      { size, flow, fluid: Fluids.Air, dimensions: 2, boundaries: { yMin: "unbounded", yMax: "unbounded" } },
      scene,
    );
    const body = tunnel.addBody(post);
    tunnel.addView({ type: "slice", quantity: "vorticity", legend: true });
    tunnel.addView({ type: "tracers", color: new Color3(0.8, 0.87, 1) });

    // A mesh without physics pushes the fluid as it moves. Its first slide sets the wake swinging.
    const handle = new Handle(post);
    handle.target.y = 0;
    const reach = new Vector3(size.x / 2 - 1.5 * diameter, size.y / 2 - diameter, 0);
    tunnel.system.onBeforeStepObservable.add(({ dt }) => {
      post.position.addInPlace(handle.pull(speed).scale(dt));
      post.position.minimizeInPlace(reach).maximizeInPlace(reach.negate());
    });

    addSlider("Wind", { min: 0.5, max: 4, step: 0.5, value: speed, unit: "m/s" }, (value) => {
      tunnel.flow = new Vector3(value, 0, 0);
    });
    const [showDrag, showLift] = ["Drag", "Lift"].map(addReadout);
    scene.onAfterRenderObservable.add(() => {
      showDrag(`${body.force.x.toFixed(2)} N`);
      showLift(`${body.force.subtract(body.buoyancy).y.toFixed(2)} N`);
    });
    return tunnel;
  },
  { headStart: 4 },
);
