import fc from "fast-check";
import { checkSoundAsync, ENERGY_SLACK, energyAsync } from "../../support/scenes/invariants.js";
import {
  anyAbuse,
  anyScene,
  anyStep,
  applyAbuse,
  buildSceneAsync,
  closedUnforcedScene,
} from "../../support/scenes/randomScene.js";

const SEED = 20260101;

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
