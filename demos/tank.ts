import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { followHandle } from "./shared/handle.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addKey, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";
import { addFrame, addWaterBackdrop } from "./shared/walls.js";

const size = new Vector3(4.6, 2.8, 1.4);
const things = [
  { name: "Pine", density: 500, color: "#ffc857", isCube: false, x: -1.7, y: -0.95 },
  { name: "Rubber", density: 1200, color: "#ff6b5e", isCube: false, x: -0.85, y: 0.95 },
  { name: "Water", density: Fluids.Water.density, color: "#4fd6b8", isCube: false, x: 0, y: 0 },
  { name: "Ice", density: 917, color: "#dff3ff", isCube: true, x: 0.85, y: -0.85 },
  { name: "Brick", density: 1800, color: "#b48cf2", isCube: true, x: 1.7, y: 0.85 },
];

/** Puts one thing in the tank, and returns the function that puts it back where it started. */
function add(scene: Scene, tank: FluidVolume, { name, density, color, isCube, x, y }: (typeof things)[0]) {
  const width = isCube ? 0.55 : 0.64;
  const mesh = isCube
    ? CreateBox(name, { size: width }, scene)
    : CreateSphere(name, { diameter: width, segments: 12 }, scene);
  paint(mesh, color);
  const place = () => {
    mesh.position.set(x, y, 0);
    mesh.rotationQuaternion = Quaternion.FromEulerAngles(0.3, 0.5, 0.4);
  };
  place();

  const mass = density * width ** 3 * (isCube ? 1 : Math.PI / 6);
  const shape = isCube ? PhysicsShapeType.BOX : PhysicsShapeType.SPHERE;
  const { body } = new PhysicsAggregate(mesh, shape, { mass, restitution: 0.1 }, scene);
  body.disablePreStep = false;
  tank.addBody(mesh);
  followHandle(mesh, body, tank.system);

  return () => {
    place();
    body.setLinearVelocity(Vector3.Zero());
    body.setAngularVelocity(Vector3.Zero());
  };
}

runDemo(
  "Bodies lighter than water rise and heavier ones sink. Drag one, and watch its wake move the others.",
  async (scene) => {
    addStudio(scene, size, { turn: 0.22, tilt: 0.16 });
    addFrame(scene, size);
    addWaterBackdrop(scene, size);
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));

    const tank = await FluidVolume.CreateAsync("tank", { size, fluid: Fluids.Water, contain: true }, scene);
    tank.addView({ type: "tracers", count: byDevice(900, 5000) });
    const resets = things.map((thing) => add(scene, tank, thing));

    for (const { name, density, color } of things.toSorted((a, b) => a.density - b.density)) {
      addKey(color, `${name} ${Math.round(density)} kg/m³`);
    }
    const budget = { min: 5, max: 150, step: 5, value: 1000 * tank.system.frameBudget, unit: "ms" };
    addSlider("Frame budget", budget, (value) => (tank.system.frameBudget = value / 1000));
    addButton("Drop again", () => resets.forEach((reset) => reset()));
    return tank;
  },
);
