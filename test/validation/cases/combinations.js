import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import fc from "fast-check";
import { shadow } from "../../../dist/plugin/shadow.js";
import { meshVolume } from "../../support/scenes/bodies.js";
import {
  anyCombination,
  anyOtherFluid,
  buildCombinationAsync,
  missingFeatures,
  traitsOf,
} from "../../support/scenes/combinations.js";
import { countCommandsAsync } from "../../support/scenes/commands.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { checkSoundAsync, energyAsync } from "../../support/scenes/invariants.js";
import { range } from "../../support/scenes/measures.js";
import { observeAsync } from "../../support/scenes/savedScenes.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";

const SEED = 20261225;

/** What the lag of the loads may add to the energy. */
const ENERGY_SLACK = 1.02;
/** What rounding may give a scene at rest, in units of a cell of water that crosses a cell in a second. */
const ROUNDING = 1e-3;
/** Of the momentum that the bodies have, and of that which they would have at the fastest fluid's speed. */
const MOMENTUM_SLACK = 0.1;
/** Of the speed of a body's rim, over all speeds in its scene. */
const SPIN_SLACK = 2;
/** How far a twin's bodies may lie from the original's, in cells, and over the way that those have gone. Its markers differ. */
const TWIN_GAP = [0.05, 0.1];

function expectThat(holds, message) {
  if (!holds) throw new Error(message);
}

/** In cells: the centres of the free bodies and of the soft ones. */
const placesOf = ({ volume, free, cell }) =>
  [
    ...free.map(({ mesh }) => mesh.position),
    ...volume.bodies.flatMap(({ centerOfMass }) => centerOfMass ?? []),
  ].map((place) => place.scale(1 / cell));

async function momentumAsync({ volume, free }) {
  const { momentum, maxSpeed } = await volume.getDiagnosticsAsync();
  const masses = free.map(({ physics }) => physics.getMassProperties().mass);
  const own = free.map(({ physics }, at) => physics.getLinearVelocity().scale(masses[at]));
  const displaced = volume.bodies.reduce((sum, body) => sum + volume.fluid.density * body.displacedVolume, 0);
  return {
    total: own.reduce((sum, one) => sum.add(one), momentum),
    scale: own.reduce((sum, one) => sum + one.length(), displaced * maxSpeed),
  };
}

async function checkContainedAsync({ volume, free, cell }, { faces }) {
  const soft = await Promise.all(volume.bodies.filter((body) => body.getPositionsAsync).map(pointsOfAsync));
  for (const { y } of [...free.map(({ mesh }) => mesh.position), ...soft.flat()]) {
    const depth = (volume.center.y - volume.size.y / 2 - y) / cell;
    expectThat(
      !["walls", "mixed"].includes(faces) || depth < 0.25,
      `A body is ${depth} cells under the floor.`,
    );
  }
}

/** Nothing turns a lone rigid body so fast that its rim outruns the fluid, the first flow and a free fall together. */
async function checkSpinAsync({ volume, free, cell }, { things, stir }) {
  const { maxSpeed } = await volume.getDiagnosticsAsync();
  const bound =
    SPIN_SLACK * (maxSpeed + (stir + 1) * cell + volume.system.gravity.length() * volume.system.time);
  const isLone = things.every(({ kind }) => ["freeBody", "smallBody", "leaf", "twig"].includes(kind));
  for (const { mesh, physics } of isLone ? free : []) {
    const rim = physics.getAngularVelocity().length() * mesh.getBoundingInfo().boundingBox.extendSize.x;
    expectThat(rim <= bound, `A body's rim turns at ${rim} m/s, where nothing moves at ${bound}.`);
  }
}

function checkArchimedes({ volume, bodies }, { things, settings }) {
  const [{ kind }] = things;
  if (
    things.length === 1 &&
    ["freeBody", "ballast"].includes(kind) &&
    !settings.includes("following") &&
    !settings.includes("freeSurface")
  ) {
    const [{ mesh, body }] = bodies;
    const weight = volume.fluid.density * volume.system.gravity.length() * meshVolume(mesh);
    const isInside = Math.abs(mesh.position.y) < volume.size.y / 4;
    expectThat(
      !isInside || Math.abs(body.buoyancy.y - weight) <= 1e-3 * weight,
      `The buoyancy is ${body.buoyancy.y} N, for ${weight}.`,
    );
  }
}

