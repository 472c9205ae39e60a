import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { vec } from "./measures.js";
import { createSheet } from "./soft.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

/** A periodic box in 2D, of 48×32 cells, for swimmers of 1 m that beat once a second. */
export const POND = {
  size: vec(2.4, 1.6, 1),
  cellSize: 0.05,
  dimensions: 2,
  boundaries: "periodic",
  fluid: { density: 1000, kinematicViscosity: 2e-3 },
};

export async function createPondAsync(context, options) {
  const scene = createPlainScene(context);
  return { scene, volume: await createVolumeAsync(scene, { ...POND, ...options }) };
}

/** A wave that runs toward +x, and so drives a swimmer toward −x. It grows through its first half second. */
export const wave = ({ x }, time) =>
  Math.sin((Math.PI / 2) * Math.min(1, 2 * time)) ** 2 * Math.sin(2 * Math.PI * (0.7 * x - time));

/** Each adds a swimmer of 1000 kg/m³, with its head at x = −0.5 and its tail at 0.5. */
export const SWIMMERS = {
  filament: (volume, scene, options, gait = wave) =>
    volume.addSoftBody(
      createSheet(scene, 24, 1, (s, t) => vec(s - 0.5, 0, t - 0.5)),
      {
        density: 1000,
        thickness: 0.04,
        youngModulus: 1e6,
        bendingModulus: 100,
        damping: 0.02,
        muscles: [{ toward: vec(0, 1, 0), curvature: (at, time) => 3 * gait(at, time) }],
        ...options,
      },
    ),
  solid(volume, scene, options, gait = wave) {
    const mesh = CreateBox("wedge", { width: 1, height: 0.16, depth: 1 }, scene);
    const taper = (value, at, all) => (at % 3 === 1 && all[at - 1] > 0 ? value / 4 : value);
    mesh.setVerticesData("position", mesh.getVerticesData("position").map(taper));
    return volume.addSoftSolid(mesh, {
      density: 1000,
      youngModulus: 6e5,
      elementSize: 0.05,
      muscles: [{ direction: vec(1, 0, 0), contraction: (at, time) => 4 * at.y * gait(at, time) }],
      ...options,
    });
  },
};
