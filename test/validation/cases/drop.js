import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { createCapsule, extentAlong, pointsOfAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const THICKNESS = 0.005;

/** A drop 1 m across. A skin as stiff as its tension keeps the mesh even, as a surfactant would. */
const addDrop = (volume, scene, surfaceTension, options) =>
  volume.addSoftBody(createCapsule(scene, 0.5, 5), {
    density: 1,
    thickness: THICKNESS,
    youngModulus: surfaceTension / THICKNESS,
    surfaceTension,
    ...options,
  });

async function fallAsync(context, weber) {
  const scene = createPlainScene(context, { gravity: 1 });
  const volume = await createVolumeAsync(scene, {
    size: vec(3, 6, 3),
    cellSize: 0.1,
    fluid: { density: 1, kinematicViscosity: 1 / 50 },
    boundaries: {
      xMin: "slip",
      xMax: "slip",
      zMin: "slip",
      zMax: "slip",
      yMin: "periodic",
      yMax: "periodic",
    },
  });
  const drop = addDrop(volume, scene, 1 / weber, { contentDensity: 2.4 });
  const heights = await stepAsync(volume, 12, 0.25, () => drop.centerOfMass.y);
  const points = await pointsOfAsync(drop);
  const { momentum } = await volume.getDiagnosticsAsync();
  const speed = (heights.at(-2) - heights.at(-1)) / 0.25 + momentum.y / 54;
  return {
    weber: weber * speed ** 2,
    flattening: 1 - extentAlong(points, vec(0, 1, 0)) / extentAlong(points, vec(1, 0, 0)),
  };
}

export default [
  {
    name: "dropAtRest",
    title: "a drop at rest has Laplace's pressure",
    kind: "exact",
    setup: "12 cells across",
    source: "Young–Laplace law",
    async run(context) {
      const scene = createPlainScene(context);
      const volume = await createVolumeAsync(scene, {
        size: vec(2, 2, 2),
        resolution: 24,
        fluid: { density: 1, kinematicViscosity: 0.02 },
      });
      addDrop(volume, scene, 0.5);
      await stepAsync(volume, 20, 0.05);
      const [inside, outside] = await volume.sampleAsync([vec(0, 0, 0), vec(0.8, 0.8, 0.8)]);
      const { maxSpeed } = await volume.getDiagnosticsAsync();
      return [
        near("pressure jump, Pa", inside.pressure - outside.pressure, 2, 0.05),
        { label: "capillary number of the false currents", measured: (maxSpeed * 0.02) / 0.5, atMost: 0.002 },
      ];
    },
  },
  {
    name: "dropInCrossFlow",
    title: "a falling drop flattens across the flow, the more so as the Weber number grows",
    kind: "regression",
    setup: "Re about 50, 10 cells across",
    source: "Spandan et al. 2018, section 3",
    async run(context) {
      const rows = [];
      let last = 0;
      for (const nominal of [1, 2.5, 6]) {
        const { weber, flattening } = await fallAsync(context, nominal);
        rows.push({
          label: `1 − length/width at We ${weber.toFixed(1)}`,
          measured: flattening,
          atLeast: 1.2 * last + 0.005,
          atMost: 0.6,
        });
        last = flattening;
      }
      return rows;
    },
  },
];