/** Takes the steps, by `advanceAsync(dt)`, and checks all that must hold in a scene by itself. */
async function playAsync(built, description, advanceAsync = (dt) => built.volume.system.stepAsync(dt)) {
  const { isUnforced, isRigid } = traitsOf(description);
  const whole = { ...built, bodies: built.free };
  const [start, before] = [await energyAsync(whole), await momentumAsync(built)];
  await advanceAsync(description.steps);
  await checkSoundAsync(built);
  await checkContainedAsync(built, description);
  await checkSpinAsync(built, description);
  checkArchimedes(built, description);
  if (isUnforced) {
    const energy = await energyAsync(whole);
    expectThat(
      energy <= ENERGY_SLACK * start + ROUNDING * 1000 * built.cell ** 5,
      `The energy rose from ${start} to ${energy} J.`,
    );
  }
  if (
    isUnforced &&
    isRigid &&
    description.faces === "periodic" &&
    !description.settings.includes("refinement")
  ) {
    const { total, scale } = await momentumAsync(built);
    // A body that starts at rest takes the place of fluid that was moving.
    const gap = Vector3.Distance(total, before.total);
    expectThat(
      gap <= MOMENTUM_SLACK * scale + before.scale + ROUNDING * 1000 * built.cell ** 4,
      `The momentum changed by ${gap} of ${scale} kg·m/s.`,
    );
  }
}

const byStepsOf =
  ({ volume }) =>
  async (steps) => {
    for (const dt of steps) await volume.system.stepAsync(dt);
  };

async function withBuiltAsync(context, description, changes, actionAsync) {
  const built = await buildCombinationAsync(context, description, changes);
  return actionAsync(built).finally(() => built.scene.dispose());
}

/** The same scene, mirrored or rescaled, ends with its bodies in the same places. */
const twin = (changes) => async (context, description) => {
  const runAsync = (own) =>
    withBuiltAsync(context, description, own, async (built) => {
      const start = placesOf(built);
      await playAsync(built, description, byStepsOf(built));
      return placesOf(built).map((place, at) =>
        place.subtract(start[at]).multiplyByFloats(own.sign ?? 1, 1, 1),
      );
    });
  const [original, other] = [await runAsync({}), await runAsync(changes)];
  original.forEach((travel, at) => {
    const gap = Vector3.Distance(travel, other[at]);
    expectThat(
      gap <= TWIN_GAP[0] + TWIN_GAP[1] * travel.length(),
      `A twin's body is ${gap} cells off, after ${travel.length()}.`,
    );
  });
};

/** Each scene is also put to one of these. */
const TRIALS = {
  late: (context, description) =>
    withBuiltAsync(context, description, {}, (built) =>
      playAsync(built, description, async (steps) => {
        await built.volume.system.stepAsync(steps[0]);
        await withFrameLoopAsync(built.scene, 2, async (loop) => {
          for (const dt of steps)
            await loop.renderUntilAsync(built.volume.system, built.volume.system.time + dt, dt);
        });
        await built.volume.system.stepAsync(steps[0]);
      }),
    ),
  resumed: (context, description) =>
    withBuiltAsync(context, description, {}, async (built) => {
      const { volume } = built;
      await playAsync(built, description, byStepsOf(built));
      const state = await volume.system.saveStateAsync();
      const goOnAsync = () =>
        byStepsOf(built)(description.steps.slice(0, 2)).then(() => observeAsync(volume));
      const unbroken = await goOnAsync();
      await volume.system.loadStateAsync(state);
      const resumed = await goOnAsync();
      expectThat(
        unbroken.every((value, at) => value === resumed[at]),
        "The resumed run is not the unbroken one.",
      );
    }),
  mirrored: twin({ sign: -1 }),
  rescaled: twin({ scale: 64 }),
};

/** Three copies in a batch, one of them mirrored, end as each does alone. */
async function batchedAsync(context, description) {
  const variants = [{}, { sign: -1 }, {}];
  // Scenes share only the steps that they take at once, so each step waits for all.
  const endAsync = async (...scenes) => {
    for (const step of description.steps) await Promise.all(scenes.map((built) => byStepsOf(built)([step])));
    return Promise.all(scenes.map(({ volume }) => observeAsync(volume)));
  };
  const [alone, copies] = [[], []];
  for (const changes of variants.slice(0, 2))
    alone.push(...(await withBuiltAsync(context, description, changes, endAsync)));
  try {
    for (const changes of variants) copies.push(await buildCombinationAsync(context, description, changes));
    const { result, batched } = await countCommandsAsync(() => endAsync(...copies));
    expectThat(batched > 0, "The copies shared no dispatch.");
    expectThat(
      result.every((values, copy) => values.every((value, at) => value === alone[copy % 2][at])),
      "A copy in a batch does not end as it does alone.",
    );
  } finally {
    copies.forEach(({ scene }) => scene.dispose());
  }
}

