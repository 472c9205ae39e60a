import { near } from "../../support/scenes/findings.js";
import { mean, vec } from "../../support/scenes/measures.js";
import { createSheet, pointsOfAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, NEAR_VACUUM, stepAsync } from "../../support/scenes/world.js";

const STEPS_PER_BEAT = 100;
const OMEGA = 2 * Math.PI;
const SHEET = { density: 1000, thickness: 0.02, elementSize: 1 / 12 };

/**
 * Heaves the root of a fin of 1 m once a second, with an amplitude that grows through `rise` beats. Over two more, it
 * finds the tip's amplitude over the root's, its lag in degrees, and the mean thrust.
 */
async function heaveAsync(context, options, material, amplitude, rise) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    center: vec(1, 0, 0),
    size: vec(4, 2, 1),
    dimensions: 2,
    ...options,
  });
  const mesh = createSheet(scene, 24, 1, (s, t) => vec(s, 0, t - 0.5));
  const fin = volume.addSoftBody(mesh, { ...SHEET, ...material, clamped: ({ x }) => x < 1e-4 });
  volume.system.onBeforeStepObservable.add(({ time }) => {
    mesh.position.y =
      amplitude * Math.sin((Math.PI / 2) * Math.min(1, time / rise)) ** 2 * Math.sin(OMEGA * time);
  });
  await stepAsync(volume, rise * STEPS_PER_BEAT, 1 / STEPS_PER_BEAT);
  const records = await stepAsync(volume, 2 * STEPS_PER_BEAT, 1 / STEPS_PER_BEAT, async (time) => ({
    phase: OMEGA * time,
    tip: (await pointsOfAsync(fin)).at(-1).y / amplitude,
    thrust: -fin.force.x,
  }));
  const [inPhase, ahead] = [Math.sin, Math.cos].map(
    (wave) => 2 * mean(records.map(({ phase, tip }) => tip * wave(phase))),
  );
  return {
    inPhase,
    gain: Math.hypot(inPhase, ahead),
    lag: (-180 / Math.PI) * Math.atan2(ahead, inPhase),
    thrust: mean(records.map(({ thrust }) => thrust)),
  };
}

/** @param root - βL, where β⁴ = ω²·mass/stiffness. The first two resonances are at 1.875 and 4.694. */
async function vacuumRowAsync(context, root) {
  const bendingModulus = (SHEET.density * SHEET.thickness * OMEGA ** 2) / root ** 4;
  const options = { cellSize: 0.25, fluid: { ...NEAR_VACUUM, kinematicViscosity: 1e-5 } };
  const { inPhase } = await heaveAsync(context, options, { youngModulus: 2e5, bendingModulus }, 0.01, 6);
  const exact = (Math.cos(root) + Math.cosh(root)) / (1 + Math.cos(root) * Math.cosh(root));
  return near(`tip over root, at βL = ${root}`, inPhase, exact, 0.02);
}

async function streamRowsAsync(context) {
  const options = {
    cellSize: 1 / 24,
    fluid: { density: 1000, kinematicViscosity: 2e-3 },
    flow: vec(1, 0, 0),
  };
  const material = { youngModulus: 1e7, bendingModulus: 6000 };
  const flapping = await heaveAsync(context, options, material, 0.15, 2);
  const still = await heaveAsync(context, options, material, 1e-4, 2);
  // Half of density, speed squared and area.
  const scale = 500;
  return [
    { label: "lag of the tip, degrees", measured: flapping.lag, atLeast: 20, atMost: 160 },
    { label: "thrust coefficient", measured: flapping.thrust / scale, atLeast: 0.05 },
    { label: "the same with the root all but still", measured: still.thrust / scale, atMost: -0.05 },
  ];
}

export default [
  {
    name: "flexibleFinVacuum",
    title: "a fin on a heaving root answers as a beam does, below and above its first resonance",
    kind: "exact",
    source: "Euler–Bernoulli beam with a moving clamp",
    setup: "2D, in a near vacuum, 12 segments",
    run: async (context) => [await vacuumRowAsync(context, 1.4), await vacuumRowAsync(context, 3)],
  },
  {
    name: "flexibleFinStream",
    title: "in a stream, a passive fin lags behind its heaving root, and turns drag to thrust",
    kind: "regression",
    source: "Signs only",
    setup: "2D, 24 cells along the fin, Re 500, a Strouhal number of 0.3 at the root",
    run: streamRowsAsync,
  },
];
