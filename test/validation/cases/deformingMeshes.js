import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { createBox } from "../../support/scenes/bodies.js";
import { addBone, addMorphTarget, positionsOf } from "../../support/scenes/deformers.js";
import { relativeGap, vec } from "../../support/scenes/measures.js";
import { createSmallTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const shiftedAlongX = (positions, shift) =>
  positions.map((value, index) => value + (index % 3 === 0 ? shift : 0));

/** Each prepares a mesh, and returns the function that shifts it along x. */
const movers = {
  rigid: (mesh) => (shift) => (mesh.position.x = shift),
  skinned(mesh) {
    const bone = addBone(mesh);
    return (shift) => bone.setPosition(vec(shift, 0, 0));
  },
  morphed(mesh) {
    const target = addMorphTarget(mesh, shiftedAlongX(positionsOf(mesh), 1));
    return (shift) => (target.influence = shift);
  },
  edited(mesh) {
    const rest = positionsOf(mesh);
    return (shift) => mesh.updateVerticesData(VertexBuffer.PositionKind, shiftedAlongX(rest, shift));
  },
};

/** Accelerates a cube through still fluid at 1 m/s² for 1 s. */
async function pushAsync(context, kind) {
  const scene = createPlainScene(context);
  const volume = await createSmallTunnelAsync(scene, { flow: undefined });
  const mesh = createBox(scene, 1, undefined, { updatable: true });
  const shiftTo = movers[kind](mesh);
  const body = volume.addBody(mesh, kind === "edited" ? { deforming: true } : {});
  volume.system.onBeforeStepObservable.add(({ time }) => shiftTo(time ** 2 / 2));
  await stepAsync(volume, 10, 0.05);
  const force = await meanForceAsync(volume, body, 10, 0.05);
  const [ahead] = await velocitiesAtAsync(volume, [vec(1.2, 0, 0)]);
  return { force, ahead };
}

export default {
  title: "skinned, morphed and edited meshes push the fluid as the same motion does rigidly",
  kind: "regression",
  quick: true,
  async run(context) {
    const rigid = await pushAsync(context, "rigid");
    const rows = [{ label: "rigid: force, N", measured: rigid.force.x, atMost: -0.5 }];
    for (const kind of ["skinned", "morphed", "edited"]) {
      const { force, ahead } = await pushAsync(context, kind);
      rows.push(
        { label: `${kind}: gap in the force`, measured: relativeGap(force, rigid.force), atMost: 2e-3 },
        { label: `${kind}: gap in the flow ahead`, measured: relativeGap(ahead, rigid.ahead), atMost: 1e-4 },
      );
    }
    return rows;
  },
};
