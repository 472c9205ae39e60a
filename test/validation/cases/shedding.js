import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { mean, peak, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const STEP = 0.25;

/** The times at which the lift rises through zero. */
function upwardCrossings(records) {
  return records.slice(1).flatMap(({ time, lift }, index) => {
    const before = records[index].lift;
    return before < 0 && lift >= 0 ? [time - (STEP * lift) / (lift - before)] : [];
  });
}

export default {
  title: "the wake of a centred cylinder at Re 100 starts shedding by itself",
  kind: "published",
  source: "Williamson 1996",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(28, 24, 1),
      center: vec(2, 0, 0),
      cellSize: 1 / 16,
      refine: { center: vec(1.5, 0, 0), size: vec(5, 2.5, 1) },
      dimensions: 2,
      fluid: fluidAt(100),
      flow: vec(1, 0, 0),
    });
    const cylinder = CreateCylinder("cylinder", { diameter: 1, height: 2, tessellation: 64 }, scene);
    cylinder.rotation.x = Math.PI / 2;
    const body = volume.addBody(cylinder);
    await stepAsync(volume, 90 / STEP, STEP);
    const record = (time) => ({ time, drag: 2 * body.force.x, lift: 2 * body.force.y });
    const records = await stepAsync(volume, 25 / STEP, STEP, record);
    const crossings = upwardCrossings(records);
    const frequency = (crossings.length - 1) / (crossings.at(-1) - crossings[0]);
    return [
      {
        label: "peak lift coefficient",
        measured: peak(records.map(({ lift }) => lift)),
        atLeast: 0.25,
        atMost: 0.4,
      },
      { label: "Strouhal number", measured: frequency, reference: 0.165, tolerance: 0.05 },
      {
        label: "mean drag coefficient",
        measured: mean(records.map(({ drag }) => drag)),
        reference: 1.35,
        tolerance: 0.05,
      },
    ];
  },
};
