// What the GPU is asked to do, counted from outside the plugin.
import { labelOf } from "../../../build/demos/benchmark/parts.js";
import { isDispatch, Recorder } from "../../../build/demos/benchmark/recorder.js";
import { ProjectionChoice } from "../../../dist/src/step/projectionChoice.js";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { createTenBodiesAsync } from "../../support/scenes/frameCost.js";
import { range, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { createTankAsync } from "../../support/scenes/tank.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

async function withRecorderAsync(action) {
  const recorder = new Recorder();
  try {
    return await action(recorder);
  } finally {
    recorder.dispose();
  }
}

function countsOf({ submissions }) {
  const labels = submissions.flat().filter(isDispatch).map(labelOf);
  const count = (wanted) => labels.filter((label) => label === wanted).length;
  const stages = labels.filter((label) => label.startsWith("predict")).length;
  return { dispatches: labels.length, projections: count("subtract gradient"), substeps: stages / 3 };
}

/** A cylinder at Re 30, in steps as long as they can be. Returns its drag, and the work of the last half. */
async function runCylinderAsync(context, recorder) {
  const scene = createPlainScene(context);
  const options = { size: vec(12, 12, 1), cellSize: 1 / 6, dimensions: 2, flow: vec(1, 0, 0) };
  const volume = await createVolumeAsync(scene, { ...options, fluid: fluidAt(30) });
  const body = volume.addBody(createSphere(scene, 1, vec(-3, 0, 0)));
  await stepAsync(volume, 8, 1);
  const counts = countsOf(await recorder.recordAsync(() => stepAsync(volume, 8, 1)));
  const { divergence } = await volume.getDiagnosticsAsync();
  const drag = body.force.x;
  const jolted = countsOf(
    await recorder.recordAsync(() => {
      volume.flow = vec(1.2, 0, 0);
      return stepAsync(volume, 1, 0.1);
    }),
  );
  return { counts, jolted, divergence, drag };
}

export default [
  {
    name: "workloadOfDevice",
    title: "a software device gets a small automatic grid, whichever field of its adapter names it",
    async run(context) {
      const info = { vendor: "", architecture: "", description: "OpenGL ES 3.2", device: "llvmpipe" };
      const createAsync = () =>
        createVolumeAsync(createPlainScene(context), { size: vec(1, 1, 1), dimensions: 2 });
      const { cells } = await withPatchAsync(context.engine, "_adapterInfo", info, createAsync);
      return [{ label: "cells", measured: cells.x * cells.y, atMost: 20_000 }];
    },
  },
  {
    name: "workloadOfBodies",
    title: "more bodies take no more dispatches, and adding them compiles nothing",
    run: (context) =>
      withRecorderAsync(async (recorder) => {
        const { scene, volume } = await createTankAsync(context, { gravity: 0 });
        let compilations = 0;
        const addAsync = async (positions) => {
          const adding = await recorder.recordAsync(() => {
            positions.forEach((position) => addDynamicBody(volume, createSphere(scene, 0.12, position), 900));
            return stepAsync(volume, 2);
          });
          compilations += adding.compilations;
          const { dispatches, projections } = countsOf(
            await recorder.recordAsync(() => stepAsync(volume, 1)),
          );
          return dispatches / projections;
        };
        const one = await addAsync([vec(0, 0.2, 0)]);
        const ten = await addAsync(
          range(9).map((n) => vec((n % 3) - 1, 0, Math.floor(n / 3) - 1).scale(0.2)),
        );
        return [
          { label: "dispatches a projection, with one body", measured: one, atMost: 30 },
          { label: "with ten", measured: ten, atMost: one },
          { label: "shaders and pipelines made", measured: compilations, equals: 0 },
        ];
      }),
  },
  {
    name: "workloadOfFrames",
    title: "a frame with ten bodies reads back once, and makes no buffer or bind group",
    run: (context) =>
      withRecorderAsync(async (recorder) => {
        const { volume, renderAsync } = await createTenBodiesAsync(context);
        volume.system.timeScale = 0.25;
        const renderFramesAsync = async () => {
          for (let frame = 0; frame < 6; frame++) await renderAsync();
        };
        await renderFramesAsync();
        const { readbacks, allocations } = await recorder.recordAsync(renderFramesAsync);
        return [
          { label: "readbacks in six frames", measured: readbacks, equals: 6 },
          { label: "buffers and bind groups made", measured: allocations, equals: 0 },
        ];
      }),
  },
  {
    name: "workloadOfCalmFlow",
    title: "a calm flow projects once a substep and stays so, with the drag of three projections",
    run: (context) =>
      withRecorderAsync(async (recorder) => {
        const runAsync = () => runCylinderAsync(context, recorder);
        const once = await runAsync();
        const thrice = await withPatchAsync(ProjectionChoice.prototype, "isOneEnough", () => false, runAsync);
        const rate = ({ projections, substeps }) => projections / substeps;
        return [
          {
            label: "projections a substep",
            measured: [once, thrice].map(({ counts }) => rate(counts)),
            equals: [1, 3],
          },
          { label: "drag, N", measured: once.drag, reference: thrice.drag, tolerance: 1e-3 },
          { label: "divergence", measured: once.divergence, atMost: 1e-5 },
          { label: "projections a substep when the stream changes", measured: rate(once.jolted), atLeast: 3 },
        ];
      }),
  },
];