const search = (
  name,
  seed,
  numRuns,
  trials = TRIALS,
  claim = "keep their invariants",
  scenes = anyCombination,
) => ({
  name,
  title: `${numRuns} random combinations of features ${claim}`,
  kind: "regression",
  setup: "Water and air, on 24×12×8 cells or in 2D, with uneven steps",
  async run(context) {
    const property = fc.asyncProperty(scenes, fc.constantFrom(...Object.keys(trials)), (description, trial) =>
      trials[trial](context, description),
    );
    // Scenes on the same grid share their kernels, which take longer to compile than a scene to run.
    const restore = shadow(context.engine, { _releaseComputeEffect: () => undefined });
    const result = await fc.check(property, { seed, numRuns }).finally(restore);
    if (result.failed)
      context.log(`${result.errorInstance?.stack}\n${JSON.stringify(result.counterexample)}`);
    return [
      { label: "features that the search lacks", measured: missingFeatures().length, equals: 0 },
      { label: "scenes passed", measured: result.numRuns - Number(result.failed), equals: numRuns },
    ];
  },
});

/** Scenes that broke an invariant, with the trial that showed it. Their steps are in frames. */
const FOUND = {
  "a body that the stream starts from rest meets no impact": [
    "mirrored",
    { things: ["freeBody", "freeBody"], faces: "tunnel", gravity: 9.81, steps: [1, 1, 1, 1, 1] },
  ],
  "a point particle leaves the fluid's momentum as it is": [
    "late",
    { things: ["leaf"], faces: "periodic", gravity: 0, steps: [1, 1, 1, 1, 1] },
  ],
  "a sheet at a free surface gains no energy in a new body's short ticks": [
    "late",
    {
      things: ["shell", "freeBody"],
      settings: ["freeSurface"],
      faces: "walls",
      gravity: 0,
      steps: [1, 1, 1, 1, 1],
    },
  ],
  "a very short step does not jolt a mount": [
    "mirrored",
    { things: ["cords", "freeBody"], faces: "walls", gravity: 0, steps: [2, 1, 1, 0.01, 1] },
  ],
};

async function replayFoundAsync(context) {
  const rows = [];
  for (const [label, [trial, { things, steps, ...rest }]] of Object.entries(FOUND)) {
    const description = {
      ...{ settings: [], fluid: "Water", rightHanded: false, stir: 8, ...rest },
      things: things.map((kind) => ({ kind, ratio: 1 })),
      steps: steps.map((frames) => frames / 60),
    };
    const broken = await TRIALS[trial](context, description).then(
      () => "nothing",
      ({ message }) => message,
    );
    rows.push({ label: `${label}: what breaks`, measured: broken, equals: "nothing" });
  }
  return rows;
}

const IN_BATCHES = [{ batched: batchedAsync }, "end in a batch as they do alone, bit for bit"];

const OTHER_FLUIDS = [
  TRIALS,
  "keep their invariants, with a free surface or a fluid that thins",
  anyOtherFluid,
];

export default [
  {
    name: "combinationsFound",
    title: "the scenes that the search has found keep their invariants",
    kind: "regression",
    quick: true,
    run: replayFoundAsync,
  },
  { ...search("combinationsQuick", SEED, 24), quick: true },
  ...range(10).map((part) => search(`combinations${part + 1}`, SEED + 1 + part, 200)),
  { ...search("combinationsFluidsQuick", SEED, 6, ...OTHER_FLUIDS), quick: true },
  search("combinationsFluids", SEED + 12, 150, ...OTHER_FLUIDS),
  { ...search("combinationsBatchedQuick", SEED, 3, ...IN_BATCHES), quick: true },
  search("combinationsFluidsBatched", SEED + 13, 8, ...IN_BATCHES, anyOtherFluid),
  search("combinationsBatched", SEED + 11, 100, ...IN_BATCHES),
];
export { TRIALS };
