// Changing a volume's fluid and grid.
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, peak, vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import { createStudio } from "../../support/scenes/studio.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const first = { resolution: 24, fluid: { density: 1000, kinematicViscosity: 0.01 } };
const second = { resolution: 40, fluid: { density: 1300, kinematicViscosity: 0.03 } };

async function buildAsync(context, options) {
  const studio = createStudio(createHavokScene(context, { gravity: 1 }), vec(0, 0, 0), 2);
  const { scene } = studio;
  const volume = await createVolumeAsync(scene, {
    size: vec(2, 2, 1),
    dimensions: 2,
    flow: vec(0.5, 0, 0),
    ...options,
  });
  volume.system.autoStep = false;
  volume.system.onWarningObservable.add(() => undefined);
  const ball = addDynamicBody(volume, createSphere(scene, 0.5, vec(-0.4, 0.3, 0)), 3000);
  const strip = createSheet(scene, 8, 1, (u, v) => vec(0.3, -0.7 + 0.6 * u, v - 0.5));
  const flap = volume.addSoftBody(strip, {
    density: 1000,
    thickness: 0.02,
    youngModulus: 1e6,
    pinned: ({ y }) => y < -0.69,
  });
  volume.addJet({ position: vec(0, 0.7, 0), radius: 0.1, velocity: vec(0, -1, 0) });
  const view = volume.addView({ type: "slice" });
  const history = ball.body.recordForces();
  async function runAsync() {
    await stepAsync(volume, 6, 0.04);
    return [...ball.mesh.position.asArray(), ...(await flap.getPositionsAsync())];
  }
  return { volume, view, history, runAsync };
}

async function restartAsync(context) {
  const fresh = await buildAsync(context, second);
  const expected = await fresh.runAsync();
  const { volume, view, history, runAsync } = await buildAsync(context, first);
  const before = await runAsync();
  const refused = await errorOfAsync(() => volume.restartAsync({ resolution: 1e6 }));
  const kept = [volume.cells.x, volume.system.time > 0];
  await volume.restartAsync(second);
  const after = await runAsync();
  const gap = (places) => peak(places.map((value, index) => value - expected[index]));
  const [[scale], [freshScale]] = await Promise.all([view, fresh.view].map((one) => one.getLegendAsync()));
  return [
    { label: "a grid too large", measured: refused.message, matches: "too large.*Set cellSize" },
    { label: "cells and clock after the refusal", measured: kept, equals: [24, true] },
    { label: "cells and density", measured: [volume.cells.x, volume.fluid.density], equals: [40, 1300] },
    { label: "gap from a new volume before, m", measured: gap(before), atLeast: 1e-3 },
    { label: "gap after, m", measured: gap(after), atMost: 1e-5 },
    { label: "samples recorded", measured: history.samples.length, equals: 6 },
    { label: "top of the slice's range", measured: scale.high, reference: freshScale.high, tolerance: 1e-3 },
  ];
}

export default [
  { name: "restart", title: "a restarted volume runs as one that was made so", run: restartAsync },
];
