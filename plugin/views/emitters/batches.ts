import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import { MeshShape } from "../../bodies/meshShape.js";
import type { Pose } from "../../math/pose.js";
import { BINDING_SLICE } from "../../mesh/meshWork.js";
import { listSurfaces, softMeshes } from "../../mesh/triangles.js";
import type { Place } from "../../options/place.js";
import type { ViewSource } from "../viewSource.js";

/** Points to emit from: one, the markers of a body by its row in the table, or those of a mesh that is no body. */
export type Batch =
  | { readonly point: Vector3 }
  | { readonly body: number }
  | { readonly shape: BodyShape; readonly pose: Pose };

const SURFACE = {
  surface: "sheet",
  deforming: false,
  recoil: false,
  boundaryLayer: "noSlip",
  thinInstanceIndex: undefined,
} as const;

/** Finds the points of emitters, as they are now. */
export class BatchFinder {
  /** Of the meshes that are no bodies. They get markers as bodies do, and the fluid does not feel them. */
  private readonly shapes = new WeakMap<TransformNode, MeshShape | undefined>();

  public constructor(private readonly source: ViewSource) {}

  /** Returns the function that finds the batches of a place, until the next tick. */
  public begin(): (place: Place) => Batch[] {
    const { parts, rows } = this.source;
    const entries = new Map<TransformNode, Batch[]>();
    for (const part of parts) {
      const [node, row] = ["rest" in part ? part.rest.mesh : part.mesh.source.node, rows.of(part)];
      entries.set(node, [...(entries.get(node) ?? []), ...(row === undefined ? [] : [{ body: row }])]);
    }
    return (place) => {
      if (!(place instanceof TransformNode)) {
        return [{ point: place }];
      }
      return place.isDisposed() || !place.isEnabled() ? [] : (entries.get(place) ?? this.batchesOf(place));
    };
  }

  private batchesOf(node: TransformNode): Batch[] {
    if (softMeshes.has(node) || listSurfaces(node).length === 0) {
      return [{ point: node.computeWorldMatrix(true).getTranslation() }];
    }
    try {
      if (!this.shapes.has(node)) {
        // A mesh that is refused is reported once.
        this.shapes.set(node, undefined);
        this.shapes.set(node, new MeshShape(node, SURFACE, this.source.box));
        this.shapes.get(node)?.bindIfSmall();
      }
      this.shapes.get(node)?.refresh();
      this.shapes.get(node)?.bind(BINDING_SLICE);
    } catch (error) {
      this.source.report(error);
    }
    const shape = this.shapes.get(node);
    const pose = shape?.readPose();
    return pose && shape?.bound ? [{ shape: shape.bound.shape, pose }] : [];
  }
}
