import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { followHandle } from "./shared/handle.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern, planks } from "./shared/sheets.js";
import { addStudio, MATT } from "./shared/studio.js";
import { addFrame, addTiles } from "./shared/walls.js";

const size = new Vector3(6, 2.8, 2);
const SIDE = 0.62;
const floor = -size.y / 2;
/** Each crate's x and z, and its layer in the stack. */
const places = [
  [0.7, -0.36, 0],
  [0.7, 0.36, 0],
  [0.7, 0, 1],
];

runDemo(
  "A wall of water falls, and carries off a stack of crates. Drag them, or tilt the tank.",
  async (scene) => {
    addStudio(scene, size.scale(1.03), { turn: 0.35, tilt: 0.35 });
    addFrame(scene, size);
    addTiles(scene, size);
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));

    // The water starts as a block at one end. The distance is negative inside it.
    const initial = ({ x, y }: Vector3): number => Math.max(x + 1.1, y - floor - 1.9);
    const tank = await FluidVolume.CreateAsync(
      "tank",
      { size, freeSurface: { initial }, contain: true },
      scene,
    );
    tank.addView({ type: "water", visibility: 0.8 });

    places.forEach(([x, z, layer], index) => {
      const crate = CreateBox(`crate ${index}`, { size: SIDE }, scene);
      paintPattern(crate, planks, MATT);
      crate.position.set(x, floor + (layer + 0.5) * SIDE, z);
      const { body } = new PhysicsAggregate(
        crate,
        PhysicsShapeType.BOX,
        { mass: 350 * SIDE ** 3, restitution: 0 },
        scene,
      );
      tank.addBody(crate);
      followHandle(crate, body, tank.system);
    });

    // In the tank's own frame, to tilt it is to turn gravity.
    addSlider("Tilt", { min: -25, max: 25, step: 1, value: 0, unit: "°" }, (degrees) => {
      const angle = (degrees * Math.PI) / 180;
      scene.getPhysicsEngine()?.setGravity(new Vector3(Math.sin(angle), -Math.cos(angle), 0).scale(9.81));
      scene.activeCamera?.upVector.set(-Math.sin(angle), Math.cos(angle), 0);
    });
    addButton("Break the dam again", () => void tank.system.resetAsync());
    return tank;
  },
  { softwarePixels: 150_000 },
);
