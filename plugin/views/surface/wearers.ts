import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { MarkerLayout } from "../../../src/structure/markerLayout.js";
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
  { immersed: { rigid, rows, model }, soft }: ViewSource,
  dimensions: 2 | 3,
): Wearer[] {
  const rigidWearers = [...rigid.parts].flatMap((body) => {
    const [row, bound, pose] = [rows.of(body), body.sent?.shape, body.mesh.readPose()];
    if (row === undefined || !bound || !pose) {
      return [];
    }
    const { firstMarker } = model.table.ranges[row];
    return { shape: bound.shape, build: () => buildSkin(bound, dimensions), firstMarker, bound, pose };
  });
  const softWearers = [...soft.parts].flatMap((part) => {
    const [row, drawing] = [rows.of(part), part.bound?.drawing];
    const vertices = row === undefined ? undefined : drawing?.currentVertices();
    if (row === undefined || !drawing || !vertices) {
      return [];
    }
    const layout = rows.bodies[row].shape as MarkerLayout;
    return {
      shape: layout,
      build: () => buildSoftSkin(drawing.soup, layout, dimensions),
      firstMarker: model.table.ranges[row].firstMarker,
      vertices,
      world: readWorldToRef(part.rest.mesh, undefined, createAffine()),
    };
  });
  return [...rigidWearers, ...softWearers];
}
