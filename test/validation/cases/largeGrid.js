import { createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

export default {
  title: "256³ cells fit WebGPU's default limits, and start the potential flow round a sphere",
  kind: "regression",
  setup:
    "A sphere of 1 m, 32 cells across, in a stream of 1 m/s, 0.02 s after the start. The reference is the potential flow round the sphere and the displacement thickness of its boundary layer, 2√(νt/π).",
  async run(context) {
    const scene = createPlainScene(context);
    const options = { size: vec(8, 8, 8), resolution: 256, fluid: fluidAt(100), flow: vec(1, 0, 0) };
    const volume = await createVolumeAsync(scene, options);
    volume.addBody(createSphere(scene, 1));
    await volume.system.stepAsync(0.02);
    const { gpuBytes, divergence } = await volume.getDiagnosticsAsync();
    const [beside] = await velocitiesAtAsync(volume, [vec(0, 0, 0.75)]);
    return [
      { label: "cells", measured: Object.values(volume.cells), equals: [256, 256, 256] },
      { label: "GPU bytes a cell", measured: gpuBytes / 256 ** 3, atMost: 56 },
      { label: "divergence", measured: divergence, atMost: 5e-6 },
      {
        label: "speed 1.5 radii from the centre, m/s",
        measured: beside.x,
        reference: 1 + 0.5 * ((0.5 + 2 * Math.sqrt((0.01 * 0.02) / Math.PI)) / 0.75) ** 3,
        tolerance: 0.03,
      },
    ];
  },
};
