import { FluidError } from "babylon-immersed-fluid";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { leakRowsAsync } from "../../support/scenes/leaks.js";
import { errorOfAsync, range, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

async function createSinkerAsync(context) {
  const tank = await createTankAsync(context, { cellSize: 0.05 });
  return { ...tank, ...addDynamicBody(tank.volume, createSphere(tank.scene, 0.2), 2 * WATER) };
}

/** "done", or the code of the error. */
async function outcomeAsync(action) {
  const error = await errorOfAsync(action);
  return error instanceof FluidError ? error.code : String(error ?? "done");
}

export default [
  {
    name: "lifecycleLeaks",
    title: "creating and disposing volumes leaves nothing behind",
    run: (context) => leakRowsAsync(context, 2),
  },
  {
    name: "lifecycleOverlappingSteps",
    title: "steps asked for all at once run one after another",
    async run(context) {
      const patient = await createSinkerAsync(context);
      await stepAsync(patient.volume, 6);
      const hasty = await createSinkerAsync(context);
      await Promise.all(range(6).map(() => hasty.system.stepAsync(FRAME)));
      return [
        { label: "time, s", measured: hasty.system.time, equals: patient.system.time },
        { label: "position, m", measured: hasty.mesh.position, equals: patient.mesh.position },
      ];
    },
  },
  {
    name: "lifecycleDisposalInStep",
    title: "a body, a mesh, a volume or a scene may be disposed during a step",
    async run(context) {
      const rows = [];
      for (const part of ["body", "mesh", "volume", "scene"]) {
        const sinker = await createSinkerAsync(context);
        await sinker.system.stepAsync(FRAME);
        const stepping = outcomeAsync(() => sinker.system.stepAsync(10 * FRAME));
        await new Promise((resolve) => setTimeout(resolve));
        sinker[part].dispose();
        const endsVolume = part === "volume" || part === "scene";
        const sampling = await outcomeAsync(() => sinker.volume.sampleAsync([vec(0, 0, 0)]));
        rows.push(
          {
            label: `${part}: the step`,
            measured: await stepping,
            matches: endsVolume ? "^(done|DISPOSED)$" : "^done$",
          },
          { label: `${part}: a later sample`, measured: sampling, equals: endsVolume ? "DISPOSED" : "done" },
          {
            label: `${part}: a second disposal`,
            measured: await outcomeAsync(() => sinker[part].dispose()),
            equals: "done",
          },
        );
      }
      return rows;
    },
  },
];
