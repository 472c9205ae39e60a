// What other browsers and GPUs need of the kernels.
import { CreateFoil, Fluids } from "babylon-immersed-fluid";
import { addDynamicBody, createBox, createSphere } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { REFERENCE_SCENES } from "../../support/scenes/referenceScenes.js";
import { define } from "../../support/scenes/savedScenes.js";
import { createSheet } from "../../support/scenes/soft.js";
import { FRAME, GRAVITY, stepAsync } from "../../support/scenes/world.js";

/** Its markers lie on the borders between the nodes' stencils, where rounding decides which nodes they reach. */
const alignedPlate = define({ flow: vec(1, 0, 0) }, 0, (volume, scene) => {
  volume.addBody(createSheet(scene, 1, 1, (s, t) => vec(-0.25, 0.5 * (s - 0.5), t - 0.5)));
});

const SCENES = {
  "a plate along the grid": alignedPlate,
  "a wing in air": define({ flow: vec(4, 0, 0), fluid: Fluids.Air }, 0, (volume, scene) => {
    volume.addBody(CreateFoil("foil", { chord: 1, span: 1 }, scene)).mesh.rotation.z = -0.1;
  }),
  "a plate edge on in water": define({ flow: vec(1, 0, 0), fluid: Fluids.Water }, 0, (volume, scene) => {
    volume.addBody(createBox(scene, vec(1, 1 / 12, 1)));
  }),
  "a ball that sinks in water": define(
    { size: vec(1, 1.5, 1), dimensions: 3, cellSize: 1 / 12, fluid: Fluids.Water },
    GRAVITY,
    (volume, scene) => {
      addDynamicBody(volume, createSphere(scene, 0.4), 2000);
    },
  ),
  "a flag": REFERENCE_SCENES.flag,
  "a swimmer": REFERENCE_SCENES.following,
};

/** The fluid's energy and the force on the first body, after some frames. */
async function runSceneAsync(context, buildAsync) {
  const volume = await buildAsync(context);
  await stepAsync(volume, 10);
  const figures = [(await volume.getDiagnosticsAsync()).kineticEnergy, volume.bodies[0].force.length()];
  volume.scene.dispose();
  return figures;
}

/** Runs an action in which each kernel's positions are one unit in the last place too high or too low. */
function withOtherRoundingAsync({ engine }, action, edits, parity) {
  // The text is changed before the engine looks for it among the shaders that it has compiled.
  const { createComputeEffect } = engine;
  function perturbed({ computeSource: code }, options) {
    const factor = code.length % 2 === parity ? "0.99999994" : "1.00000012";
    const edited = code.replace(/fn periodicImage\(position: vec3f\) -> vec3f \{/, () => {
      edits.push(factor);
      return `fn periodicImage(exact: vec3f) -> vec3f { let position = ${factor} * exact;`;
    });
    return createComputeEffect.call(this, { computeSource: edited }, options);
  }
  return withPatchAsync(engine, "createComputeEffect", perturbed, action);
}

async function countPassesAsync(context) {
  const counts = [0];
  const { beginComputePass } = GPUCommandEncoder.prototype;
  const { submit } = GPUQueue.prototype;
  function counted(...parameters) {
    counts[0]++;
    return beginComputePass.apply(this, parameters);
  }
  function submitted(...parameters) {
    counts.unshift(0);
    return submit.apply(this, parameters);
  }
  const volume = await define({ flow: vec(6, 0, 0), fluid: Fluids.Water }, 0, (own, scene) => {
    own.addBody(createBox(scene, vec(0.2, 0.2, 1), vec(-0.6, 0, 0)));
    const sheet = createSheet(scene, 6, 1, (s, t) => vec(0.6 * s, 0.05 * s, t - 0.5));
    own.addSoftBody(sheet, {
      density: 1400,
      thickness: 0.01,
      youngModulus: 1e8,
      pinned: ({ x }) => x < 0.01,
    });
  })(context);
  await withPatchAsync(GPUCommandEncoder.prototype, "beginComputePass", counted, () =>
    withPatchAsync(GPUQueue.prototype, "submit", submitted, () => stepAsync(volume, 2, 4 * FRAME)),
  );
  return [{ label: "most passes in a submit", measured: peak(counts), atLeast: 1, atMost: 99 }];
}

export default [
  {
    name: "portableScenes",
    title: "a plate, a ball, a flag and a swimmer move the fluid",
    async run(context) {
      const rows = [];
      for (const [name, buildAsync] of Object.entries(SCENES)) {
        const [energy, force] = await runSceneAsync(context, buildAsync);
        rows.push(
          { label: `${name}: kinetic energy, J`, measured: energy, atLeast: 1 },
          { label: `${name}: force, N`, measured: force, atLeast: 1 },
        );
      }
      return rows;
    },
  },
  {
    name: "portableRounding",
    title: "kernels that round positions each in their own way give the same results",
    async run(context) {
      const [rows, edits] = [[], []];
      for (const [name, buildAsync] of Object.entries(SCENES)) {
        const exact = await runSceneAsync(context, buildAsync);
        // Each kernel rounds up in one run, and down in the other.
        for (const parity of [0, 1]) {
          const other = await withOtherRoundingAsync(
            context,
            () => runSceneAsync(context, buildAsync),
            edits,
            parity,
          );
          ["kinetic energy, J", "force, N"].forEach((figure, at) =>
            rows.push({
              label: `${name}, run ${parity + 1}: ${figure}`,
              measured: other[at],
              reference: exact[at],
              tolerance: 1e-3,
            }),
          );
        }
      }
      return [...rows, { label: "ways of rounding", measured: new Set(edits).size, equals: 2 }];
    },
  },
  {
    name: "portablePasses",
    title: "the thousands of dispatches of a stiff sheet share a few compute passes",
    run: countPassesAsync,
  },
];
