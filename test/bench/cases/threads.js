import { labelOf } from "../../../build/demos/benchmark/parts.js";
import { isDispatch, Recorder } from "../../../build/demos/benchmark/recorder.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { asCardAsync, MID_RANGE } from "../../support/scenes/device.js";
import { vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

/** The kernels that visit every cell. Each takes over 2% of a step. */
const GRID_KERNELS = [
  "predict",
  "eddy viscosity",
  "divergence",
  "transform",
  "tridiagonal",
  "subtract gradient",
];
const WORKGROUP = 64;

async function rowsAsync(context, dimensions) {
  const [recorder, scene] = [new Recorder(), createPlainScene(context)];
  const volume = await createVolumeAsync(scene, { size: vec(2, 1, 1), dimensions, flow: vec(1, 0, 0) });
  volume.system.onWarningObservable.add(() => undefined);
  volume.addBody(createSphere(scene, 0.25));
  const { submissions } = await recorder.recordAsync(() => volume.system.stepAsync(1e-3));
  recorder.dispose();
  scene.dispose();
  const dispatches = submissions.flat().filter(isDispatch);
  return GRID_KERNELS.map((name) => {
    const own = dispatches.filter((dispatch) => labelOf(dispatch).includes(name));
    const threads = Math.min(...own.map(({ size: [x, y = 1] }) => WORKGROUP * x * y));
    return { label: `${dimensions}D: ${name}`, measured: threads, atLeast: 16000, atMost: 1e7 };
  });
}

export default {
  title: "the threads of each kernel of the grid, at the sizes that a mid-range card takes by default",
  ownEngine: true,
  run: (context) =>
    asCardAsync(context.engine, MID_RANGE, async () => [
      ...(await rowsAsync(context, 2)),
      ...(await rowsAsync(context, 3)),
    ]),
};
