import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createSphere, meshVolume } from "../../support/scenes/bodies.js";
import { peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { imposeFlow } from "../../support/scenes/surfaces.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

/** Of the pressure, in Pa/m. */
const GRADIENT = vec(1, 2, -2);

export default {
  name: "softStresses",
  title: "a soft sphere feels an even pressure gradient at each vertex, and a solid one as Archimedes' force",
  kind: "exact",
  source: "Exact",
  setup: "Babylon's sphere, 10 cells across",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, { size: vec(2, 2, 2), cellSize: 0.1 });
    const rows = [];
    for (const name of ["shell", "solid"]) {
      const mesh = createSphere(scene, 1, vec(0.03, 0.1, 0));
      const [material, enclosed] = [{ density: 1000, youngModulus: 1e3 }, meshVolume(mesh)];
      const body =
        name === "solid"
          ? volume.addSoftSolid(mesh, material)
          : volume.addSoftBody(mesh, { ...material, thickness: 0.01 });
      await volume.system.stepAsync(1e-3);
      // The inside of the shell is at no pressure.
      const isOutside = (point) => name === "solid" || Vector3.Distance(point, mesh.position) > 0.5;
      const zero = imposeFlow(
        volume,
        Vector3.Zero,
        (point) => Number(isOutside(point)) * GRADIENT.dot(point),
      );
      const { pressure, back, pressureForce, torque } = await body.getSurfaceLoadsAsync({
        wallConditions: false,
      });
      const errors = (await pointsOfAsync(body)).map(
        (point, vertex) => pressure[vertex] + zero - GRADIENT.dot(point),
      );
      rows.push(
        {
          label: `${name}: largest error of the pressure, over its amplitude`,
          measured: peak(errors) / 1.5,
          atMost: 0.05,
        },
        {
          label: `${name}: share of the backs that are wet`,
          measured: back.probeLength.filter(Boolean).length / errors.length,
          equals: Number(name === "shell"),
        },
        {
          label: `${name}: error of the force`,
          measured: relativeGap(pressureForce, GRADIENT.scale(-enclosed)),
          atMost: 4e-3,
        },
        {
          label: `${name}: torque over the force times the radius`,
          measured: (2 * torque.length()) / pressureForce.length(),
          atMost: 3e-3,
        },
      );
      mesh.dispose();
      await volume.simulation.startAsync(volume.system.time);
    }
    return rows;
  },
};
