import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreatePolyhedron } from "@babylonjs/core/Meshes/Builders/polyhedronBuilder.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { Fluids, FluidVolume } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { addGround } from "./shared/ground.js";
import { addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, MATT, paint } from "./shared/studio.js";

const size = new Vector3(12, 7, 6);
const floor = -size.y / 2;
const mouth = new Vector3(-3, floor + 3.6, 0);

/** Flakes in a long slanting cloud, which the wind brings down on the hut for a minute or so. */
function createSnow(scene: Scene, count: number) {
  const snow = CreatePolyhedron("snow", { type: 1, size: 0.022 }, scene);
  paint(snow, "#ffffff").emissiveColor.setAll(0.1);
  const matrices = new Float32Array(16 * count);
  for (let flake = 0; flake < count; flake++) {
    const height = 40 * Math.random() ** 2;
    const [x, z] = [size.x, size.z].map((side) => side * (Math.random() - 0.5));
    Matrix.Translation(x - 1.5 * height, floor + height, z).copyToArray(matrices, 16 * flake);
  }
  snow.thinInstanceSetBuffer("matrix", matrices);
  return snow;
}

runDemo(
  "The smoke takes the scene's lights and fog, and casts a shadow. The snow is thin instances that the wind carries.",
  async (scene) => {
    const sun = addStudio(scene, new Vector3(11, 7, 3), { turn: 0.35, tilt: 0.3 });
    const [, sky] = scene.lights;
    Object.assign(scene, { fogMode: Scene.FOGMODE_LINEAR, fogStart: 24, fogEnd: 60 });

    const hut = CreateBox("hut", { width: 3, height: 1.8, depth: 2.4 }, scene);
    hut.position.set(-2.4, floor + 0.9, 0);
    const roof = CreateCylinder("roof", { height: 3.3, diameter: 3.2, tessellation: 3 }, scene);
    Object.assign(roof, { parent: hut, position: new Vector3(0, 1.3, 0), scaling: new Vector3(0.55, 1, 1) });
    roof.rotation.z = Math.PI / 2;
    roof.convertToFlatShadedMesh();
    const stack = CreateBox("stack", { width: 0.45, height: 1.4, depth: 0.45 }, scene);
    Object.assign(stack, { parent: hut, position: new Vector3(-0.6, 1.8, 0) });
    [hut, roof, stack].forEach((mesh, at) => paint(mesh, ["#8a5a3c", "#e8eef7", "#7d4a42"][at], MATT));

    const air = await FluidVolume.CreateAsync(
      "air",
      { size, resolution: byDevice(32, 120), flow: new Vector3(1.5, 0, 0), fluid: Fluids.Air },
      scene,
    );
    air.addBody(hut);
    air.addJet({
      position: mouth.add(new Vector3(0, 0.3, 0)),
      radius: 0.45,
      velocity: new Vector3(0.5, 2.5, 0),
    });
    const emitter = { source: mouth, radius: 0.4 };
    const smoke = air.addView({ type: "dye", emitter, color: Color3.White(), lit: true, detail: 1.5 });
    air.addDebris(createSnow(scene, byDevice(2500, 20_000)), { size: 2e-3, density: 60 });
    addGround(sun, { diameter: 15, y: floor, color: "#e4ebf5" }, [hut, ...smoke.meshes]);

    const setSun = (degrees: number): void => {
      const height = (degrees * Math.PI) / 180;
      const day = Math.sin(height) ** 0.6;
      sun.direction.set(0.6 * Math.cos(height), -Math.sin(height), 0.8 * Math.cos(height));
      sun.position = sun.direction.scale(-15);
      sun.diffuse = Color3.Lerp(new Color3(1, 0.45, 0.2), Color3.White(), day);
      [sun.intensity, sky.intensity] = [0.85 * day ** 0.5, 0.08 + 0.35 * day];
      scene.environmentIntensity = 0.02 + 0.33 * day;
      scene.fogColor = Color3.Lerp(new Color3(0.04, 0.06, 0.12), new Color3(0.3, 0.42, 0.62), day);
      scene.clearColor = Color4.FromColor3(scene.fogColor);
    };
    setSun(addSlider("Sun", { min: 0, max: 80, step: 1, value: 40, unit: "°" }, setSun).valueAsNumber);
    return air;
  },
  { headStart: 6, softwarePixels: 130_000 },
);
