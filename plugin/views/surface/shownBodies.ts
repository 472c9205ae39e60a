import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { MarkerLayout } from "../../../src/structure/markerLayout.js";
import type { BoundShape } from "../../bodies/meshShape.js";
import type { Pose } from "../../math/pose.js";
import { createAffine, type Affine } from "../../mesh/affine.js";
import { readWorldToRef } from "../../mesh/bodyFrame.js";
import type { Part } from "../../soft/part.js";
import type { ViewSource } from "../viewSource.js";
import { refineSurface, refineSoftSurface, type RefinedSurface } from "./refinedSurface.js";

interface Refinable {
  readonly shape: BodyShape;
  readonly build: () => Sliced<RefinedSurface>;
  readonly firstMarker: number;
  readonly endMarker: number;
}

interface ShownRigidBody extends Refinable {
  readonly bound: BoundShape;
  readonly pose: Pose;
}

interface ShownSoftBody extends Refinable {
  /** Its drawn vertices, and the map from their space to the world. */
  readonly vertices: GpuBuffer;
  readonly world: Affine;
}

/** A body to be painted, where its mesh is now. */
export type ShownBody = ShownRigidBody | ShownSoftBody;

/** Of some parts, those of the last tick that are still in the fluid, and are shown. */
export function listShownBodies(
  { rigid, soft, rows, table, grid }: ViewSource,
  parts: readonly Part[],
): ShownBody[] {
  const { dimensions } = grid;
  const wanted = new Set(parts);
  const rigidBodies = [...rigid]
    .filter((body) => wanted.has(body))
    .flatMap((body) => {
      const [row, bound, pose] = [rows.of(body), body.sent?.shape, body.mesh.readPose()];
      if (row === undefined || !bound || !pose) {
        return [];
      }
      const { firstMarker, endMarker } = table.ranges[row];
      return {
        shape: bound.shape,
        build: () => refineSurface(bound, dimensions),
        firstMarker,
        endMarker,
        bound,
        pose,
      };
    });
  const softBodies = [...soft.parts]
    .filter((part) => wanted.has(part))
    .flatMap((part) => {
      const [row, drawing] = [rows.of(part), part.bound?.drawing];
      const vertices = row === undefined ? undefined : drawing?.currentVertices();
      if (row === undefined || !drawing || !vertices) {
        return [];
      }
      const layout = rows.bodies[row].shape as MarkerLayout;
      return {
        shape: layout,
        build: () => refineSoftSurface(drawing.soup, layout, dimensions),
        firstMarker: table.ranges[row].firstMarker,
        endMarker: table.ranges[row].endMarker,
        vertices,
        world: readWorldToRef(part.rest.mesh, undefined, createAffine()),
      };
    });
  return [...rigidBodies, ...softBodies];
}
