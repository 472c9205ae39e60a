// The tissue that the reference scenes lack. Saved states in test/headless/fixtures are of it, so it may never change.
import { Tissue } from "babylon-immersed-fluid/tissue";
import { vec } from "./scenes/measures.js";
import { define } from "./scenes/savedScenes.js";
import { createSheet } from "./scenes/soft.js";

export const buildBidomainAsync = define(
  { size: vec(0.016, 0.008, 1), cellSize: 0.001, fluid: { density: 1000, kinematicViscosity: 5e-6 } },
  0,
  async (volume, scene) => {
    const strip = createSheet(scene, 8, 1, (s, t) => vec(0.008 * (s - 0.5), 0, t - 0.5));
    const body = volume.addSoftBody(strip, {
      density: 1000,
      thickness: 0.001,
      elementSize: 0.001,
      youngModulus: 200,
    });
    volume.tissue = await Tissue.CreateAsync(volume, body, {
      cell: "tenTusscher",
      extracellularConductivity: { along: 0.6, across: 0.2 },
      stimuli: [{ where: ({ x }) => x < -0.002 }],
    });
  },
);

/**
 * In s. The front is between the second and the third point of `observeBidomainAsync` after one of these, and after
 * two.
 */
export const BIDOMAIN_STEP = 0.006;

/** The two potentials in mV and the time of activation in ms, at points along the strip. */
export async function observeBidomainAsync({ tissue }) {
  const samples = await tissue.sampleAsync([-0.003, -0.001, 0.003].map((x) => vec(x, 0, 0)));
  return samples.flatMap(({ potential, extracellularPotential, activationTime }) =>
    [potential, extracellularPotential, activationTime || 0].map((value) => 1000 * value),
  );
}
