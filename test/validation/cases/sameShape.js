import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { BOX_SIDES, boxVariants } from "../../support/scenes/boxVariants.js";
import { createSmallTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, GRAVITY, stepAsync } from "../../support/scenes/world.js";

const [PLAIN, ...VARIANTS] = Object.keys(boxVariants);
const QUICK_VARIANTS = [
  "inside out",
  "under a mirrored parent",
  "as two overlapping parts",
  "as a thin instance",
];

/** The loads on a variant, held askew to the grid. */
async function loadsAsync(context, variant, rightHanded) {
  const scene = createPlainScene(context, { gravity: GRAVITY, rightHanded });
  const volume = await createSmallTunnelAsync(scene);
  const mesh = boxVariants[variant](scene);
  const mount = new TransformNode("mount", scene);
  mount.position.set(0.03, 0.02, -0.05);
  mount.rotation.set(0.2, 0.3, 0.1);
  (mesh.parent ?? mesh).parent = mount;
  const body = volume.addBody(mesh);
  await stepAsync(volume, 4, 0.25);
  return { drag: (await meanForceAsync(volume, body, 2, 0.25)).x, buoyancy: body.buoyancy.y };
}

const compare = (variants, rightHanded) => async (context) => {
  const { drag } = await loadsAsync(context, PLAIN, false);
  const buoyancy = GRAVITY * BOX_SIDES.x * BOX_SIDES.y * BOX_SIDES.z;
  const rows = [{ label: `${PLAIN}: drag, N`, measured: drag, atLeast: 0.3 }];
  for (const variant of variants) {
    const loads = await loadsAsync(context, variant, rightHanded);
    rows.push(
      { label: `${variant}: drag, N`, measured: loads.drag, reference: drag, tolerance: 0.03 },
      { label: `${variant}: buoyancy, N`, measured: loads.buoyancy, reference: buoyancy, tolerance: 0.01 },
    );
  }
  return rows;
};

const title = "a box has the same drag and buoyancy however its mesh arrives";

export default [
  { name: "sameShapeQuick", title, kind: "regression", quick: true, run: compare(QUICK_VARIANTS, false) },
  { name: "sameShapeLeftHanded", title, kind: "regression", run: compare(VARIANTS, false) },
  {
    name: "sameShapeRightHanded",
    title: `${title}, in a right-handed scene`,
    kind: "regression",
    run: compare([PLAIN, ...QUICK_VARIANTS], true),
  },
];
