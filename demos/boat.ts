import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { addCrates } from "./boat/crates.js";
import { createLaunch, HEIGHT, LENGTH } from "./boat/launch.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addReadout, addSlider, bindArrowKeys } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio } from "./shared/studio.js";

const size = new Vector3(11, 2.6, 6.5);
/** In kg and N. */
const [MASS, FULL_THRUST] = [900, 1500];

runDemo(
  "Drive the boat through waves and crates, with the sliders or the arrow keys. The water that is solved goes along with it.",
  async (scene) => {
    const sun = addStudio(scene, new Vector3(6.4, 1.9, 3.2), { turn: 0.6, tilt: 0.39 });
    sun.direction.set(-0.45, -0.7, 0.55);
    sun.intensity = 0.8;
    Object.assign(scene.lights[1], { intensity: 1.1, diffuse: Color3.FromHexString("#a4d0ff") });
    scene.clearColor = Color4.FromHexString("#123f63ff");
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));

    const boat = createLaunch(scene);
    boat.position.y = 0.03;
    const { body } = new PhysicsAggregate(boat, PhysicsShapeType.CONVEX_HULL, { mass: MASS }, scene);
    body.setMassProperties({ mass: MASS, centerOfMass: new Vector3(-0.2, -0.25 * HEIGHT, 0) });

    const waves = { height: 0.42, period: 1.8, direction: new Vector3(-1, 0, 0) };
    const options = { size, center: new Vector3(0, -0.1, 0), follow: boat, freeSurface: { level: 0, waves } };
    const sea = await FluidVolume.CreateAsync("sea", options, scene);
    sea.addBody(boat);
    addCrates(sea);
    sea.addView({ type: "water", visibility: 1.6, color: Color3.FromHexString("#065079") });

    // An outboard motor: it pushes at the stern, and turns with the helm.
    let [throttle, helm] = [0.3, 0];
    const showSpeed = addReadout("Speed");
    sea.system.onBeforeStepObservable.add(({ dt }) => {
      const push = boat.getDirection(new Vector3(Math.cos(helm), 0, Math.sin(helm)));
      const stern = Vector3.TransformCoordinates(
        new Vector3(-LENGTH / 2, -0.3 * HEIGHT, 0),
        boat.getWorldMatrix(),
      );
      body.applyImpulse(push.scale(throttle * FULL_THRUST * dt), stern);
      showSpeed(`${body.getLinearVelocity().length().toFixed(1)} m/s`);
    });
    const { target } = scene.activeCamera as ArcRotateCamera;
    scene.onBeforeRenderObservable.add(() => target.set(boat.position.x, 0.1, boat.position.z));
    bindArrowKeys(
      addSlider(
        "Helm",
        { min: -30, max: 30, step: 10, value: 0, unit: "°" },
        (value) => (helm = (value * Math.PI) / 180),
      ),
      addSlider(
        "Throttle",
        { min: -50, max: 100, step: 10, value: 30, unit: "%" },
        (value) => (throttle = value / 100),
      ),
    );
    return sea;
  },
  { headStart: 5, softwarePixels: 150_000 },
);
