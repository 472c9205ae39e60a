import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { createSheet, PATTERNS, recordAsync, trackAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, NEAR_VACUUM } from "../../support/scenes/world.js";

const [LENGTH, WIDTH, DENSITY] = [1, 0.15, 1000];
/** The first root of cos x·cosh x = −1. */
const FIRST_ROOT = 1.8751;

/** Releases a beam from straight, so that it swings about its sag at its first frequency. */
async function swingAsync(context, name, dimensions, thickness, addBeam) {
  const youngModulus = 2e4 / thickness ** 2;
  const waveFactor = Math.sqrt((youngModulus * thickness ** 2) / (12 * DENSITY));
  const frequency = (FIRST_ROOT ** 2 * waveFactor) / (2 * Math.PI * LENGTH ** 2);
  const gravity = 0.2;
  const scene = createPlainScene(context, { gravity });
  const volume = await createVolumeAsync(scene, {
    center: vec(0.5, 0, 0),
    size: vec(1.6, 0.8, 0.8),
    cellSize: 0.1,
    dimensions,
    fluid: { ...NEAR_VACUUM, kinematicViscosity: 1e-5 },
  });
  const body = addBeam(volume, scene, {
    density: DENSITY,
    youngModulus,
    poissonRatio: 0,
    clamped: ({ x }) => x < 1e-4,
  });
  const tipAsync = await trackAsync(body, ({ x }) => x > LENGTH - 1e-4);
  const sag = await recordAsync(volume, 2.3 / frequency, 0.04 / frequency, async () => -(await tipAsync()).y);
  return [
    near(`${name}: sag, m`, sag.wholeCycles().mean, (gravity * LENGTH ** 4) / (8 * waveFactor ** 2), 0.05),
    near(`${name}: first frequency, Hz`, sag.frequency, frequency, 0.05),
  ];
}

const strip = (context, name, dimensions, pattern) =>
  swingAsync(context, name, dimensions, 0.02, (volume, scene, options) => {
    const mesh = createSheet(scene, 20, 3, (s, t) => vec(s * LENGTH, 0, (t - 0.5) * WIDTH), pattern);
    return volume.addSoftBody(mesh, { ...options, thickness: 0.02 });
  });

const bar = (context, dimensions, elementSize) =>
  swingAsync(context, `${dimensions}D solid`, dimensions, 0.1, (volume, scene, options) => {
    const mesh = CreateBox("bar", { width: LENGTH, height: 0.1, depth: 0.1 }, scene);
    mesh.position.x = LENGTH / 2;
    return volume.addSoftSolid(mesh, { ...options, elementSize });
  });

const shared = { source: "Euler–Bernoulli beam", setup: "In a near vacuum, with a Poisson ratio of 0" };

export default [
  ...Object.keys(PATTERNS).map((pattern) => ({
    ...shared,
    name: `clampedStrip${pattern[0].toUpperCase()}${pattern.slice(1)}`,
    title: `a clamped strip of 20×3 squares with ${pattern} diagonals sags and swings as a beam does`,
    kind: "exact",
    run: (context) => strip(context, pattern, 3, pattern),
  })),
  {
    ...shared,
    name: "clampedStripFlat",
    title: "a clamped strip in 2D sags and swings as a beam does",
    kind: "exact",
    quick: true,
    run: (context) => strip(context, "2D shell", 2),
  },
  {
    ...shared,
    name: "clampedBar",
    title: "a clamped solid bar, of 6 layers in 2D and 3 in 3D, sags and swings as a beam does",
    kind: "exact",
    run: async (context) => [...(await bar(context, 2, 0.1 / 6)), ...(await bar(context, 3))],
  },
];
