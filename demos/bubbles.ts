import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { addFlatCamera } from "./shared/camera.js";
import { addButton, addChoice } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";

const size = new Vector3(0.09, 0.056, 0.01);
const LEVEL = 0.018;
/** The x, the y and the radius of each, in m. */
const bubbles = [
  [-0.035, -0.019, 0.0025],
  [-0.02, -0.019, 0.004],
  [0.002, -0.018, 0.007],
  [0.029, -0.009, 0.0045],
  [0.03, -0.021, 0.004],
];
const liquids = { Oil: Fluids.OliveOil, Water: Fluids.Water };

/** The signed distance to the liquid: under its level, and outside every bubble. */
const initial = ({ x, y }: Vector3): number =>
  Math.max(y - LEVEL, ...bubbles.map(([atX, atY, radius]) => radius - Math.hypot(x - atX, y - atY)));

runDemo(
  "Surface tension keeps a small bubble round, while a large one turns into a cap. One rises faster in another's wake.",
  async (scene) => {
    addFlatCamera(scene, size);
    scene.gravity = new Vector3(0, -9.81, 0);

    const options = {
      size,
      dimensions: 2,
      fluid: liquids.Oil,
      freeSurface: { initial, tension: 0.05 },
    } as const;
    const glass = await FluidVolume.CreateAsync("glass", options, scene);
    const colors = { Oil: new Color3(0.72, 0.55, 0.1), Water: undefined };
    const view = glass.addView({ type: "water", color: colors.Oil });
    glass.system.timeScale = 0.1;

    addChoice("Liquid", Object.keys(liquids), (name) => {
      view.setOptions({ color: colors[name as keyof typeof liquids] });
      void glass.restartAsync({ fluid: liquids[name as keyof typeof liquids] });
    });
    addButton("Blow again", () => void glass.system.resetAsync());
    return glass;
  },
);
