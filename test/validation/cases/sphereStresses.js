import { vec } from "../../support/scenes/measures.js";
import { createSphereTunnelAsync, UNIT_SPHERE_DRAG } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

/** @param duration - long enough for the drag to settle, in s */
function sphereStresses(reynolds, duration, { viscous, pressure, total }) {
  return {
    name: `sphereStresses${reynolds}`,
    title: `the stresses on a sphere at Re ${reynolds}, 20 cells across, give its pressure and viscous drag`,
    kind: reynolds === 100 ? "calibrated" : "published",
    source: "Vagnoli et al. 2026, table 2, finite elements",
    async run(context) {
      const { volume, body } = await createSphereTunnelAsync(context, {
        cellsAcross: 20,
        reynolds,
        size: vec(20, 16, 16),
        center: vec(2, 0, 0),
        refine: { center: vec(0, 0, 0), size: vec(1.2, 1.2, 1.2), growth: 1.3 },
      });
      await stepAsync(volume, 2 * duration, 0.5);
      const { pressureForce, viscousForce } = await body.getSurfaceLoadsAsync();
      const row = (label, force, reference, tolerance) => {
        return { label, measured: force.x / UNIT_SPHERE_DRAG, reference, tolerance };
      };
      const integral = pressureForce.add(viscousForce);
      return [
        row("drag coefficient", body.force, total, 0.02),
        row("pressure part", pressureForce, pressure, 0.06),
        row("viscous part", viscousForce, viscous, 0.06),
        {
          label: "stress integral over force",
          measured: integral.x / body.force.x,
          reference: 1,
          tolerance: 0.05,
        },
      ];
    },
  };
}

export default [
  sphereStresses(20, 8, { viscous: 1.705, pressure: 1.024, total: 2.729 }),
  sphereStresses(100, 14, { viscous: 0.577, pressure: 0.513, total: 1.091 }),
];
