// A run that is saved, and resumed in another scene.
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { peak } from "../../support/scenes/measures.js";
import { gapBetween, observeAsync, SAVED_SCENES } from "../../support/scenes/savedScenes.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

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

/** The state is asked for while several frames' loads are still on their way. */
async function inFlightAsync(context) {
  const buildAsync = () => SAVED_SCENES["an animated eel"](context);
  const goOnAsync = async (volume) => (await stepAsync(volume, STEPS), observeAsync(volume));
  const first = await buildAsync();
  const { saving } = await withFrameLoopAsync(first.scene, 3, async (loop) => {
    await loop.renderUntilAsync(first.system, 0.15, FRAME);
    return { saving: first.system.saveStateAsync() };
  });
  const state = await saving;
  const unbroken = await goOnAsync(first);
  const second = await buildAsync();
  await second.system.loadStateAsync(state);
  const resumed = await goOnAsync(second);

  // The mesh is posed for a later time than the state's. Frames that the device cannot keep up with must not take that in.
  await second.system.loadStateAsync(state);
  const [{ rig }] = second.simulation.rows.bodies;
  const posed = rig.applied.slice();
  let slip;
  second.system.onBeforeStepObservable.addOnce(
    () => (slip = peak(posed.map((value, at) => value - rig.applied[at]))),
  );
  await withFrameLoopAsync(second.scene, 1, (loop) =>
    loop.renderUntilAsync(second.system, second.system.time + 1e-6, 0.5),
  );
  return [
    { label: "gap of the resumed run", measured: gapBetween(unbroken, resumed), equals: 0 },
    { label: "change of the loaded shape before a slow frame's step", measured: slip, equals: 0 },
  ];
}

const NAMES = ["Stream", "Eel", "Robot", "Animation", "Muscle", "Landing", "Faces", "Attached"];

export default [
  {
    name: "resumeInFlight",
    title: "a state saved in the render loop holds the loads in flight",
    run: inFlightAsync,
  },
  ...Object.keys(SAVED_SCENES).map((name, index) => ({
    name: `resume${NAMES[index]}`,
    title: `a resumed run equals the unbroken one: ${name}`,
    run: (context) => resumeAsync(context, name),
  })),
];
