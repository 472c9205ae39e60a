import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio } from "./shared/studio.js";
import { addFrame, addWaterBackdrop } from "./shared/walls.js";

const size = new Vector3(1.2, 0.6, 0.33);
const capsules = [
  { color: "#ff6b5e", x: -0.42, y: 0.07, z: -0.03 },
  { color: "#ffc857", x: -0.14, y: -0.04, z: 0.02 },
  { color: "#4fd6b8", x: 0.14, y: 0.06, z: -0.02 },
  { color: "#b48cf2", x: 0.41, y: -0.05, z: 0.03 },
  { color: "#5cc8ff", x: -0.33, y: -0.14, z: 0.02 },
];
/** The honey moves right at the top and left at the bottom, at a shear rate of 3/s. */
const shear = ({ y }: Vector3) => new Vector3(3 * y, 0, 0);

runDemo(
  "The lid slides right and the floor left. Between them, soft capsules stretch and tumble. Stir them with the pointer.",
  async (scene) => {
    addStudio(scene, size, { turn: 0.15, tilt: 0.14 });
    addFrame(scene, size);
    addWaterBackdrop(scene, size);
    const wall = { type: "wall", velocity: shear } as const;
    const channel = await FluidVolume.CreateAsync(
      "channel",
      {
        size,
        resolution: byDevice(36, 80),
        fluid: Fluids.Honey,
        boundaries: {
          xMin: "periodic",
          xMax: "periodic",
          yMin: wall,
          yMax: wall,
          zMin: "slip",
          zMax: "slip",
        },
        initialVelocity: shear,
      },
      scene,
    );
    capsules.forEach(({ color, x, y, z }, index) => {
      const mesh = CreateSphere("capsule", { diameter: 0.21, diameterY: 0.13, segments: 10 }, scene);
      mesh.position.set(x, y, z);
      mesh.rotation.z = 0.8 * index;
      paintPattern(mesh, (_, v) => (Math.abs(v - 0.5) < 0.05 ? "#ffffff" : color));
      channel.addSoftBody(mesh, {
        model: "neoHookean",
        density: Fluids.Honey.density,
        thickness: 0.004,
        youngModulus: 3e4,
        bendingModulus: 3e-3,
        elementSize: byDevice(0.055, 0.03),
      });
    });
    channel.addView({ type: "tracers", count: 600 });
    addSpoon(channel, { radius: 0.07, topSpeed: 1 });
    return channel;
  },
  { headStart: 0.3 },
);
