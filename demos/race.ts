import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CreateEel, Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addReadout, showError } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";

const lane = new Vector3(4, 0.75, 1);
const fluid = Fluids.Water;
/** From the top. Wavelengths are in m, as is the eel's length of 1. */
const entrants = [
  { name: "Green", color: "#3ddc84", wavelength: 0.6 },
  { name: "Yellow", color: "#ffd24a", wavelength: 0.8 },
  { name: "White", color: "#f2f5fa", wavelength: 1.1 },
  { name: "Violet", color: "#c58bff", wavelength: 1.6 },
];
const pitch = 1.06 * lane.y;

async function addLaneAsync(scene: Scene, row: number, resolution: number): Promise<FluidVolume> {
  const { name, color, wavelength } = entrants[row];
  const center = new Vector3(0, ((entrants.length - 1) / 2 - row) * pitch, 0);
  // Volumes of one grid form a batch by themselves.
  const pool = await FluidVolume.CreateAsync(
    name,
    { size: lane, center, dimensions: 2, resolution, fluid, contain: true },
    scene,
  );
  const eel = CreateEel(name, { tessellation: 32 }, scene);
  eel.position.set(0.25 * lane.x, center.y, 0);
  paint(eel, color);
  const body = pool.addBody(eel, { deforming: true });
  new PhysicsAggregate(eel, PhysicsShapeType.BOX, { mass: fluid.density * body.displacedVolume }, scene);
  const wave = new TravellingWave({
    length: 1,
    frequency: 1,
    wavelength,
    amplitude: (share) => 0.1 * (0.25 + 0.75 * share),
    sideways: Vector3.Up(),
  });
  pool.system.onBeforeStepObservable.add(({ time }) => wave.bend(eel, time));
  pool.addView({ type: "slice", quantity: "vorticity" });

  const swimming = pool.recordSwimming(body, { frequency: 1 });
  const show = addReadout(`${name}, ${wavelength} m`);
  scene.onAfterRenderObservable.add(() =>
    show(swimming.lastCycle ? `${swimming.lastCycle.speed.toFixed(2)} m/s` : "–"),
  );
  return pool;
}

runDemo(
  "Four eels that differ in their wavelength, each in a volume of its own. The volumes share their work on the GPU.",
  async (scene) => {
    addStudio(scene, new Vector3(lane.x, entrants.length * pitch, 0));
    await enableHavokAsync(scene);
    const pools: FluidVolume[] = [];
    for (const row of entrants.keys()) {
      pools.push(await addLaneAsync(scene, row, byDevice(96, 320)));
    }
    addButton("Start again", () => void pools[0].system.resetAsync().catch(showError));
    return pools[0];
  },
  { softwarePixels: 200_000 },
);
