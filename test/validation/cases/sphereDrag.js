import { vec } from "../../support/scenes/measures.js";
import { createSphereTunnelAsync, meanForceAsync, UNIT_SPHERE_DRAG } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

function sphereDrag(name, cellsAcross, direction, refine) {
  return {
    name,
    title: `a sphere at Re 100, ${cellsAcross} cells across, has its drag in a flow along (${direction.asArray()})`,
    kind: "calibrated",
    source: "Johnson & Patel 1999",
    quick: name === "sphereDrag8",
    async run(context) {
      const { volume, body } = await createSphereTunnelAsync(context, { cellsAcross, direction, refine });
      await stepAsync(volume, 22, 0.5);
      const force = (await meanForceAsync(volume, body, 2, 0.5)).scale(1 / UNIT_SPHERE_DRAG);
      const along = direction.normalizeToNew();
      return [
        { label: "drag coefficient", measured: force.dot(along), reference: 1.09, tolerance: 0.03 },
        { label: "side force coefficient", measured: force.cross(along).length(), atMost: 0.01 },
      ];
    },
  };
}

export default [
  sphereDrag("sphereDrag8", 8, vec(1, 0, 0)),
  sphereDrag("sphereDrag12", 12, vec(1, 0, 0)),
  sphereDrag("sphereDrag16", 16, vec(1, 0, 0), { center: vec(0.5, 0, 0), size: vec(2.5, 1.5, 1.5) }),
  sphereDrag("sphereDragDown", 8, vec(0, -1, 0)),
  sphereDrag("sphereDragAlongZ", 8, vec(0, 0, 1)),
  sphereDrag("sphereDragDiagonal", 8, vec(1, 1, -1)),
];
