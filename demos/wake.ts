import "@babylonjs/core/Materials/standardMaterial.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { Fluids, FluidVolume } from "babylon-immersed-fluid";
import { addFlatCamera, sizeOfCanvas } from "./shared/camera.js";
import { byDevice } from "./shared/device.js";
import { chase, trackPointer } from "./shared/pointer.js";
import { runDemo } from "./shared/runDemo.js";

const speed = 0.3;

runDemo(
  "Ink streams past a mesh in real water. The mesh follows your pointer.",
  async (scene) => {
    const size = sizeOfCanvas(scene);
    const diameter = 0.125 * size.y;
    addFlatCamera(scene, size);
    new HemisphericLight("sky", new Vector3(-0.5, 0.7, -0.8), scene);
    const ball = CreateSphere("ball", { diameter }, scene);
    ball.position.set(-0.3 * size.x, -diameter, 0);

    const stream = await FluidVolume.CreateAsync(
      "stream",
      {
        size: size.multiplyByFloats(1.1, 1.3, 1),
        dimensions: 2,
        cellSize: 1 / byDevice(80, 280),
        flow: new Vector3(speed, 0, 0),
        fluid: Fluids.Water,
      },
      scene,
    );
    stream.addBody(ball);
    const emitter = Array.from({ length: 16 }, (_, row) => ({
      source: new Vector3(-0.53 * size.x, 0.9 * size.y * (row / 15 - 0.5), 0),
      radius: size.y / 60,
      color: Color3.FromHSV((row < 8 ? 235 - 9 * row : 60 - 16 * (row - 8) + 360) % 360, 0.8, 1),
    }));
    const ink = stream.addView({ type: "dye", emitter, fadeTime: 20, relief: 0.6 });
    // The stripes are there from the start.
    for (const { source, radius, color } of emitter) {
      for (let step = 0; step < 60; step++) {
        ink.splat({
          position: source.add(new Vector3((step * size.x) / 56, 0, 0)),
          radius: 1.4 * radius,
          color,
        });
      }
    }

    // A mesh without physics pushes the fluid as it moves. Its first slide sets the wake swinging.
    const target = new Vector3(ball.position.x, 0, 0);
    trackPointer(stream, (point) => target.copyFrom(point));
    const reach = new Vector3(size.x / 2 - diameter, size.y / 2 - diameter / 2, 0);
    stream.system.onBeforeStepObservable.add(({ dt }) => {
      ball.position.addInPlace(chase(ball.position, target, 2 * speed).scale(dt));
      ball.position.minimizeInPlace(reach).maximizeInPlace(reach.negate());
    });
    return stream;
  },
  { headStart: 4 },
);
