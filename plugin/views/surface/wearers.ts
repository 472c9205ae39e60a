import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { BoundShape } from "../../bodies/meshShape.js";
import type { Pose } from "../../math/pose.js";
import { createAffine, type Affine } from "../../mesh/affine.js";
import { readWorldToRef } from "../../mesh/bodyFrame.js";
import type { ViewSource } from "../viewSource.js";
import { buildSkin, buildSoftSkin, type Skin } from "./skin.js";

interface Skinned {
  readonly shape: BodyShape;
  readonly build: () => Sliced<Skin>;
  readonly firstMarker: number;
}

interface RigidWearer extends Skinned {
  readonly bound: BoundShape;
  readonly pose: Pose;
}

interface SoftWearer extends Skinned {
  /** Its drawn vertices, and the map from their space to the world. */
  readonly vertices: GpuBuffer;
  readonly world: Affine;
}

/** A body that takes paint, where its mesh is now. */
export type Wearer = RigidWearer | SoftWearer;

/** The bodies of the last tick that are still in the fluid, and are shown. */
export function listWearers(
  { bodies, sentBodies, soft, structures, solver }: ViewSource["immersed"],
  dimensions: 2 | 3,
): Wearer[] {
  const rigid = sentBodies.flatMap(({ body, shape: bound }, index) => {
    const pose = bodies.has(body) ? body.mesh.readPose() : undefined;
    const { firstMarker } = solver.table.ranges[index];
    return pose
      ? { shape: bound.shape, build: () => buildSkin(bound, dimensions), firstMarker, bound, pose }
      : [];
  });
  const drawings = new Map(
    [...soft.parts].map(({ bound, rest }) => [bound?.model, { drawing: bound?.drawing, rest }]),
  );
  const deforming = structures.flatMap(({ model, layout }, index) => {
    const { drawing, rest } = drawings.get(model) ?? {};
    const vertices = drawing?.currentVertices();
    if (!drawing || !rest || !vertices) {
      return [];
    }
    return {
      shape: layout,
      build: () => buildSoftSkin(drawing.soup, layout, dimensions),
      firstMarker: solver.table.ranges[sentBodies.length + index].firstMarker,
      vertices,
      world: readWorldToRef(rest.mesh, undefined, createAffine()),
    };
  });
  return [...rigid, ...deforming];
}
