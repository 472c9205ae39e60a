import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { createStudio } from "../../support/scenes/studio.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

/** Over half of the velocity field below, and under its history. */
const SMALL_BUFFER = 560_000;

/** Runs every kernel that reads the velocity, and returns what they found. */
async function exerciseAsync(context, limits) {
  const scene = createPlainScene(context);
  const { showAsync } = createStudio(scene, vec(0, 0, 0), 4);
  const options = {
    size: vec(4, 3, 3),
    cellSize: 1 / 12,
    fluid: fluidAt(1e4),
    flow: vec(1, 0, 0),
    boundaries: { xMax: { type: "pressure", pressure: 0 } },
  };
  // The views' meshes would not fit so small a limit.
  const limitedAsync = (action) => withPatchAsync(context.engine, "currentLimits", limits, action);
  const volume = await limitedAsync(() => createVolumeAsync(scene, options));
  volume.system.onWarningObservable.add(() => undefined);
  const body = volume.addBody(createSphere(scene, 1));
  const sheet = CreatePlane("sheet", { size: 0.5 }, scene);
  sheet.position.set(1, 0.8, 0);
  const soft = volume.addSoftBody(sheet, { density: 100, thickness: 0.01, youngModulus: 1e3 });
  const average = await limitedAsync(() => volume.startAverageAsync());
  ["tracers", "slice", "vortices"].forEach((type) => volume.addView({ type }));
  await stepAsync(volume, 1, 0.04);
  volume.center = vec(0.25, 0, 0);
  await stepAsync(volume, 1, 0.04);
  volume.system.autoStep = false;
  await showAsync();
  const points = [vec(-0.7, -0.3, -0.2), vec(0.6, 0.4, 0.3)];
  const flatten = (samples) => samples.flatMap(({ velocity, pressure }) => [...velocity.asArray(), pressure]);
  return {
    banks: volume.simulation.model.fields.history.banks.length,
    figures: [
      ...body.force.asArray(),
      ...flatten(await volume.sampleAsync(points)),
      ...flatten(await average.sampleAsync(points)),
      ...(await body.getSurfaceLoadsAsync()).viscousForce.asArray(),
      ...(await soft.getPositionsAsync()),
      (await volume.getDiagnosticsAsync()).kineticEnergy,
    ],
  };
}

export default {
  title: "a flow too large for one buffer lies in two, with the same result",
  async run(context) {
    const whole = await exerciseAsync(context, context.engine.currentLimits);
    const limits = { maxBufferSize: SMALL_BUFFER, maxStorageBufferBindingSize: SMALL_BUFFER };
    const split = await exerciseAsync(context, limits);
    const differences = split.figures.map((figure, index) => Math.abs(figure - whole.figures[index]));
    return [
      { label: "banks", measured: [whole.banks, split.banks], equals: [1, 2] },
      { label: "largest difference", measured: Math.max(...differences), atMost: 1e-4 },
    ];
  },
};
