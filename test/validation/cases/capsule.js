import { near, plotHistories } from "../../support/scenes/findings.js";
import { range, vec } from "../../support/scenes/measures.js";
import {
  createCapsule,
  enclosedVolume,
  extentAlong,
  pointsOfAsync,
  recordAsync,
} from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const THICKNESS = 0.01;
const HALF_GAP = 4;

/** (L − B)/(L + B) of the outline in the plane of shear. */
function taylorDeformation(points) {
  const widths = range(90).map((step) =>
    extentAlong(points, vec(Math.cos((step * Math.PI) / 90), Math.sin((step * Math.PI) / 90), 0)),
  );
  return (Math.max(...widths) - Math.min(...widths)) / (Math.max(...widths) + Math.min(...widths));
}

/** The references are for Stokes flow. Inertia adds most to the stiffest capsule, which is 12% over at Re 0.5. */
const flows = [
  { capillary: 0.025, reynolds: 0.125, deformation: 0.15, duration: 0.8 },
  { capillary: 0.05, reynolds: 0.5, deformation: 0.261, duration: 1.3 },
  { capillary: 0.1, reynolds: 0.5, deformation: 0.384, duration: 2.1 },
];

export default flows.map(({ capillary, reynolds, deformation, duration }) => ({
  name: `capsuleCa${capillary}`,
  title: `a neo-Hookean capsule in shear at Ca ${capillary} has its deformation, and keeps its volume`,
  kind: "published",
  setup: `Re ${reynolds} on the radius, 16 cells across, walls ${HALF_GAP} radii from its centre, repeating every 8 along the flow`,
  source: "Ramanujan & Pozrikidis 1998",
  async run(context) {
    const scene = createPlainScene(context);
    const wall = (y) => ({ type: "wall", velocity: vec(y, 0, 0) });
    const volume = await createVolumeAsync(scene, {
      size: vec(8, 2 * HALF_GAP, 8),
      refine: { center: vec(0, 0, 0), size: vec(8, 2.5, 2.25), growth: 1.3 },
      cellSize: 1 / 8,
      fluid: { density: 1, kinematicViscosity: 1 / reynolds },
      boundaries: {
        yMin: wall(-HALF_GAP),
        yMax: wall(HALF_GAP),
        zMin: "slip",
        zMax: "slip",
        xMin: "periodic",
        xMax: "periodic",
      },
      initialVelocity: ({ y }) => vec(y, 0, 0),
    });
    const mesh = createCapsule(scene, 1, 6);
    const youngModulus = 1 / (reynolds * capillary * THICKNESS);
    const capsule = volume.addSoftBody(mesh, {
      model: "neoHookean",
      density: 1,
      thickness: THICKNESS,
      youngModulus,
    });
    const before = enclosedVolume(mesh, await pointsOfAsync(capsule));
    const history = await recordAsync(volume, duration, 0.1, async () =>
      taylorDeformation(await pointsOfAsync(capsule)),
    );
    plotHistories(context, `Capsule at Ca ${capillary}`, "Taylor deformation", { measured: history }, 0, {
      deformation,
    });
    return [
      near("Taylor deformation", history.samples.at(-1).value, deformation, 0.1),
      near("volume, radii³", enclosedVolume(mesh, await pointsOfAsync(capsule)), before, 0.01),
    ];
  },
}));
