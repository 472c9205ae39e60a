// Loaded when a handle is first asked for, so that other scenes do not bundle Babylon's gizmos and picking.
import { PointerDragBehavior } from "@babylonjs/core/Behaviors/Meshes/pointerDragBehavior.js";
import "@babylonjs/core/Culling/ray.js";
import { AxisDragGizmo } from "@babylonjs/core/Gizmos/axisDragGizmo.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { UtilityLayerRenderer } from "@babylonjs/core/Rendering/utilityLayerRenderer.js";
import { triple } from "../../src/grid/grid.js";
import type { IFluidPlaneView } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** Lets the pointer drag a mesh across the picture, or in 2D within the fluid's plane. */
export function makeDraggable(mesh: Mesh, dimensions: 2 | 3): void {
  if (!mesh.isDisposed()) {
    const drag = new PointerDragBehavior(dimensions === 2 ? { dragPlaneNormal: Vector3.Forward() } : {});
    drag.useObjectOrientationForDragging = false;
    drag.dragDeltaRatio = 1;
    mesh.addBehavior(drag);
  }
}

/** Gives a plane an arrow that moves it, on its upper or farther edge. Returns the function that removes it. */
export function addPlaneGizmo(
  { scene, name, box }: ViewSource,
  view: IFluidPlaneView,
  normal: number,
): () => void {
  // The default layer is shared by all scenes, and draws in the last one made.
  const layer = new UtilityLayerRenderer(scene);
  const node = new TransformNode(`${name} ${view.type} handle`, scene);
  const axis = Vector3.FromArray(triple((other) => Number(other === normal)));
  const gizmo = new AxisDragGizmo(axis, new Color3(0.55, 0.6, 0.68), layer, null, 3);
  gizmo.dragBehavior.onDragObservable.add(({ delta }) => (view.position += delta.dot(axis)));
  gizmo.updateGizmoRotationToMatchAttachedMesh = false;
  gizmo.attachedNode = node;
  const edge = normal === 1 ? 2 : 1;
  const observer = scene.onBeforeRenderObservable.add(() => {
    const { center, high } = box;
    node.position.fromArray(
      triple((other) =>
        other === normal ? view.position : (other === edge ? high : center.asArray())[other],
      ),
    );
    node.computeWorldMatrix(true);
    if (gizmo.isEnabled !== view.isVisible) {
      gizmo.isEnabled = layer.shouldRender = view.isVisible;
    }
  });
  return () => {
    observer.remove(true);
    [gizmo, layer, node].forEach((part) => part.dispose());
  };
}
