// A run that is saved, and resumed in another scene.
import { gapBetween, observeAsync, SAVED_SCENES } from "../../support/scenes/savedScenes.js";
import { stepAsync } from "../../support/scenes/world.js";

const STEPS = 14;

async function resumeAsync(context, name) {
  const buildAsync = () => SAVED_SCENES[name](context);
  const goOnAsync = async (volume) => (await stepAsync(volume, STEPS), observeAsync(volume));
  const first = await buildAsync();
  const saved = await goOnAsync(first);
  const state = await first.system.saveStateAsync();
  const unbroken = await goOnAsync(first);
  await first.system.loadStateAsync(state);
  const rewound = await goOnAsync(first);

  const second = await buildAsync();
  await second.system.loadStateAsync(state);
  const loaded = await observeAsync(second);
  const resumed = await goOnAsync(second);
  await second.system.resetAsync();
  const fromStart = await goOnAsync(second);
  await goOnAsync(second);
  // Saving rounds Havok's bodies, and drops its memory of contacts and joints.
  const drift = Math.max(
    ...first.bodies.map(({ mesh }, index) =>
      mesh.position.subtract(second.bodies[index].mesh.position).length(),
    ),
  );
  [first, second].forEach(({ scene }) => scene.dispose());
  return [
    { label: `${name}: change over the resumed steps`, measured: gapBetween(saved, unbroken), atLeast: 0.1 },
    { label: "gap on loading", measured: gapBetween(saved, loaded), atMost: 1e-6 },
    { label: "gap of a run resumed in a new scene", measured: gapBetween(unbroken, resumed), equals: 0 },
    { label: "gap of one resumed in the same scene", measured: gapBetween(unbroken, rewound), equals: 0 },
    { label: "gap of a reset after loading", measured: gapBetween(saved, fromStart), equals: 0 },
    { label: "distance from a run that never saved, m", measured: drift, atMost: 0.002 },
  ];
}

export default Object.keys(SAVED_SCENES).map((name, index) => ({
  name: `resume${index + 1}`,
  title: `a resumed run equals the unbroken one: ${name}`,
  run: (context) => resumeAsync(context, name),
}));
