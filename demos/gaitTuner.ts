import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { CreateEel, Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addButton, addReadout, addSlider, showError } from "./shared/page.js";
import { whenPlayingAsync } from "./shared/pause.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint } from "./shared/studio.js";
import { trackWithCamera } from "./shared/swimming.js";

/** Both in m. The amplitude is the tail's. */
type Gait = { wavelength: number; amplitude: number };
type Trial = Gait & { speed: number };

const size = new Vector3(2.4, 1.2, 1);
const fluid = Fluids.Water;
const [beats, stepsABeat] = [3, 20];

const describe = ({ wavelength, amplitude }: Gait) =>
  `wavelength ${wavelength.toFixed(2)} m, amplitude ${(100 * amplitude).toFixed(1)} cm`;

/** Tries each setting larger and smaller, keeps what is faster, and goes round again in shorter strides. */
async function searchAsync(
  first: Gait,
  tryAsync: (gait: Gait) => Promise<Trial>,
  onBest: (best: Trial) => void,
): Promise<void> {
  let best = await tryAsync(first);
  onBest(best);
  for (const stride of [1.6, 1.3, 1.1]) {
    for (const key of ["wavelength", "amplitude"] as const) {
      for (const factor of [stride, 1 / stride]) {
        const trial = await tryAsync({ ...best, [key]: best[key] * factor });
        if (trial.speed > best.speed) {
          best = trial;
          onBest(best);
          break;
        }
      }
    }
  }
}

runDemo(
  "A search for the gait that is fastest in its third beat. Each trial resets the same eel and the same water.",
  async (scene) => {
    addStudio(scene, new Vector3(size.x, size.y, 0).scale(0.85));
    await enableHavokAsync(scene);
    const eel = CreateEel("eel", { tessellation: 32 }, scene);
    paint(eel, "#3ddc84");
    const pool = await FluidVolume.CreateAsync(
      "pool",
      {
        size,
        center: new Vector3(0.3, 0, 0),
        follow: eel,
        dimensions: 2,
        resolution: byDevice(64, 160),
        fluid,
      },
      scene,
    );
    const body = pool.addBody(eel, { deforming: true });
    new PhysicsAggregate(eel, PhysicsShapeType.BOX, { mass: fluid.density * body.displacedVolume }, scene);
    const swimming = pool.recordSwimming(body, { frequency: 1 });
    pool.addView({ type: "slice", quantity: "vorticity" });
    trackWithCamera(scene, pool);

    const { system } = pool;
    system.autoStep = false;
    let wave: TravellingWave | undefined;
    system.onBeforeStepObservable.add(({ time }) => wave?.bend(eel, time));

    const [showTrial, showLast, showBest] = ["Trial", "Last", "Best"].map(addReadout);
    let trials = 0;
    async function tryAsync(gait: Gait): Promise<Trial> {
      showTrial(`${++trials}: ${describe(gait)}`);
      // Reset, act, step and observe.
      await system.resetAsync();
      wave = new TravellingWave({
        length: 1,
        frequency: 1,
        wavelength: gait.wavelength,
        amplitude: (share) => gait.amplitude * (0.25 + 0.75 * share),
        sideways: Vector3.Up(),
      });
      for (let step = 0; step < beats * stepsABeat; step++) {
        await whenPlayingAsync();
        await system.stepAsync(1 / stepsABeat);
      }
      const speed = -(swimming.lastCycle?.velocity.x ?? 0);
      showLast(`${speed.toFixed(3)} m/s`);
      return { ...gait, speed };
    }

    const first = { wavelength: 0.5, amplitude: 0.07 };
    function search(): void {
      again.disabled = true;
      searchAsync(first, tryAsync, (best) =>
        showBest(`${best.speed.toFixed(3)} m/s: ${describe(best)}`),
      ).then(() => (again.disabled = false), showError);
    }
    addSlider(
      "First wavelength",
      { min: 0.4, max: 2, step: 0.1, value: first.wavelength, unit: "m" },
      (value) => (first.wavelength = value),
    );
    const again = addButton("Search again", search);
    scene.onAfterRenderObservable.addOnce(search);
    return pool;
  },
);
