import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import fc from "fast-check";
import { vec } from "../../support/scenes/measures.js";
import {
  anyAbuse,
  anyScene,
  anyStep,
  applyAbuse,
  buildSceneAsync,
  closedUnforcedScene,
} from "../../support/scenes/randomScene.js";

const SEED = 20260101;

/** What rounding and the lag of the loads may add to the energy. */
const ENERGY_SLACK = 1.01;

/** Throws if an error was reported or any public number is not finite. */
async function checkSoundAsync({ volume, bodies, errors }) {
  if (errors.length > 0) throw errors[0];
  const { momentum, ...diagnostics } = await volume.getDiagnosticsAsync();
  const [{ velocity, pressure }] = await volume.sampleAsync([vec(0, 0.1, 0)]);
  const vectors = bodies
    .filter(({ mesh }) => !mesh.isDisposed())
    .flatMap(({ mesh, physics, body }) => [
      mesh.position,
      body.force,
      body.torque,
      ...(physics ? [physics.getLinearVelocity(), physics.getAngularVelocity()] : []),
    ]);
  const components = [momentum, velocity, ...vectors].flatMap((vector) => vector.asArray());
  const numbers = [...Object.values(diagnostics), pressure, ...components];
  if (!numbers.every(Number.isFinite)) throw new Error(`A value is not finite: ${numbers.join(" ")}`);
}

/** In J. Havok's inertia is per unit mass. */
function bodyEnergy({ mesh, physics }) {
  if (!physics) return 0;
  const { mass, inertia, inertiaOrientation } = physics.getMassProperties();
  const toPrincipal = Quaternion.Inverse(mesh.rotationQuaternion.multiply(inertiaOrientation));
  const spin = physics.getAngularVelocity().applyRotationQuaternion(toPrincipal);
  return (mass * (physics.getLinearVelocity().lengthSquared() + spin.multiply(inertia).dot(spin))) / 2;
}

async function energyAsync({ volume, bodies }) {
  const { kineticEnergy } = await volume.getDiagnosticsAsync();
  return bodies.reduce((sum, body) => sum + bodyEnergy(body), kineticEnergy);
}

async function abuseAsync(built, abuses) {
  for (const abuse of abuses) {
    applyAbuse(built.bodies, abuse);
    await built.volume.system.stepAsync(abuse.dt);
    await built.volume.system.stepAsync(abuse.dt);
    await checkSoundAsync(built);
  }
}

async function coastAsync(built, steps) {
  const start = await energyAsync(built);
  for (const dt of steps) {
    await built.volume.system.stepAsync(dt);
    await checkSoundAsync(built);
    const energy = await energyAsync(built);
    if (energy > ENERGY_SLACK * start) throw new Error(`The energy rose from ${start} to ${energy} J.`);
  }
}

const properties = {
  Abuse: {
    claim: "stay finite under random abuse",
    scenes: anyScene,
    actions: fc.array(anyAbuse, { minLength: 3, maxLength: 8 }),
    playAsync: abuseAsync,
  },
  Energy: {
    claim: "gain no energy when closed and unforced",
    scenes: closedUnforcedScene,
    actions: fc.array(anyStep, { minLength: 10, maxLength: 20 }),
    playAsync: coastAsync,
  },
};

function randomScenes(name, numRuns, { claim, scenes, actions, playAsync }) {
  return {
    name,
    title: `${numRuns} random scenes ${claim}`,
    kind: "regression",
    async run(context) {
      const property = fc.asyncProperty(scenes, actions, async (description, played) => {
        const built = await buildSceneAsync(context, description);
        await playAsync(built, played).finally(() => built.scene.dispose());
      });
      // Each try compiles kernels, which makes shrinking too slow.
      const result = await fc.check(property, { seed: SEED, numRuns, endOnFailure: true });
      if (result.failed)
        context.log(`${result.errorInstance?.stack}\n${JSON.stringify(result.counterexample)}`);
      return [{ label: "scenes passed", measured: result.numRuns - Number(result.failed), equals: numRuns }];
    },
  };
}

export default Object.entries(properties).flatMap(([name, property]) => [
  { ...randomScenes(`random${name}Quick`, 4, property), quick: true },
  randomScenes(`random${name}`, name === "Abuse" ? 350 : 150, property),
]);
