import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { addFlatCamera, sizeOfCanvas } from "./shared/camera.js";
import { byDevice, isSlowDevice } from "./shared/device.js";
import { addButton } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addSpoon } from "./shared/spoon.js";

const inks = [
  { color: "#ff4f7b", x: -0.36, y: -0.2 },
  { color: "#27c4ff", x: 0.38, y: -0.14 },
  { color: "#ffc233", x: 0.02, y: 0.3 },
];

runDemo(
  "Three jets sweep to and fro, and their ink rolls up into eddies. Stir it with the pointer or a finger.",
  async (scene) => {
    const size = sizeOfCanvas(scene);
    addFlatCamera(scene, size);
    const dish = await FluidVolume.CreateAsync(
      "dish",
      {
        size,
        dimensions: 2,
        cellSize: 1 / byDevice(96, 320),
        fluid: Fluids.Water,
        boundaries: "slip",
      },
      scene,
    );

    const emitters = inks.map(({ color, x, y }, index) => {
      const position = new Vector3(x * size.x, y * size.y, 0);
      const jet = dish.addJet({ position, radius: 0.022, velocity: Vector3.Zero() });
      dish.system.onBeforeStepObservable.add(({ time }) => {
        const angle =
          Math.atan2(-position.y, -position.x) + 0.8 * Math.sin((0.9 + 0.3 * index) * time + index);
        jet.velocity.set(0.5 * Math.cos(angle), 0.5 * Math.sin(angle), 0);
      });
      return { source: position, radius: 0.03, color: Color3.FromHexString(color) };
    });
    const spoon = addSpoon(dish, { radius: 0.035, topSpeed: 1.2 });
    dish.addView({
      type: "dye",
      emitter: [...emitters, { source: spoon, radius: 0.035, color: Color3.FromHexString("#b9ffe0") }],
      fadeTime: 6,
      relief: 1.8,
      opacity: 1.8,
      detail: byDevice(2, 3),
    });

    if (!isSlowDevice()) {
      const glow = {
        imageProcessingEnabled: false,
        bloomEnabled: true,
        bloomThreshold: 0.35,
        bloomWeight: 0.55,
      };
      Object.assign(new DefaultRenderingPipeline("glow", false, scene), glow);
    }

    addButton("Clear", () => void dish.system.resetAsync());
    return dish;
  },
  { headStart: 3 },
);
