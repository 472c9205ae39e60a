import { createSphere } from "../../support/scenes/bodies.js";
import { addMorphTarget, positionsOf } from "../../support/scenes/deformers.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createSmallTunnelAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

/** The sphere of 1 m swells by this share of its size, once a second. */
const SWELL = 0.3;
const STEPS_A_BEAT = 16;

export default {
  title: "a closed mesh that swells and shrinks in a closed box keeps the pressure bounded",
  kind: "regression",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createSmallTunnelAsync(scene, { flow: undefined });
    const mesh = createSphere(scene, 1);
    const swollen = positionsOf(mesh).map((value) => (1 + SWELL) * value);
    const target = addMorphTarget(mesh, swollen);
    volume.addBody(mesh);
    volume.system.onBeforeStepObservable.add(
      ({ time }) => (target.influence = Math.sin(Math.PI * time) ** 2),
    );
    const records = await stepAsync(volume, 8 * STEPS_A_BEAT, 1 / STEPS_A_BEAT, async () => {
      const samples = await volume.sampleAsync([vec(0, 0, 0), vec(0.9, 0, 0), vec(2, 1, 1)]);
      return { pressure: peak(samples.map(({ pressure }) => pressure)), speed: await maxSpeedAsync(volume) };
    });
    const peakInBeat = (beat) =>
      peak(records.slice(beat * STEPS_A_BEAT, (beat + 1) * STEPS_A_BEAT).map(({ pressure }) => pressure));
    const surfaceSpeed = (Math.PI * SWELL) / 2;
    return [
      {
        label: "peak pressure, last beat over second",
        measured: peakInBeat(7) / peakInBeat(1),
        atMost: 1.25,
      },
      {
        label: "peak speed over the surface's",
        measured: peak(records.map(({ speed }) => speed)) / surfaceSpeed,
        atMost: 3,
      },
    ];
  },
};
