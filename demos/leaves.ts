import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addGround } from "./shared/ground.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, paint } from "./shared/studio.js";

const size = new Vector3(3.6, 2.1, 1.8);
const floor = -size.y / 2;
const mouth = new Vector3(-1.25, floor + 0.45, 0);
const direction = new Vector3(0.8, 0.6, 0);
const radius = 0.3;
const colors = ["#ff5a4d", "#ff8c42", "#ffc857", "#9fd356"];

/** Somewhere over the fan's jet, this far above the floor. */
const above = (height: number) =>
  new Vector3(-1.1 + 1.2 * Math.random(), floor + height, 0.7 * (Math.random() - 0.5));

runDemo(
  "Each leaf is a Havok body smaller than a cell, in real air. Turn the fan up, or wave the pointer.",
  async (scene) => {
    const sun = addStudio(scene, new Vector3(3.3, 2.1, 0.6), { turn: 0.2, tilt: 0.2 });
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));
    const ring = CreateTorus("fan", { diameter: 2 * radius, thickness: 0.05, tessellation: 32 }, scene);
    ring.position = mouth;
    ring.rotation.z = -Math.atan2(direction.x, direction.y);
    paint(ring, "#dfe8f5");

    const air = await FluidVolume.CreateAsync("air", { size, cellSize: 0.15, fluid: Fluids.Air }, scene);
    const fan = air.addFan({ position: mouth, radius, direction, thrust: 6 });
    const leaves = Array.from({ length: byDevice(32, 120) }, (_, index) => {
      const shape = { diameterX: 0.14, diameterY: 0.008, diameterZ: 0.08, segments: 3 };
      const mesh = CreateSphere(`leaf ${index}`, shape, scene);
      mesh.position = above(0.8 + 1.2 * Math.random());
      mesh.rotation.set(index, 2 * index, 3 * index);
      paint(mesh, colors[index % colors.length]);
      const { body } = new PhysicsAggregate(mesh, PhysicsShapeType.CONVEX_HULL, { mass: 0.0005 }, scene);
      // Havok then takes up a new position of the mesh.
      body.disablePreStep = false;
      air.addBody(mesh);
      return { mesh, body };
    });
    // A leaf that lands, or blows away, falls again from the top.
    air.system.onBeforeStepObservable.add(() => {
      for (const { mesh, body } of leaves) {
        if (mesh.position.y < floor + 0.05 || mesh.position.length() > size.x / 2) {
          mesh.position = above(size.y - 0.2);
          body.setLinearVelocity(Vector3.Zero());
        }
      }
    });
    addGround(sun, { diameter: size.x, y: floor }, [ring, ...leaves.map(({ mesh }) => mesh)]);
    air.addView({ type: "tracers", count: 300, color: new Color3(0.8, 0.87, 1) });

    addSlider("Thrust", { min: 0, max: 15, step: 1, value: 6, unit: "N" }, (value) => (fan.thrust = value));
    addSpoon(air, { radius: 0.25, topSpeed: 6 });
    return air;
  },
  { headStart: 0.6 },
);
