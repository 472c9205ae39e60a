import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { followHandle } from "./shared/handle.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addKey } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";
import { addFrame, addTiles } from "./shared/walls.js";

const size = new Vector3(4.4, 2.8, 1.8);
const things = [
  { name: "Cork", density: 240, color: "#ffc857", isCube: false, x: -1.35, y: 0.55 },
  { name: "Stone", density: 2600, color: "#ff6b5e", isCube: false, x: 0, y: 1 },
  { name: "Oak", density: 700, color: "#b48cf2", isCube: true, x: 1.35, y: 0.75 },
];

function add(
  scene: Scene,
  tank: FluidVolume,
  { name, density, color, isCube, x, y }: (typeof things)[0],
): void {
  const width = isCube ? 0.65 : 0.75;
  const mesh = isCube
    ? CreateBox(name, { size: width }, scene)
    : CreateSphere(name, { diameter: width, segments: 16 }, scene);
  paint(mesh, color);
  mesh.position.set(x, y, 0);
  mesh.rotationQuaternion = Quaternion.FromEulerAngles(0.3, 0.5, 0.4);
  const mass = density * width ** 3 * (isCube ? 1 : Math.PI / 6);
  const shape = isCube ? PhysicsShapeType.BOX : PhysicsShapeType.SPHERE;
  const { body } = new PhysicsAggregate(mesh, shape, { mass, restitution: 0.1 }, scene);
  tank.addBody(mesh);
  followHandle(mesh, body, tank.system);
  addKey(color, `${name} ${density} kg/m³`);
}

runDemo(
  "Each body makes its splash, and then floats or sinks. Lift one out, and let it go.",
  async (scene) => {
    addStudio(scene, size.scale(1.06), { turn: 0.3, tilt: 0.42 });
    addFrame(scene, size);
    addTiles(scene, size);
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));

    const options = { size, freeSurface: { level: -0.1 }, contain: { open: ["yMax" as const] } };
    const tank = await FluidVolume.CreateAsync("tank", options, scene);
    tank.addView({ type: "water", visibility: 1.8 });
    things.forEach((thing) => add(scene, tank, thing));

    addButton("Drop again", () => void tank.system.resetAsync());
    return tank;
  },
  { softwarePixels: 150_000 },
);
